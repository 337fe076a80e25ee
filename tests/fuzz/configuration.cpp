#include "analyzer/frontend/settings/configuration.h"
#include "bounds/checks/budgets.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  std::vector<Remark> errors;
  const frontend::Configuration configuration =
      frontend::readConfiguration(fuzz::InputFile(data, size).path(), errors);
  const checks::BudgetChecker budgets(configuration.budgets, "ticks", Program(), errors);
  for (const StatedCost& cost : configuration.costs) try {
      frontend::parseCostFormula(cost.most, {"n", "size"});
    } catch (const std::invalid_argument&) {
      continue;
    }
  return 0;
}
