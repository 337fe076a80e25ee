#include "analyzer/summary/interprocedural/variants.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/transform/mod_ref.h"

#include <algorithm>

namespace tickbound::summary {

CalleeSummary widenedToVariant(const Program& program, CalleeSummary summary, ProcedureId ownSlice,
                               ProcedureId variant) {
  const std::vector<SymbolSet> modified = transform::modifiedGlobals(program);
  SymbolSet unknown;
  std::vector<Formula> ranges;
  for (const Symbol global : modified[variant]) {
    if (modified[ownSlice].contains(global)) continue;
    unknown.insert(global);
    ranges.push_back(withinTellingRange(program.variables[global], Term::of(global)));
  }
  const std::vector<VariableId>& kept = program.procedures[ownSlice].results;
  std::map<Symbol, Symbol> renamed;
  for (std::size_t index = 0; const VariableId result : program.procedures[variant].results) {
    if (const auto found = std::ranges::find(kept, result); found != kept.end())
      renamed[symbols::result(found - kept.begin())] = symbols::result(index);
    else
      unknown.insert(symbols::result(index));
    ++index;
  }
  const Transition havoc = Transition::havoc(unknown, Formula::all(ranges));
  std::vector<Transition*> transitions;
  for (Summary* one : {&summary.summary, summary.ordinary ? &*summary.ordinary : nullptr})
    if (one != nullptr)
      transitions.insert(transitions.end(), {&one->returning, &one->unmetered, &one->withSlack});
  for (Transition* runs : transitions) {
    Transition::Updates updates;
    for (const auto& [target, value] : runs->updates())
      if (!symbols::isResult(target) || renamed.contains(target))
        updates.emplace(symbols::isResult(target) ? renamed.at(target) : target, value);
    *runs = Transition(runs->guard(), std::move(updates), runs->hiddenCount()).then(havoc);
  }
  return summary;
}

} // namespace tickbound::summary
