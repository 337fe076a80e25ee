#include "bounds/open_bounds.h"

#include "analyzer/arith/type_limits.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/ir/flow_graph.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/transform/mod_ref.h"
#include "bounds/input_ranges.h"
#include "bounds/path_costs.h"
#include "bounds/turn_costs.h"

#include <algorithm>
#include <memory>
#include <ranges>

namespace tickbound::bounds {
namespace {

/// A further instance of a function is work that a run does not otherwise do. It is worth that for a small
/// loop, whose bound is often a constant.
bool contributesBounds(const Procedure& procedure) {
  constexpr std::size_t mostEdges = 60;
  return procedure.isReported || (!procedure.loops.empty() && procedure.edges.size() <= mostEdges);
}

/// As the limits of nested loops give, when they are multiplied out.
bool hasHugeCoefficient(const Term& cost) {
  constexpr int huge = 10'000'000;
  return cost.constant() >= huge || std::ranges::any_of(cost.summands(), [](const Summand& summand) {
           return summand.coefficient >= huge;
         });
}

auto functionOf(const Procedure& instance) { return std::tie(instance.name, instance.place); }

} // namespace

OpenBounds::Writes::Writes(const Procedure& procedure, SymbolSet modifiedGlobals)
    : all(std::move(modifiedGlobals)) {
  for (const Edge& edge : procedure.edges)
    for (const VariableId variable : writtenBy(edge.action)) {
      const auto* havoc = std::get_if<action::Havoc>(&edge.action);
      if (!all.insert(variable).second)
        soleHavocs.erase(variable);
      else if (havoc != nullptr && !havoc->suchThat.isTrue())
        soleHavocs.emplace(variable, havoc);
    }
}

/// The costs of the edges and loops of one procedure.
class OpenBounds::Body {
public:
  Body(OpenBounds& all, ProcedureId id, Inputs inputs)
      : all_(all), id_(id), procedure_(all.program_.procedures[id]), inputs_(inputs),
        writes_(all.writes_.try_emplace(id, procedure_, all.modifiedGlobals_[id]).first->second) {}

  std::optional<Term> cost(std::vector<Term> costs) {
    Term deepestCall;
    // A call gives its stack back.
    for (std::size_t index = 0; all_.metric_.kind == Metric::Kind::Stack && index < costs.size(); ++index)
      if (!std::holds_alternative<action::Tick>(procedure_.edges[index].action))
        deepestCall = envelope::aboveBoth(deepestCall, std::exchange(costs[index], {}));
    const auto path = dearestPath(procedure_, costs, [this](LoopId loop) { return executionsOf(loop); });
    return path ? std::optional(*path + deepestCall) : std::nullopt;
  }

  /// Callees with more than `mostKept` unknowns go by name.
  std::optional<std::vector<Term>> edgeCosts(const std::vector<ProcedureId>& free, std::size_t mostKept) {
    std::vector<Term> costs(procedure_.edges.size());
    for (std::size_t index = 0; index < costs.size(); ++index) {
      const Edge& edge = procedure_.edges[index];
      const auto* tick = std::get_if<action::Tick>(&edge.action);
      std::optional<Term> cost = Term();
      if (tick != nullptr) {
        cost = overInputs(nonNegativeAbove(ceilingOf(tick->amount)));
        if (!cost && all_.metric_.kind != Metric::Kind::Stack && all_.metric_.kind != Metric::Kind::Variable)
          cost = all_.termFor(names().at(edge.line));
      } else if (std::holds_alternative<action::UnknownCost>(edge.action)) {
        const std::optional<Unknown> unknown = names().on(edge);
        cost = unknown ? std::optional(all_.termFor(*unknown)) : std::nullopt;
      } else if (const auto* call = std::get_if<action::Call>(&edge.action);
                 call != nullptr && std::ranges::count(free, all_.targetOf(call->callee)) == 0) {
        cost = costOfCall(*call, mostKept);
      }
      if (!cost) return std::nullopt;
      costs[index] = *cost;
    }
    return costs;
  }

private:
  friend class OpenBounds;

  const UnknownCalls& names() { return names_ ? *names_ : names_.emplace(procedure_); }

  /// Whether it reads only unknowns, and inputs that keep their values from the entry.
  [[nodiscard]] bool readsOnlyInputs(const Term& term) const {
    return !term.mentions([&](Symbol symbol) {
      if (all_.isUnknown(symbol)) return false;
      const Variable& variable = all_.program_.variables[symbol];
      return inputs_ == Inputs::Hidden || variable.source.empty() || writes_.all.contains(symbol) ||
             !(variable.isGlobal || std::ranges::count(procedure_.parameters, symbol) > 0);
    });
  }

