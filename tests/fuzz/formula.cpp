#include "analyzer/support/input_error.h"
#include "bounds/checks/growth_rank.h"
#include "bounds/results/evaluate.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  const std::string_view text = fuzz::textOf(data, size);
  const results::Point point{{"n", 1000}, {"m", -3}};
  const std::vector<std::function<void()>> uses{
      [&] { results::evaluate(results::Expression::parseValue(text), point); },
      [&] { results::holds(results::Expression::parseCondition(text), point); },
      [&] { checks::GrowthRank::parse(text); }};
  for (const auto& use : uses) try {
      use();
    } catch (const InputError&) {
      continue;
    }
  return 0;
}
