#include "analyzer/frontend/settings/stack_usage.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  std::vector<Remark> errors;
  const auto lines = frontend::readStackUsage(fuzz::InputFile(data, size).path(), errors);
  if (!errors.empty() && !lines.empty()) throw std::logic_error("a part of a bad file is trusted");
  return 0;
}