  [[nodiscard]] std::optional<Term> overInputs(const Term& cost) const {
    return readsOnlyInputs(cost) && !envelope::restsOnTypeWidth(cost) ? std::optional(cost) : std::nullopt;
  }

  /// Puts its limit in the place of each temporary that is only known to have one, as the size of a frame is.
  [[nodiscard]] Term ceilingOf(const Term& amount) const {
    Term ceiling = amount.constant();
    for (const auto& [monomial, coefficient] : amount.summands()) {
      // Under `stack` such a summand gives bytes back.
      if (coefficient < 0 && all_.metric_.kind == Metric::Kind::Stack) continue;
      ceiling += (coefficient > 0 && monomial.isSymbol() ? limitOn(monomial.symbol()) : Term(monomial)) *
                 coefficient;
    }
    return ceiling;
  }

  [[nodiscard]] Term limitOn(Symbol variable) const {
    const auto havoc = writes_.soleHavocs.find(variable);
    const Variable& declared = all_.program_.variables[variable];
    if (havoc != writes_.soleHavocs.end() && declared.source.empty() && !declared.isGlobal &&
        std::ranges::count(procedure_.parameters, variable) == 0)
      for (const Formula& part : havoc->second->suchThat.conjuncts())
        if (part.kind() == Formula::Kind::Atom)
          if (Term limit = part.atom().term() + Term::of(variable); !limit.mentions(variable)) return limit;
    return Term::of(variable);
  }

  /// Whether the cost may rest on a condition over the inputs. If so, that joins its precondition.
  bool grants(const Cube& condition) {
    if (condition.empty()) return true;
    const std::optional<Cube> both = bothConditions(all_.program_, precondition_, condition);
    if (!both || (!both->empty() && inputs_ != Inputs::Ordinary)) return false;
    precondition_ = *both;
    return true;
  }

  Term executionsOf(LoopId loop) {
    constexpr int longLoop = 1000;
    if (const auto closed = all_.closed_.find(id_); closed != all_.closed_.end())
      if (const auto known = closed->second.executions.find(loop); known != closed->second.executions.end())
        if (const auto& [most, when] = known->second;
            (most.isConstant() ? !namesLongLoops_ || most.constant() < longLoop
                               : inputs_ != Inputs::Hidden) &&
            grants(when))
          return most;
    const std::optional<Term> stated = statedLimitOn(loop);
    return stated ? *stated : all_.termFor(unknownTurns(procedure_, loop));
  }

  /// For a procedure whose loops the engine was not asked about: an annotated limit that is a number.
  [[nodiscard]] std::optional<Term> statedLimitOn(LoopId loop) const {
    const std::optional<Term>& variable = procedure_.loops[loop].annotatedLimit;
    if (!variable) return std::nullopt;
    std::optional<Term> most;
    for (const Edge& edge : procedure_.edges)
      for (const VariableId target : writtenBy(edge.action)) {
        if (*variable != Term::of(target)) continue;
        const auto* assign = std::get_if<action::Assign>(&edge.action);
        if (assign == nullptr || assign->wraps || !assign->value.isConstant()) return std::nullopt;
        most = envelope::aboveBoth(most.value_or(0), assign->value);
      }
    return most;
  }

  [[nodiscard]] Term withArguments(const Term& term, const action::Call& call) const {
    const std::vector<VariableId>& parameters =
        all_.program_.procedures[all_.targetOf(call.callee)].parameters;
    if (!term.mentions([this](Symbol symbol) { return !all_.isUnknown(symbol); })) return term;
    return term.substitute([&](Symbol symbol) {
      const auto index = static_cast<std::size_t>(std::ranges::find(parameters, symbol) - parameters.begin());
      return index < parameters.size() ? std::optional(call.arguments[index]) : std::nullopt;
    });
  }

  [[nodiscard]] std::optional<Term> atCall(const Term& cost, const action::Call& call) const {
    return overInputs(nonNegativeAbove(withArguments(cost, call)));
  }

