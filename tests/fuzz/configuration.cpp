#include "analyzer/frontend/settings/configuration.h"
#include "reports/checks/budgets.h"
#include "tests/fuzz/input.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tickbound;
  std::vector<Remark> errors;
  const Configuration configuration = readConfiguration(fuzz::InputFile(data, size).path(), errors);
  const report::BudgetChecker budgets(configuration.budgets, "ticks", Program(), errors);
  for (const Configuration::Cost& cost : configuration.costs) try {
      parseCostFormula(cost.most, {"n", "size"});
    } catch (const std::invalid_argument&) {
      continue;
    }
  return 0;
}
