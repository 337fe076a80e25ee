#include "reports/formats/dashboards.h"
#include "reports/formats/json.h"
#include "reports/formats/markdown.h"
#include "reports/formats/sarif.h"
#include "reports/formats/text.h"
#include "reports/input_error.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  using namespace report;
  Report read;
  try {
    read = fromJson(fuzz::textOf(data, size));
  } catch (const InputError&) {
    return 0;
  }
  const std::string written = toJson(read);
  if (toJson(fromJson(written)) != written) throw std::logic_error("a report changes when it is read again");
  toText(read, {});
  toMarkdown(read);
  toSarif(read);
  std::ignore = Dashboard(read).toBencher();
  return 0;
}