  /// The arguments may meet the callee's precondition, or else it may be passed on.
  std::optional<Term> ordinaryCostOfCall(const action::Call& call) {
    const std::optional<Conditional>& ordinary = all_.ordinaryCostOf(all_.targetOf(call.callee));
    if (!ordinary) return std::nullopt;
    Cube when;
    for (const Constraint& limit : ordinary->when) {
      const Formula here = limit.with(withArguments(limit.term(), call));
      if (here.isTrue()) continue;
      if (here.kind() != Formula::Kind::Atom || !readsOnlyInputs(here.atom().term())) return std::nullopt;
      when.push_back(here.atom());
    }
    const std::optional<Term> cost = atCall(ordinary->value, call);
    return cost && grants(when) ? cost : std::nullopt;
  }

  std::optional<Term> costOfCallee(const action::Call& call) {
    const ProcedureId target = all_.targetOf(call.callee);
    if (all_.componentOf_[target] == all_.componentOf_[id_]) return std::nullopt;
    std::optional<Term> cost = ordinaryCostOfCall(call);
    if (const std::optional<Term>& general = all_.costOf(target, Inputs::Named); general && !cost)
      cost = atCall(*general, call);
    return cost ? cost : all_.costOf(target, Inputs::Hidden);
  }

  Term costOfCall(const action::Call& call, std::size_t mostKept) {
    const auto [known, isNew] = costsOfCalls_.try_emplace(&call);
    std::optional<Term>& cost = known->second;
    if (isNew) cost = costOfCallee(call);
    if (cost && all_.countUnknowns(*cost) <= mostKept) return *cost;
    return all_.termFor(unknownCallee(all_.program_.procedures[all_.targetOf(call.callee)]));
  }

