#include "reports/json.h"
#include "reports/json_value.h"

#include <gtest/gtest.h>

namespace tickbound::reports {
namespace {

TEST(JsonText, IsThatOfTheWholeTree) {
  results::Report report;
  report.metric = "\n  \"functions\": [";
  report.errors.push_back({{"}.c", 1, 1}, "parse", "]}", {}, {}});
  for (const char* name : {"{", "f", "}"}) {
    EXPECT_EQ(toJson(report), serialized(jsonReport(report)));
    report.functions.emplace_back().name = name;
  }
  EXPECT_EQ(toJson(report), serialized(jsonReport(report)));
}

} // namespace
} // namespace tickbound::reports
