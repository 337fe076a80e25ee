#include "bounds/closed_parts.h"

#include "analyzer/arith/type_limits.h"
#include "bounds/ordinary_cases.h"
#include "bounds/path_costs.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// As `size/4294967295` does, for a loop that cuts a size_t into pieces that fit an unsigned.
bool stepsByTypeWidth(const Term& executions) {
  return std::ranges::any_of(executions.summands(), [](const Summand& summand) {
    return isTypeLimit(Rational(1) / summand.coefficient);
  });
}

/// As 65535 does for a loop up to an `unsigned short`, unless the code names that number itself.
bool isWidthOfShort(const Term& executions, const Procedure& procedure) {
  const auto width = executions.isConstant() ? widthNear(executions.constant()) : std::nullopt;
  if (!width) return false;
  bool isNamed = false;
  const auto look = [&](const Term& term) { isNamed = isNamed || widthNear(term.constant().abs()) == width; };
  for (const Edge& edge : procedure.edges) {
    if (const auto* assign = std::get_if<action::Assign>(&edge.action)) look(assign->value);
    if (const auto* assume = std::get_if<action::Assume>(&edge.action))
      assume->condition.forEachAtom([&](const Constraint& atom) { look(atom.term()); });
  }
  return !isNamed;
}

/// Keeps a difference such as `end - p` in one piece.
Term nowhereNegative(const Term& value) {
  const bool isDifference =
      value.isAffine() &&
      std::ranges::any_of(value.summands(), [](const Summand& summand) { return summand.coefficient < 0; });
  return isDifference ? Term::positivePart(value) : nonNegativeAbove(value);
}

std::optional<Conditional> ordinaryPartOf(const Bound& upper) {
  const auto ordinary = std::ranges::find(upper.cases, true, &Case::isOrdinary);
  if (ordinary == upper.cases.end() || ordinary->alternatives.size() > 1) return std::nullopt;
  Conditional part{nowhereNegative(ordinary->alternatives.front())};
  for (const Formula& limit : ordinary->when.conjuncts()) {
    if (limit.kind() != Formula::Kind::Atom) return std::nullopt;
    part.when.push_back(limit.atom());
  }
  return part;
}

} // namespace

ClosedParts closedPartsOf(const Procedure& procedure, const FunctionBounds& bounds) {
  ClosedParts parts;
  // No function of the report could say that such a bound lacks its certificate.
  if (procedure.isReported || bounds.isCertified != false) {
    if (hasTellingFormula(bounds.peak.upper))
      parts.worstCase = bounds.peak.upper.formula;
    else
      parts.ordinaryCase = ordinaryPartOf(bounds.peak.upper);
  }
  parts.hasOpenRecursion = std::ranges::count(bounds.obstacles, "recursion", &Remark::kind) > 0;
  auto found = bounds.loops.begin();
  for (LoopId loop = 0; loop < procedure.loops.size() && found != bounds.loops.end(); ++loop) {
    if (!procedure.loops[loop].isInSource) continue;
    const Bound& upper = (found++)->executions.upper;
    const std::optional<Conditional> most = hasTellingFormula(upper)
                                                ? Conditional{nonNegativeAbove(upper.formula.value_or(0))}
                                                : ordinaryPartOf(upper);
    parts.hasOpenLoop |= !most;
    if (most && !stepsByTypeWidth(most->value) && !isWidthOfShort(most->value, procedure))
      parts.executions.emplace(loop, *most);
  }
  return parts;
}

} // namespace tickbound::bounds
