#include "analyzer/summary/interprocedural/summaries.h"
#include "analyzer/envelope/envelope.h"
#include "analyzer/summary/procedures/blind_summary.h"
#include "analyzer/summary/procedures/condensation.h"
#include "analyzer/support/limits.h"
#include "analyzer/transform/inlining.h"

#include <algorithm>
#include <ranges>

namespace tickbound::summary {
namespace {

bool seemsBounded(Solver& solver, const Summary& summary) {
  const auto isLimited = [&](const Transition& runs) {
    return envelope::inputsThatLimit(solver, runs.guard(), runs.costChange(), symbols::isState).has_value();
  };
  return !allowsAnyCost(summary) && isLimited(summary.unfinished) && isLimited(summary.returning);
}

} // namespace

Deadline::Deadline(Budget& budget, const std::optional<Seconds>& timeout) : budget_(budget) {
  // The clock counts nanoseconds in 64 bits.
  constexpr Seconds longest{1e9};
  if (timeout)
    budget.setDeadline(Budget::Clock::now() +
                       std::chrono::duration_cast<Budget::Clock::duration>(std::min(*timeout, longest)));
}

Summaries::Summaries(Solver& solver, const Program& program, std::optional<Seconds> timeout)
    : solver_(solver), program_(program), timeout_(timeout), callGraph_(callGraphOf(program)) {}

Allowance Summaries::allowanceFor(ProcedureId procedure) const {
  const Tractability& tractability = tractabilities_.at(procedure);
  if (tractability.isHopeless()) return limits::procedures::hopeless;
  return tractability.meetsUnknownCode || tractability.meetsAnyCost ? limits::procedures::doubtful
                                                                    : limits::procedures::allowance;
}

const Summary& Summaries::anySummaryOf(ProcedureId procedure) const {
  const auto small = forCallers_.find(procedure);
  return small != forCallers_.end() ? small->second : facts_.at(procedure).summary;
}

Tractability Summaries::tractabilityOf(const std::vector<ProcedureId>& members) const {
  Tractability tractability;
  bool charges = false;
  for (const ProcedureId member : members) {
    tractability.size += transform::sizeOf(program_.procedures[member]);
    for (const Edge& edge : program_.procedures[member].edges) {
      charges |= std::holds_alternative<action::Tick>(edge.action);
      tractability.meetsUnknownCode |= std::holds_alternative<action::UnknownCost>(edge.action);
      const auto* call = std::get_if<action::Call>(&edge.action);
      if (call == nullptr || std::ranges::binary_search(members, call->callee)) continue;
      const Tractability& callee = tractabilities_.at(call->callee);
      tractability.meetsUnknownCode |= callee.meetsUnknownCode;
      tractability.meetsAnyCost |= callee.meetsAnyCost || allowsAnyCost(anySummaryOf(call->callee));
      if (!callee.isGivenUp) tractability.size += std::min(callee.size, limits::procedures::largestAsCallee);
    }
  }
  if (members.size() > limits::recursion::mostMembersSolved && (charges || tractability.meetsUnknownCode))
    tractability.meetsUnknownCode = tractability.meetsAnyCost = true;
  tractability.meetsAnyCost |=
      tractability.meetsUnknownCode && members.size() > limits::recursion::mostMembersIfDoubtful;
  return tractability;
}

void Summaries::condense(ProcedureId procedure) {
  if (forCallers_.contains(procedure)) return;
  const Deadline deadline(solver_.budget(), timeout_);
  const Budget::Share share(solver_.budget(), tractabilities_.at(procedure).meetsUnknownCode
                                                  ? allowanceFor(procedure)
                                                  : limits::procedures::allowance);
  forCallers_.emplace(procedure, condensed(solver_, program_, procedure, facts_.at(procedure).summary));
}

void Summaries::condenseCallees(const std::vector<ProcedureId>& members) {
  for (const ProcedureId member : members)
    for (const ProcedureId callee : callGraph_[member])
      if (std::ranges::count(members, callee) == 0) condense(callee);
}

std::vector<ProcedureFacts> Summaries::analyzeIfWorthwhile(const std::vector<ProcedureId>& members) {
  solver_.trace().note(Topic::Strategies, "summary of " + program_.procedures[members.front()].name);
  Tractability tractability = tractabilityOf(members);
  const auto isTooLarge = [&] {
    return tractability.meetsUnknownCode &&
           tractability.size > (tractability.isHopeless() ? limits::procedures::largestIfHopeless
                                                          : limits::procedures::largestIfDoubtful);
  };
  if (!isTooLarge()) {
    condenseCallees(members);
    tractability = tractabilityOf(members);
  }
  for (const ProcedureId member : members) tractabilities_[member] = tractability;
  if (!tractability.meetsUnknownCode) return analyze({members, {}, {}, false});
  if (!isTooLarge()) {
    const Budget::Share share(solver_.budget(), allowanceFor(members.front()));
    std::vector<ProcedureFacts> facts = analyze({members, {}, {}, false});
    if (!solver_.budget().isSpent()) {
      if (members.size() == 1 && seemsBounded(solver_, facts.front().summary))
        tractabilities_[members.front()] = {.size = tractability.size};
      return facts;
    }
  }
  solver_.trace().strategy("summary", "mod/ref alone");
  for (const ProcedureId member : members) tractabilities_[member].isGivenUp = true;
  const SummaryLookup summaryOf = [this](ProcedureId callee) -> const Summary& {
    return anySummaryOf(callee);
  };
  return blindFacts(program_, {members, summaryOf, {}, false});
}

std::vector<ProcedureFacts> Summaries::analyze(ComponentRequest request) {
  request.summaryOf = [this](ProcedureId callee) -> const Summary& { return forCallers_.at(callee); };
  const Deadline deadline(solver_.budget(), timeout_);
  std::vector<ProcedureFacts> facts = analyzeComponent(solver_, program_, request);
  if (solver_.budget().isOverdue()) timedOut_.insert(request.members.begin(), request.members.end());
  return facts;
}

void Summaries::analyzeUpTo(ProcedureId procedure) {
  if (facts_.contains(procedure)) return;
  std::vector<std::vector<ProcedureId>> components = componentsOf(callGraph_, {procedure});
  // What only adopted procedures call is not needed.
  std::set<ProcedureId> needed{procedure};
  for (std::vector<ProcedureId>& members : components | std::views::reverse) {
    if (std::ranges::none_of(members, [&](ProcedureId member) { return needed.contains(member); }))
      members.clear();
    for (const ProcedureId member : members)
      for (const ProcedureId callee : callGraph_[member])
        if (!tractabilities_.contains(callee)) needed.insert(callee);
  }
  for (std::vector<ProcedureId>& members : components) {
    if (members.empty()) continue;
    std::ranges::sort(members);
    std::vector<ProcedureFacts> facts = analyzeIfWorthwhile(members);
    for (std::size_t index = 0; index < members.size(); ++index)
      facts_.emplace(members[index], std::move(facts[index]));
  }
}

const ProcedureFacts& Summaries::factsOf(ProcedureId procedure) {
  analyzeUpTo(procedure);
  return facts_.at(procedure);
}

void Summaries::addTo(CalleeSummary& calleeSummary, ProcedureId procedure) {
  analyzeUpTo(procedure);
  condense(procedure);
  calleeSummary.summary = forCallers_.at(procedure);
  calleeSummary.tractability = tractabilities_.at(procedure);
}

std::optional<Expectations> Summaries::expectationsOf(const std::vector<ProcedureId>& members) {
  const auto isOutside = [members](ProcedureId id) { return !std::ranges::binary_search(members, id); };
  Expectations expectations;
  expectations.ordinaryOf = [this, isOutside](ProcedureId id) {
    return isOutside(id) ? ordinarySummaryOf(id) : nullptr;
  };
  bool mayHelp = false;
  for (const ProcedureId member : members) {
    if (tractabilities_.at(member).meetsUnknownCode || timedOut_.contains(member)) return std::nullopt;
    for (const ProcedureId callee : callGraph_[member] | std::views::filter(isOutside)) {
      const Summary* ordinary = ordinarySummaryOf(callee);
      if (allowsAnyCost(ordinary != nullptr ? *ordinary : anySummaryOf(callee))) return std::nullopt;
      mayHelp |= ordinary != nullptr;
    }
    const ProcedureFacts& facts = facts_.at(member);
    for (LoopId loop = 0; loop < facts.loops.size(); ++loop)
      if (!facts.loops[loop].ends) expectations.openLoops.emplace(member, loop);
    mayHelp |= !facts.wrappingEdges.empty();
  }
  const auto hasApproach = [&](const std::pair<ProcedureId, LoopId>& loop) {
    return expectsApproach(program_, loop.first, expectations,
                           [this](ProcedureId id) -> const Summary& { return anySummaryOf(id); });
  };
  return mayHelp || std::ranges::any_of(expectations.openLoops, hasApproach) ? std::optional(expectations)
                                                                             : std::nullopt;
}

std::vector<OrdinaryFacts> Summaries::analyzeOrdinary(const std::vector<ProcedureId>& members,
                                                      const Expectations& expectations) {
  solver_.trace().note(Topic::Strategies, "ordinary runs of " + program_.procedures[members.front()].name);
  const Deadline deadline(solver_.budget(), timeout_);
  const SummaryLookup summaryOf = [this](ProcedureId id) -> const Summary& { return forCallers_.at(id); };
  // Which step asks first depends on what the run is asked for.
  solver_.restart();
  return analyzeOrdinaryRuns(solver_, program_, {members, summaryOf, {}, false}, expectations);
}

const OrdinaryFacts* Summaries::ordinaryFactsOf(ProcedureId procedure) {
  if (!ordinaryFacts_.contains(procedure)) {
    analyzeUpTo(procedure);
    std::vector<ProcedureId> members = componentsOf(callGraph_, {procedure}).back();
    std::ranges::sort(members);
    for (const ProcedureId member : members) ordinaryFacts_.try_emplace(member);
    if (const std::optional<Expectations> expectations = expectationsOf(members))
      for (std::size_t index = 0; OrdinaryFacts & found : analyzeOrdinary(members, *expectations))
        ordinaryFacts_[members[index++]] = std::move(found);
  }
  solver_.restart();
  const std::optional<OrdinaryFacts>& found = ordinaryFacts_.at(procedure);
  return found ? &*found : nullptr;
}

const OrdinaryFacts* Summaries::ordinaryCostOf(ProcedureId procedure) {
  const OrdinaryFacts* withResults = ordinaryFactsOf(procedure);
  if (withResults == nullptr || withResults->secured.empty() || !withResults->facts.descents.empty())
    return withResults;
  const auto [known, isNew] = ordinaryCosts_.try_emplace(procedure);
  if (isNew) {
    Expectations expectations = expectationsOf({procedure}).value_or(Expectations());
    expectations.abandoned = withResults->abandoned;
    const std::set<Expectation> idle = servingOnlyResults(
        program_, procedure, [this](ProcedureId id) -> const Summary& { return forCallers_.at(id); });
    const bool mayShorten =
        std::ranges::any_of(withResults->secured, [&](const Expectation& one) { return idle.contains(one); });
    expectations.abandoned.insert(idle.begin(), idle.end());
    if (std::vector<OrdinaryFacts> found =
            mayShorten ? analyzeOrdinary({procedure}, expectations) : std::vector<OrdinaryFacts>();
        !found.empty())
      known->second = std::move(found.front());
    solver_.restart();
  }
  return known->second ? &*known->second : withResults;
}

const Summary* Summaries::ordinarySummaryOf(ProcedureId procedure) {
  const auto [known, isNew] = ordinaryForCallers_.try_emplace(procedure);
  if (const OrdinaryFacts* ordinary = isNew ? ordinaryFactsOf(procedure) : nullptr) {
    const Deadline deadline(solver_.budget(), timeout_);
    known->second = condensed(solver_, program_, procedure, ordinary->facts.summary);
  }
  return known->second ? &*known->second : nullptr;
}

void Summaries::addOrdinaryTo(CalleeSummary& calleeSummary, ProcedureId procedure) {
  const Summary& general = calleeSummary.summary;
  if (!envelope::mentionsTypeWidth(general.returning.guard()) &&
      !envelope::mentionsTypeWidth(general.unfinished.guard()) && !calleeSummary.ordinary &&
      seemsBounded(solver_, general))
    return;
  const Summary* ordinary = ordinarySummaryOf(procedure);
  if (ordinary == nullptr || allowsAnyCost(*ordinary)) return;
  if (ordinary->precondition.isTrue()) calleeSummary.summary = *ordinary;
  calleeSummary.ordinary = ordinary->precondition.isTrue() ? std::nullopt : std::optional(*ordinary);
}

void Summaries::adopt(ProcedureId procedure, const CalleeSummary& calleeSummary) {
  ordinaryForCallers_.emplace(procedure, calleeSummary.ordinary);
  forCallers_.emplace(procedure, calleeSummary.summary);
  tractabilities_.emplace(procedure, calleeSummary.tractability);
}

std::vector<ProcedureFacts> Summaries::inContext(const std::vector<ProcedureId>& members,
                                                 std::map<ProcedureId, Formula> contexts) {
  for (const ProcedureId member : members)
    for (const ProcedureId callee : callGraph_[member])
      if (!tractabilities_.contains(callee) && std::ranges::count(members, callee) == 0) analyzeUpTo(callee);
  condenseCallees(members);
  return analyze({members, {}, std::move(contexts), true});
}

} // namespace tickbound::summary
