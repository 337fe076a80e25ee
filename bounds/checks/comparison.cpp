#include "bounds/checks/comparison.h"

#include "analyzer/smt/nonlinear.h"
#include "bounds/checks/symbolic.h"
#include "bounds/results/evaluate.h"

#include <algorithm>

namespace tickbound::checks {
namespace {

using Ids = std::set<std::string>;

void rename(Expression& expression, const std::map<std::string, std::string>& ids) {
  expression = expression.mapInputs([&](const Expression& input) {
    const auto found = ids.find(input.id());
    return found != ids.end() ? Expression(found->second) : input;
  });
}

void clamp(Expression& expression, const std::string& id, const Range& range) {
  using Kind = Expression::Kind;
  expression = expression.mapInputs([&](const Expression& input) {
    return input.id() != id
               ? input
               : Expression(Kind::Min, {Kind::Max, input, Expression(range.low)}, Expression(range.high));
  });
}

/// Round numbers, small before large and positive before negative, as they make the clearest examples.
std::vector<Point> samplePoints(const Ids& ids, const Domain& domain) {
  std::vector<Point> points;
  const auto add = [&](const std::string& special, long its, long others) {
    Point& point = points.emplace_back();
    for (const std::string& id : ids) {
      const Rational wish = id == special ? its : others;
      const auto range = domain.find(id);
      point[id] =
          range == domain.end() ? wish : std::min(std::max(wish, range->second.low), range->second.high);
    }
  };
  for (const long sign : {1, -1})
    for (const long size : {1, 0, 2, 3, 4, 5, 10, 20, 100, 1000, 10'000, 1'000'000, 1'000'000'000}) {
      add("", 0, sign * size);
      if (ids.size() == 1) continue;
      for (const std::string& id : ids) {
        add(id, sign * size, 0);
        add(id, 0, sign * size);
      }
    }
  return points;
}

bool isAbove(const Ceiling& subject, const Ceiling& limit, const Point& point) {
  const auto allowed = limit.at(point);
  const auto needed = subject.at(point);
  return allowed && (!needed || *needed > *allowed);
}

using TranslatedClaim = std::optional<std::pair<Formula, Term>>;

TranslatedClaim translate(Translation& translation, const Ceiling::Claim& claim) {
  const auto when = claim.when ? translation.formula(*claim.when) : Formula();
  const auto value = translation.term(claim.value);
  return when && value ? TranslatedClaim({*when, *value}) : std::nullopt;
}

/// Holds wherever the subject is above the limit.
Formula excessFormula(Translation& translation, const Ceiling& subject, const Ceiling& limit) {
  std::vector<Formula> ways;
  for (const Ceiling::Claim& allowed : limit.claims()) {
    const TranslatedClaim upper = translate(translation, allowed);
    if (!upper) return {};
    std::vector<Formula> conditions{upper->first};
    for (const Ceiling::Claim& needed : subject.claims())
      if (const TranslatedClaim lower = translate(translation, needed))
        conditions.push_back(!lower->first || (greater(lower->second, upper->second) &&
                                               greater(Term::floor(lower->second), upper->second)));
    ways.push_back(Formula::all(conditions));
  }
  return Formula::any(ways) && translation.limits();
}

} // namespace

Ceiling::Ceiling(const results::Bound& bound) {
  if (bound.formula) claims_.push_back({std::nullopt, bound.formula->expr});
  for (const auto& [when, value] : bound.cases) claims_.push_back({when.expr, value.expr});
}

std::optional<Rational> Ceiling::at(const Point& point) const {
  std::optional<Rational> least;
  for (const auto& [when, value] : claims_) {
    const auto figure = !when || holds(*when, point) ? evaluate(value, point) : std::nullopt;
    if (figure && (!least || figure->high < *least)) least = figure->high.floor();
  }
  return least;
}

void Ceiling::collectIds(Ids& into) const {
  for (const auto& [when, value] : claims_) {
    if (when) when->collectIds(into);
    value.collectIds(into);
  }
}

Ceiling Ceiling::renamed(const std::map<std::string, std::string>& ids) const {
  Ceiling result = *this;
  for (auto& [when, value] : result.claims_) {
    if (when) rename(*when, ids);
    rename(value, ids);
  }
  return result;
}

Ceiling Ceiling::clamped(const std::string& id, const Range& range) const {
  Ceiling result = *this;
  for (auto& [when, value] : result.claims_) {
    if (when) clamp(*when, id, range);
    clamp(value, id, range);
  }
  return result;
}

Ceiling Ceiling::region() const {
  Ceiling result = *this;
  for (Claim& claim : result.claims_) claim.value = {};
  return result;
}

Ceiling Ceiling::raisedBy(const Rational& share) const {
  Ceiling result = *this;
  const Expression factor(share + 1);
  for (Claim& claim : result.claims_) claim.value = {Expression::Kind::Multiply, factor, claim.value};
  return result;
}

void addRanges(Domain& domain, const std::vector<results::Input>& inputs) {
  for (const results::Input& input : inputs) {
    if (!input.range) continue;
    Range& range = domain.try_emplace(input.id, *input.range).first->second;
    range = {std::max(range.low, input.range->low), std::min(range.high, input.range->high)};
  }
}

Excess Comparer::excess(const Ceiling& subject, const Ceiling& limit, const Domain& domain) {
  Ids ids;
  subject.collectIds(ids);
  limit.collectIds(ids);
  for (const Point& point : samplePoints(ids, domain))
    if (isAbove(subject, limit, point)) return {point, false};

  Translation translation;
  Formula question = excessFormula(translation, subject, limit);
  bool isOnePoint = true;
  for (const std::string& id : ids) {
    const auto range = domain.find(id);
    isOnePoint = isOnePoint && range != domain.end() && range->second.low == range->second.high;
    if (range == domain.end()) continue;
    const Term input = Term::of(translation.symbolOf(id));
    question = question && atLeast(input, range->second.low) && atMost(input, range->second.high);
  }
  if (question.isFalse() || (isOnePoint && limit.at(samplePoints(ids, domain).front()))) return {{}, true};

  const SatResult search = findExact(solver_, question);
  if (!search.model) return {{}, search.provedNone};
  Point point;
  for (const std::string& id : ids) point[id] = search.model->valueOf(Monomial(translation.symbolOf(id)));
  return isAbove(subject, limit, point) ? Excess{point, false} : Excess{};
}

} // namespace tickbound::checks
