#include "analyzer/support/input_error.h"
#include "reports/dashboards.h"
#include "reports/json.h"
#include "reports/markdown.h"
#include "reports/sarif.h"
#include "reports/text.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  results::Report read;
  try {
    read = reports::fromJson(fuzz::textOf(data, size));
  } catch (const InputError&) {
    return 0;
  }
  const std::string written = reports::toJson(read);
  if (reports::toJson(reports::fromJson(written)) != written)
    throw std::logic_error("a report changes when it is read again");
  reports::toText(read, {});
  reports::toMarkdown(read);
  reports::toSarif(read);
  std::ignore = reports::Dashboard(read).toBencher();
  return 0;
}
