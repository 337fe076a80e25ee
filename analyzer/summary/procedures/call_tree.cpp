#include "analyzer/summary/procedures/call_tree.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {

Transition effectWithoutCost(const Transition& summary) {
  Transition effect =
      simplified(summary.keepingWrites([](Symbol symbol) { return symbol != symbols::cost; }));
  if (!effect.updates().empty() && effect.guard().atomCount() <= limits::recursion::largestEffect)
    return effect;
  SymbolSet written;
  for (const auto& update : effect.updates()) written.insert(update.first);
  return Transition::havoc(written);
}

CallTree::CallTree(Evaluation& evaluate, std::vector<Transition> returning)
    : evaluate_(evaluate), returning_(std::move(returning)) {
  const auto calls = [&](std::size_t caller, std::size_t callee) {
    return evaluate.system().equations.descent(caller, callee) != paths::PathExpressions::zero;
  };
  std::vector<std::size_t> open;
  for (std::size_t member = 0; member < returning_.size(); ++member) open.push_back(member);
  while (!open.empty()) {
    auto next = std::ranges::find_if(open, [&](std::size_t caller) {
      return std::ranges::none_of(open, [&](std::size_t callee) { return calls(caller, callee); });
    });
    const bool isHub = next == open.end();
    if (isHub)
      next = std::ranges::max_element(open, {}, [&](std::size_t callee) {
        return std::pair{calls(callee, callee), std::ranges::count_if(open, [&](std::size_t caller) {
                           return calls(caller, callee);
                         })};
      });
    (isHub ? hubs_ : others_).push_back(*next);
    open.erase(next);
  }
}

CallTree::Node CallTree::node(const std::vector<Term>& gauged) {
  Transition::Updates readings{{children, Term::of(children) + 1}};
  for (const Term& term : gauged)
    readings.emplace(symbols::gauge(readings.size()), Term::of(symbols::gauge(readings.size())) + term);
  const Transition start({}, std::move(readings));

  const Program& program = evaluate_.system().flows.front().program;
  const auto visible = [&](const Transition& paths) {
    return simplified(withoutLocals(program, paths.keepingWrites([&](Symbol symbol) {
      return !isLocal(program, symbol) && !symbols::isResult(symbol);
    })));
  };
  // What a call of each member does.
  std::vector<Node> calls(returning_.size(), {Transition::none(), Transition::none(), Transition::none()});
  for (const std::size_t hub : hubs_)
    calls[hub] = {start.then(effectWithoutCost(returning_[hub])), start, {}};
  Equations& equations = evaluate_.system().equations;
  const auto activationOf = [&](std::size_t member) {
    std::vector<Transition> summaries;
    for (const Node& call : calls) summaries.push_back(call.returning);
    evaluate_.setSummaries(std::move(summaries));
    Node own{evaluate_(equations.returning(member)), visible(evaluate_(equations.unfinished(member))),
             Transition::none()};
    own.prefixes = either(own.prefixes, visible(own.returning));
    for (std::size_t callee = 0; callee < calls.size(); ++callee) {
      const Transition descent = visible(evaluate_(equations.descent(member, callee)));
      own.prefixes = either(own.prefixes, descent.then(calls[callee].prefixes));
      own.toChild = either(own.toChild, descent.then(calls[callee].toChild));
    }
    return own;
  };
  for (const std::size_t member : others_) calls[member] = activationOf(member);
  Node any{Transition::none(), Transition::none(), Transition::none()};
  for (const std::size_t hub : hubs_) {
    const Node own = activationOf(hub);
    any = {either(any.returning, own.returning), either(any.prefixes, own.prefixes),
           either(any.toChild, own.toChild)};
  }
  const auto isMeasure = [](Symbol symbol) { return symbol == symbols::cost || symbols::isGauge(symbol); };
  return {simplified(any.returning.keepingWrites(isMeasure)),
          simplified(any.prefixes.keepingWrites(isMeasure)),
          simplified(any.toChild.keepingWrites(std::not_fn(isMeasure)))};
}

} // namespace tickbound::summary
