#include "analyzer/ir/metric.h"
#include "analyzer/ir/edges.h"

namespace tickbound::inline ir {
namespace {

constexpr std::string_view callsPrefix = "calls:";
constexpr std::string_view variablePrefix = "variable:";

bool costsOne(const Action& action, const Metric& metric) {
  const auto* call = std::get_if<action::CallMade>(&action);
  if (metric.kind == Metric::Kind::Calls) return call != nullptr && call->callee == metric.subject;
  return metric.countsIterations() &&
         (std::holds_alternative<action::Turn>(action) || (call != nullptr && !call->isFree));
}

bool counts(const action::Tick& tick, const Metric& metric) {
  return tick.metric == metric.toString() || (metric.countsIterations() && tick.metric == "iterations");
}

std::vector<VariableId*> targetsOf(Action& action) {
  if (auto* assign = std::get_if<action::Assign>(&action)) return {&assign->target};
  if (auto* havoc = std::get_if<action::Havoc>(&action)) return {&havoc->target};
  std::vector<VariableId*> targets;
  if (auto* call = std::get_if<action::Call>(&action))
    for (auto& result : call->results)
      if (result) targets.push_back(&*result);
  return targets;
}

/// Sends each write of the watched global through a local, so that the difference can be charged.
void chargeWrites(Program& program, Procedure& procedure, std::size_t edge, const std::string& name) {
  std::vector<std::pair<VariableId, VariableId>> redirected;
  Action& action = procedure.edges[edge].action;
  const auto isWatched = [&](VariableId id) {
    const Variable& variable = program.variables[id];
    return variable.isGlobal && (variable.source == name || variable.name == name);
  };
  // An increment then reads nothing of the global, which may so be sliced away.
  if (const auto* plain = std::get_if<action::Assign>(&action);
      plain != nullptr && !plain->wraps && isWatched(plain->target)) {
    const action::Assign assign = *plain;
    action = action::Tick{assign.value - Term::of(assign.target)};
    appendTo(procedure, edge, assign);
    return;
  }
  for (VariableId* target : targetsOf(action)) {
    if (!isWatched(*target)) continue;
    Variable staging = program.variables[*target];
    staging.isGlobal = false;
    staging.source.clear();
    const VariableId global = std::exchange(*target, program.addVariable(std::move(staging)));
    redirected.emplace_back(global, *target);
    if (auto* havoc = std::get_if<action::Havoc>(&action))
      havoc->suchThat = havoc->suchThat.substitute(
          [&](Symbol symbol) { return symbol == global ? std::optional(Term::of(*target)) : std::nullopt; });
  }
  for (const auto& [global, staged] : redirected) {
    appendTo(procedure, edge, action::Assign{global, Term::of(staged)});
    appendTo(procedure, edge, action::Tick{Term::of(staged) - Term::of(global)});
  }
}

} // namespace

std::optional<Metric> Metric::parse(std::string_view text) {
  if (text == "ticks") return Metric{Kind::Ticks, {}};
  if (text == "iterations") return Metric{Kind::Iterations, {}};
  if (text == "work") return Metric{Kind::Work, {}};
  if (text == "heap") return Metric{Kind::Heap, {}};
  if (text == "stack") return Metric{Kind::Stack, {}};
  for (const auto& [prefix, kind] : {std::pair{callsPrefix, Kind::Calls}, {variablePrefix, Kind::Variable}})
    if (text.starts_with(prefix) && text.size() > prefix.size())
      return Metric{kind, std::string(text.substr(prefix.size()))};
  return std::nullopt;
}

std::string Metric::toString() const {
  switch (kind) {
  case Kind::Ticks: return "ticks";
  case Kind::Iterations: return "iterations";
  case Kind::Work: return "work";
  case Kind::Heap: return "heap";
  case Kind::Stack: return "stack";
  case Kind::Calls: return std::string(callsPrefix) + subject;
  case Kind::Variable: return std::string(variablePrefix) + subject;
  }
  return {};
}

void instrument(Program& program, const Metric& metric) {
  for (Procedure& procedure : program.procedures) {
    const std::size_t original = procedure.edges.size();
    for (std::size_t edge = 0; edge < original; ++edge) {
      Action& action = procedure.edges[edge].action;
      if (auto* unknown = std::get_if<action::UnknownCost>(&action))
        unknown->mayRelease = !metric.countsIterations() && metric.kind != Metric::Kind::Calls;
      else if (const auto* tick = std::get_if<action::Tick>(&action);
               tick != nullptr && !counts(*tick, metric))
        action = action::Skip{};
      else if (costsOne(action, metric))
        appendTo(procedure, edge, action::Tick{1});
      else if (metric.kind == Metric::Kind::Variable)
        chargeWrites(program, procedure, edge, metric.subject);
    }
  }
}

} // namespace tickbound::inline ir