  OpenBounds& all_;
  ProcedureId id_;
  const Procedure& procedure_;
  Inputs inputs_;
  bool namesLongLoops_ = false;
  Cube precondition_;
  const Writes& writes_;
  std::optional<UnknownCalls> names_;
  /// With all their unknowns.
  FlatMap<const action::Call*, std::optional<Term>> costsOfCalls_;
};

OpenBounds::OpenBounds(const Program& program, const std::map<ProcedureId, ProcedureId>& hubs,
                       const Metric& metric, Twins twins)
    : program_(program), hubs_(hubs), metric_(metric), twins_(std::move(twins)), calls_(callGraphOf(program)),
      componentOf_(calls_.size()), modifiedGlobals_(transform::modifiedGlobals(program)) {
  for (auto& callees : calls_)
    for (ProcedureId& callee : callees) callee = targetOf(callee);
  components_ = componentsOf(calls_);
  for (std::size_t index = 0; index < components_.size(); ++index)
    for (const ProcedureId member : components_[index]) componentOf_[member] = index;
  for (ProcedureId id = 0; id < calls_.size(); ++id)
    if (const std::size_t size = components_[componentOf_[id]].size();
        size <= mostUnknowns && (size > 1 || std::ranges::count(calls_[id], id) > 0))
      recursiveInstances_.emplace(program.procedures[id].place, id);
}

ProcedureId OpenBounds::targetOf(ProcedureId callee) const {
  const auto hub = hubs_.find(callee);
  return hub != hubs_.end() ? hub->second : callee;
}

std::vector<ProcedureId> OpenBounds::withParts(std::vector<ProcedureId> wanted) const {
  const std::vector<bool> isReached = reachedFrom(calls_, wanted);
  for (ProcedureId id = 0; id < isReached.size(); ++id)
    if (isReached[id] && contributesBounds(program_.procedures[id])) wanted.push_back(id);
  std::ranges::sort(wanted);
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  return wanted;
}

void OpenBounds::add(ProcedureId id, const FunctionBounds& bounds) {
  closed_[id] = closedPartsOf(program_.procedures[id], bounds);
  costs_.clear();
  ordinaryCosts_.clear();
}

std::size_t OpenBounds::countUnknowns(const Term& cost) const {
  return static_cast<std::size_t>(
      std::ranges::count_if(cost.symbols(), [this](Symbol symbol) { return isUnknown(symbol); }));
}

Term OpenBounds::termFor(Unknown unknown) {
  const auto [entry, isNew] =
      symbols_.emplace(std::move(unknown), program_.variables.size() + unknowns_.size());
  if (isNew) unknowns_.push_back(&entry->first);
  return Term::positivePart(Term::of(entry->second));
}

Term OpenBounds::activationsOf(ProcedureId member, Inputs inputs) {
  if (const auto twin = twins_.activations.find(member); twin != twins_.activations.end())
    if (const std::optional<Term> most = worstCaseOf(twin->second);
        most && (inputs == Inputs::Named || most->isConstant()))
      return nonNegativeAbove(*most);
  return namedActivationsOf(member);
}

Term OpenBounds::namedActivationsOf(ProcedureId member) {
  const Procedure& first =
      program_.procedures[std::ranges::min(components_[componentOf_[member]], {}, [this](ProcedureId id) {
        return std::pair(program_.procedures[id].name, program_.procedures[id].place);
      })];
  return termFor(unknownActivations(first));
}

std::optional<Rational> OpenBounds::mostActivationsFrom(ProcedureId member) const {
  const auto twin = twins_.activations.find(member);
  const std::optional<Term> bound =
      twin != twins_.activations.end() ? worstCaseOf(twin->second) : std::nullopt;
  const std::optional<Rational> most = bound ? mostWithinRanges(program_, *bound) : std::nullopt;
  return most && !isTypeLimit(*most) ? std::optional(most->floor()) : std::nullopt;
}

const std::optional<Term>& OpenBounds::costOf(ProcedureId id, Inputs inputs) {
  if (const auto known = costs_.find({id, inputs}); known != costs_.end()) return known->second;
  std::optional<Term> cost = worstCaseOf(id);
  if (!cost || (inputs == Inputs::Hidden && !cost->isConstant())) {
    cost = composed(id, inputs);
    const auto isInput = [this](Symbol symbol) { return !isUnknown(symbol); };
    if (std::optional<Term> amortised = costByTwins(id);
        amortised && (inputs == Inputs::Named || !amortised->mentions(isInput)) &&
        isTighter(*amortised, cost))
      cost = std::move(amortised);
  }
  return costs_.emplace(std::pair(id, inputs), std::move(cost)).first->second;
}

const std::optional<Conditional>& OpenBounds::ordinaryCostOf(ProcedureId id) {
  if (const auto known = ordinaryCosts_.find(id); known != ordinaryCosts_.end()) return known->second;
  std::optional<Conditional> cost;
  // The depth of the stack is settled on the call graph, which knows no conditions.
  if (const std::optional<Term>& general = costOf(id, Inputs::Named);
      metric_.kind != Metric::Kind::Stack && (!general || !hasOnlyCalls(*general))) {
    if (const auto closed = closed_.find(id); closed != closed_.end()) cost = closed->second.ordinaryCase;
    if (Body body(*this, id, Inputs::Ordinary); !cost)
      if (const std::optional<Term> sum = withFewUnknowns(body, {});
          sum && hasOnlyCalls(*sum) && !hasHugeCoefficient(*sum))
        cost = {*sum, body.precondition_};
  }
  return ordinaryCosts_.emplace(id, std::move(cost)).first->second;
}

std::optional<Term> OpenBounds::costByTwins(ProcedureId id) {
  const auto twins = twins_.parts.find(id);
  if (twins == twins_.parts.end()) return std::nullopt;
  std::optional<Term> cost = worstCaseOf(twins->second.known);
  if (cost) cost = nonNegativeAbove(*cost);
  for (const auto& [unknown, twin] : twins->second.counting) {
    const std::optional<Term> count = worstCaseOf(twin);
    if (!cost || !count) return std::nullopt;
    *cost += termFor(unknown) * nonNegativeAbove(*count);
  }
  return cost;
}

/// Of two of one degree, the composed bound is the one that a person would write.
bool OpenBounds::isTighter(const Term& amortised, const std::optional<Term>& composed) const {
  return !composed || amortised.degree() < composed->degree() || !hasOnlyCalls(*composed);
}

bool OpenBounds::hasOnlyCalls(const Term& cost) const {
  return !cost.mentions([this](Symbol symbol) {
    return isUnknown(symbol) && unknowns_[symbol - program_.variables.size()]->kind != "call";
  });
}

std::optional<Term> OpenBounds::worstCaseOf(ProcedureId id) const {
  const auto closed = closed_.find(id);
  return closed != closed_.end() ? closed->second.worstCase : std::nullopt;
}

bool OpenBounds::mayAmortise(ProcedureId id) {
  for (const std::vector<ProcedureId>& component : componentsOf(calls_, {id}))
    for (const ProcedureId member : component)
      if (const auto closed = closed_.find(member);
          closed != closed_.end() && (closed->second.hasOpenLoop || closed->second.hasOpenRecursion))
        return false;
  // No twin betters `n*cost(visit)`.
  const std::optional<Term> cost = composed(id, Inputs::Named);
  return !cost || cost->degree() > 2 || !hasOnlyCalls(*cost);
}

std::vector<ProcedureId> OpenBounds::nextTwins() {
  std::vector<ProcedureId> bounded;
  std::ranges::copy(std::views::keys(closed_), std::back_inserter(bounded));
  const std::vector<bool> isReached = reachedFrom(calls_, std::move(bounded));
  std::set<ProcedureId> next;
  for (const auto& [id, twin] : twins_.activations)
    // The depth of one recursion may be limited although that of another below it is not.
    if (metric_.kind == Metric::Kind::Stack
            ? isReached[id] && !worstCaseOf(id)
            : closed_.contains(id) && !worstCaseOf(id) && !closed_.at(id).hasOpenRecursion)
      next.insert(twin);
  for (const auto& [id, parts] : twins_.parts) {
    if (worstCaseOf(parts.known))
      std::ranges::copy(std::views::values(parts.counting), std::inserter(next, next.end()));
    else if (isReached[id] && !closed_.contains(parts.known) && !worstCaseOf(id) && mayAmortise(id))
      next.insert(parts.known);
  }
  std::erase_if(next, [this](ProcedureId id) { return closed_.contains(id); });
  return {next.begin(), next.end()};
}

std::optional<OpenBounds::Activation> OpenBounds::activationOf(ProcedureId id, Inputs inputs) {
  const auto body = std::make_shared<Body>(*this, id, inputs);
  std::optional<std::vector<Term>> costs = body->edgeCosts({}, mostUnknowns);
  if (!costs) return std::nullopt;
  return Activation{std::move(*costs), [body](LoopId loop) { return body->executionsOf(loop); },
                    [body](const Term& cost, const action::Call& call) { return body->atCall(cost, call); }};
}

std::optional<Term> OpenBounds::dearestActivation(const std::vector<ProcedureId>& cycle) {
  Term dearest;
  for (const ProcedureId member : cycle) {
    const std::optional<Term> one = costOfBody(member, Inputs::Hidden, cycle);
    if (!one) return std::nullopt;
    dearest = envelope::aboveBoth(dearest, *one);
  }
  return countUnknowns(dearest) < mostUnknowns ? std::optional(dearest) : std::nullopt;
}

std::vector<ProcedureId> OpenBounds::instancesIn(const std::vector<ProcedureId>& cycle,
                                                 ProcedureId first) const {
  const auto isInstance = [&](ProcedureId id) {
    return std::ranges::any_of(cycle, [&](ProcedureId member) {
      return functionOf(program_.procedures[member]) == functionOf(program_.procedures[id]);
    });
  };
  std::vector<ProcedureId> found;
  if (isInstance(first)) found.push_back(first);
  for (std::size_t next = 0; next < found.size(); ++next)
    for (const ProcedureId callee : calls_[found[next]])
      if (std::ranges::count(found, callee) == 0 && isInstance(callee)) found.push_back(callee);
  return found;
}

std::optional<Term> OpenBounds::composed(ProcedureId id, Inputs inputs) {
  std::optional<Term> cost = composedAlone(id, inputs);
  // A recursion may start in one instance of a function and go on in another. Its unknown counts them all.
  const auto [first, end] = recursiveInstances_.equal_range(program_.procedures[id].place);
  for (const auto& [place, inner] : std::ranges::subrange(first, end)) {
    if (!cost || componentOf_[inner] == componentOf_[id]) continue;
    const std::vector<ProcedureId> instances = instancesIn(components_[componentOf_[inner]], id);
    if (std::ranges::count(instances, inner) == 0) continue;
    if (const Term activations = namedActivationsOf(inner); cost->mentions(*activations.symbols().begin()))
      if (const std::optional<Term> dearest = dearestActivation(instances)) return activations * *dearest;
  }
  return cost;
}

std::optional<Term> OpenBounds::composedAlone(ProcedureId id, Inputs inputs) {
  const std::vector<ProcedureId>& cycle = components_[componentOf_[id]];
  if (cycle.size() > 1 && cycle.size() <= mostUnknowns)
    if (const std::optional<Term> dearest = dearestActivation(cycle))
      return activationsOf(id, inputs) * *dearest;
  // The other members of a larger cycle go by name.
  if (std::ranges::count(calls_[id], id) == 0) return costOfBody(id, inputs, {});
  const std::optional<Term> one = costOfBody(id, Inputs::Hidden, {id});
  return one ? std::optional(activationsOf(id, inputs) * *one) : std::nullopt;
}

std::optional<Term> OpenBounds::costOfBody(ProcedureId id, Inputs inputs,
                                           const std::vector<ProcedureId>& free) {
  Body body(*this, id, inputs);
  std::optional<Term> cost = withFewUnknowns(body, free);
  // A bound that must name loops anyway says more with a few further names than with a huge number.
  body.namesLongLoops_ = cost && hasHugeCoefficient(*cost) && !hasOnlyCalls(*cost);
  return body.namesLongLoops_ ? withFewUnknowns(body, free) : cost;
}

std::optional<Term> OpenBounds::withFewUnknowns(Body& body, const std::vector<ProcedureId>& free) {
  const std::size_t limit = mostUnknowns - (free.empty() ? 0 : 1); // leaves room for the activations
  for (std::size_t mostKept = mostUnknowns;; mostKept /= 2) {
    std::optional<std::vector<Term>> costs = body.edgeCosts(free, mostKept);
    if (!costs) return std::nullopt;
    SymbolSet symbols;
    for (const Term& cost : *costs) cost.collectSymbols(symbols);
    const auto ofEdges = std::ranges::count_if(symbols, [this](Symbol symbol) { return isUnknown(symbol); });
    if (mostKept > 0 && std::cmp_greater(ofEdges, limit)) continue;
    if (std::optional<Term> cost = body.cost(std::move(*costs));
        !cost || countUnknowns(*cost) <= limit || mostKept == 0)
      return cost;
  }
}

std::optional<OpenBound> OpenBounds::of(ProcedureId id) {
  if (closed_.at(id).worstCase) return std::nullopt;
  const std::optional<Term>& cost = costOf(id, Inputs::Named);
  return cost ? std::optional(boundFrom(*cost, ordinaryCostOf(id))) : std::nullopt;
}

std::map<LoopId, OpenBound> OpenBounds::turnsOf(ProcedureId id) {
  const Procedure& procedure = program_.procedures[id];
  Body body(*this, id, Inputs::Named);
  std::map<LoopId, OpenBound> turns;
  bool hasTooMany = true;
  for (std::size_t mostKept = mostUnknowns; std::exchange(hasTooMany, false); mostKept /= 2) {
    const std::optional<std::vector<Term>> costs = body.edgeCosts({}, mostKept);
    for (LoopId loop = 0; costs && loop < procedure.loops.size(); ++loop) {
      if (turns.contains(loop)) continue;
      const std::optional<Term> cost =
          dearestTurn(procedure, loop, *costs, [&](LoopId inner) { return body.executionsOf(inner); });
      if (cost && mostKept > 0 && countUnknowns(*cost) > mostUnknowns)
        hasTooMany = true;
      else if (cost)
        turns.emplace(loop, boundFrom(*cost));
    }
  }
  return turns;
}

std::map<Symbol, Term> OpenBounds::listUnknowns(const SymbolSet& symbols, std::vector<Unknown>& list) const {
  // Their order must not depend on which other functions were asked for.
  std::map<Unknown, Symbol> used;
  for (const Symbol symbol : symbols)
    if (isUnknown(symbol)) used.emplace(*unknowns_[symbol - program_.variables.size()], symbol);
  std::map<Symbol, Term> renamed;
  for (const auto& [unknown, symbol] : used) {
    const auto index = static_cast<std::size_t>(std::ranges::find(list, unknown) - list.begin());
    if (index == list.size()) list.push_back(unknown);
    renamed[symbol] = Term::of(static_cast<Symbol>(program_.variables.size() + index));
  }
  return renamed;
}

OpenBound OpenBounds::boundFrom(const Term& cost, const std::optional<Conditional>& ordinary) const {
  OpenBound bound;
  const std::map<Symbol, Term> renamed = listUnknowns(cost.symbols(), bound.unknowns);
  const auto rename = [&](Symbol symbol) {
    return isUnknown(symbol) ? std::optional(renamed.at(symbol)) : std::nullopt;
  };
  bound.formula = cost.substitute(rename);
  if (ordinary && !ordinary->value.mentions(
                      [&](Symbol symbol) { return isUnknown(symbol) && !renamed.contains(symbol); }))
    bound.ordinary = {ordinary->value.substitute(rename), ordinary->when};
  return bound;
}

} // namespace tickbound::bounds
