#include "analyzer/shape/dataflow.h"

#include <algorithm>
#include <ranges>

// Joins the abstract heap at a callee's exit to the rest of its caller's.
namespace tickbound::shape {

using namespace relation;

std::optional<std::size_t> Dataflow::soleArgumentBelow(Vertex vertex,
                                                       const std::vector<Vertex>& arguments) const {
  std::optional<std::size_t> sole;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Relations relations = state_.between(vertex, arguments[index]);
    if (isAmong(relations, apart)) continue;
    if (sole || !isAmong(relations, over | apart) || !state_.factsOf(vertex).isTree) return std::nullopt;
    sole = index;
  }
  return sole;
}

bool Dataflow::meetsAny(Vertex vertex, const std::vector<Vertex>& arguments) const {
  return std::ranges::any_of(arguments,
                             [&](Vertex one) { return !isAmong(state_.between(vertex, one), apart); });
}

void Dataflow::returnFromReader(const Binding& binding) {
  const Reachability& exit = binding.callee->atExit.value();
  const auto returned = static_cast<Vertex>(binding.arguments.size());
  if (!exit.has(returned)) return;
  Facts facts = exit.factsOf(returned);
  facts.start.reset();
  std::map<Vertex, Relations> relations;
  bool mayBeNew = true;
  for (Vertex root = 0; root < returned; ++root) {
    const Vertex argument = binding.arguments[root];
    if (isAmong(exit.between(root, returned), apart) || !state_.has(argument)) continue;
    mayBeNew &= !isAmong(exit.between(root, returned), over);
    facts.isTree &= state_.factsOf(argument).isTree;
    facts.isStray |= state_.factsOf(argument).leadsAstray;
    for (const Vertex other : state_.vertices() | std::views::keys)
      relations[other] |= exit.between(root, returned) == same ? state_.between(argument, other)
                                                               : state_.fromBelow(argument, other);
  }
  facts.leadsAstray |= facts.isStray;
  const Vertex result = binding.results.back();
  state_.add(result, facts, facts.leadsAstray ? any : 0);
  for (const Vertex other : state_.vertices() | std::views::keys)
    state_.set(result, other, state_.between(result, other) | relations[other] | (mayBeNew ? apart : 0));
}

void Dataflow::returnFromWriter(const Binding& binding) {
  view_.mutates = true;
  const Reachability& exit = binding.callee->atExit.value();
  const std::vector<Vertex>& arguments = binding.arguments;
  // The frame: vertices that lie over one argument, and those that the callee may have changed unseen.
  Frame framed;
  std::set<Vertex> lost;
  std::vector<update::Replace> changes;
  for (std::size_t index = 0; index < arguments.size(); ++index)
    changes.push_back({arguments[index], binding.results[index], {}});
  const auto isArgument = [&](Vertex vertex) { return std::ranges::count(arguments, vertex) > 0; };
  for (const Vertex vertex : state_.vertices() | std::views::keys) {
    if (isArgument(vertex) || isArgument(layout_.wholeOf(vertex))) continue;
    const auto lower = binding.callee->mutatesAstray ? std::nullopt : soleArgumentBelow(vertex, arguments);
    if (lower) {
      framed.emplace(vertex, *lower);
      changes[*lower].over.emplace(vertex, reachOf(vertex, arguments[*lower]).value_or(Reach::Perhaps));
    } else if (binding.callee->mutatesAstray || meetsAny(vertex, arguments)) {
      lost.insert(vertex);
    }
  }
  view_.mutatesAstray |= binding.callee->mutatesAstray;
  for (update::Replace& change : changes)
    if (!change.over.empty()) emit(std::move(change));
  for (const Vertex vertex : lost) emit(update::Forget{vertex});

  // By the callee's numbers.
  std::vector<Vertex> interface = arguments;
  if (binding.results.size() > arguments.size()) interface.push_back(binding.results.back());
  const Reachability before = state_;
  adoptExit(exit, interface, arguments.size());
  for (const Vertex vertex : framed | std::views::keys) reframe(before, vertex, interface, framed);
  for (const Vertex vertex : lost) {
    for (const Vertex other : state_.vertices() | std::views::keys) {
      const bool isInvolved =
          lost.contains(other) || framed.contains(other) || std::ranges::count(interface, other) > 0;
      if (isInvolved) state_.set(vertex, other, state_.between(vertex, other) | (any & ~same));
      if (!before.has(other)) state_.set(vertex, other, any);
    }
  }
  spreadAstray(interface, framed, lost);
  for (std::size_t index = 0; index < arguments.size(); ++index)
    emit(update::Copy{arguments[index], binding.results[index]});
  for (const Vertex argument : arguments) split(argument);
}

/// The result is new, and so far apart from all that the callee did not see.
void Dataflow::adoptExit(const Reachability& exit, const std::vector<Vertex>& interface,
                         std::size_t argumentCount) {
  for (const Vertex vertex : state_.vertices() | std::views::keys) state_.factsOf(vertex).isFresh = false;
  if (exit.has(argumentCount)) state_.add(interface.back(), exit.factsOf(argumentCount), apart);
  for (Vertex index = 0; index < interface.size(); ++index) {
    for (const Vertex part : layout_.partsOf(interface[index]))
      if (std::ranges::count(interface, part) == 0) state_.erase(part);
    if (!state_.has(interface[index]) || !exit.has(index)) continue;
    Facts& facts = state_.factsOf(interface[index]);
    facts.isTree = exit.factsOf(index).isTree;
    facts.leadsAstray = exit.factsOf(index).leadsAstray || facts.isStray;
    for (Vertex other = 0; other < index; ++other)
      state_.set(interface[other], interface[index], exit.between(other, index));
  }
}

void Dataflow::reframe(const Reachability& before, Vertex vertex, const std::vector<Vertex>& interface,
                       const Frame& frame) {
  const std::size_t index = frame.at(vertex);
  const Vertex argument = interface[index];
  const Relations toArgument = before.between(vertex, argument);
  const bool mayMiss = (toArgument & apart) != 0 || !before.factsOf(argument).isNonNull;
  state_.factsOf(vertex).isTree &= state_.factsOf(argument).isTree;
  for (const Vertex other : interface) {
    if (other == argument) continue;
    const Relations onward = state_.between(argument, other);
    Relations now = ((toArgument & same) != 0 ? onward : 0) | (mayMiss ? apart : 0);
    if ((toArgument & above) != 0)
      now |= ((onward & over) != 0 ? above : 0) | ((onward & (below | merging)) != 0 ? merging : 0) |
             (onward & apart);
    state_.set(vertex, other, now);
  }
  for (const auto& [other, lower] : frame)
    if (lower != index && !isAmong(state_.between(argument, interface[lower]), apart))
      state_.set(vertex, other,
                 state_.between(vertex, other) | merging | ((toArgument & same) != 0 ? above | below : 0));
}

/// What leads astray in the callee may lead to any vertex of the caller.
void Dataflow::spreadAstray(const std::vector<Vertex>& interface, const Frame& frame,
                            std::set<Vertex> astray) {
  for (const Vertex vertex : interface)
    if (state_.has(vertex) && state_.factsOf(vertex).leadsAstray) astray.insert(vertex);
  for (const auto& [vertex, index] : frame)
    if (astray.contains(interface[index])) astray.insert(vertex);
  state_.scramble(astray);
  if (!interface.empty() && state_.has(interface.back()) && state_.factsOf(interface.back()).isStray)
    state_.add(interface.back(), Facts(state_.factsOf(interface.back())), any);
}

} // namespace tickbound::shape
