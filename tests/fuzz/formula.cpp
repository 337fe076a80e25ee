#include "analyzer/arith/formula/growth_rank.h"
#include "analyzer/support/input_error.h"
#include "bounds/results/evaluate.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  const std::string_view text = fuzz::textOf(data, size);
  const Point point{{"n", 1000}, {"m", -3}};
  const std::vector<std::function<void()>> uses{[&] { evaluate(Expression::parseValue(text), point); },
                                                [&] { holds(Expression::parseCondition(text), point); },
                                                [&] { GrowthRank::parse(text); }};
  for (const auto& use : uses) try {
      use();
    } catch (const InputError&) {
      continue;
    }
  return 0;
}
