#include "analyzer/smt/builtin/simplex.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <stdexcept>

namespace tickbound::inline smt::builtin {
namespace {

std::uint64_t bitOf(Index variable) { return std::uint64_t{1} << (variable % 64); }

bool breaks(const Rational& value, const Simplex::Bound& bound) {
  return bound.isUpper ? value > bound.limit : value < bound.limit;
}

} // namespace

Simplex::Simplex() {
  variables_.reserve(usualSize);
  unknowns_.reserve(usualSize);
  rows_.reserve(usualSize);
  bounds_.reserve(usualSize);
}

Index Simplex::addUnknown() {
  variables_.emplace_back();
  return unknowns_.emplace_back(size() - 1);
}

Index Simplex::addForm(Term form) {
  variables_.push_back({.value = {}, .form = std::move(form), .isInTableau = false});
  return size() - 1;
}

Term Simplex::formOf(Index variable) const {
  return variables_[variable].form.isZero() ? Term::of(variable) : variables_[variable].form;
}

void Simplex::refresh(Variable& variable) {
  Rational sum;
  for (const auto& [unknown, coefficient] : variable.form.summands())
    if (const Rational& value = variables_[unknown.symbol()].value; !value.isZero())
      sum = sum.plusProduct(coefficient, value);
  variable.value = std::move(sum);
  variable.isKnownWithin = false;
  variable.version = version_;
  work_ += std::ssize(variable.form.summands());
}

bool Simplex::tighten(Index variable, bool isUpper, Rational limit, Literal reason) {
  if (const Bound* opposite = boundOf(variable, !isUpper); opposite != nullptr && breaks(limit, *opposite)) {
    conflict_ = {!reason, !opposite->reason};
    return false;
  }
  Index& current = variables_[variable].bounds[isUpper ? 1 : 0];
  Bound bound{variable, isUpper, std::move(limit), reason, current};
  if (current != none && !breaks(bounds_[current].limit, bound)) return true;
  current = static_cast<Index>(bounds_.size());
  variables_[variable].isKnownWithin = false;
  bounds_.push_back(std::move(bound));
  return true;
}

void Simplex::retractTo(std::size_t boundCount) {
  for (; bounds_.size() > boundCount; bounds_.pop_back())
    variables_[bounds_.back().variable].bounds[bounds_.back().isUpper ? 1 : 0] = bounds_.back().previous;
  metByColumns_ = std::min(metByColumns_, boundCount);
  metOutside_ = std::min(metOutside_, boundCount);
}

const Simplex::Bound* Simplex::brokenBoundOf(Index variable) {
  for (const Index index : variables_[variable].bounds)
    if (index != none && breaks(valueOf(variable), bounds_[index])) return &bounds_[index];
  return nullptr;
}

void Simplex::setSum(Row& row, Term sum) {
  row.sum = std::move(sum);
  row.filter = 0;
  for (const Summand& summand : row.sum.summands()) row.filter |= bitOf(summand.monomial.symbol());
  work_ += 4 * std::ssize(row.sum.summands());
}

void Simplex::shift(Index variable, const Rational& change) {
  const auto move = [&](Index moved, const Rational& weight) {
    variables_[moved].value = variables_[moved].value.plusProduct(weight, change);
    variables_[moved].isKnownWithin = false;
  };
  move(variable, 1);
  for (const Row& row : rows_)
    if ((row.filter & bitOf(variable)) != 0)
      if (const Rational weight = row.sum.coefficient(Monomial(variable)); !weight.isZero())
        move(row.basic, weight);
  ++version_;
  metOutside_ = 0;
  work_ += std::ssize(rows_);
}

void Simplex::admit(Index variable) {
  Term sum = variables_[variable].form.substitute([this](Symbol unknown) {
    const Index row = variables_[unknown].row;
    return row == none ? std::nullopt : std::optional(rows_[row].sum);
  });
  variables_[variable].isInTableau = true;
  variables_[variable].row = static_cast<Index>(rows_.size());
  setSum(rows_.emplace_back(Row{variable, {}, 0}), std::move(sum));
}

void Simplex::dropRow(Index row) {
  std::swap(rows_[row], rows_.back());
  variables_[rows_[row].basic].row = row;
  Variable& dropped = variables_[rows_.back().basic];
  dropped.row = none;
  dropped.isInTableau = false;
  dropped.version = version_;
  rows_.pop_back();
}

bool Simplex::admitBroken() {
  const std::size_t before = rows_.size();
  for (; metOutside_ < bounds_.size(); ++metOutside_)
    if (const Bound& bound = bounds_[metOutside_];
        !variables_[bound.variable].isInTableau && breaks(valueOf(bound.variable), bound))
      admit(bound.variable);
  return rows_.size() > before;
}

const Simplex::Bound* Simplex::nextBroken(bool avoidsCycles) {
  const Bound* chosen = nullptr;
  const auto rank = [&](Index variable) {
    return avoidsCycles ? variable : rows_[variables_[variable].row].sum.summands().size();
  };
  work_ += std::ssize(rows_);
  for (auto row = static_cast<Index>(rows_.size()); row-- > 0;) {
    const Index basic = rows_[row].basic;
    if (variables_[basic].isUnbounded()) {
      if (!variables_[basic].form.isZero()) dropRow(row);
    } else if (!variables_[basic].isKnownWithin &&
               (chosen == nullptr || rank(basic) < rank(chosen->variable))) {
      const Bound* broken = brokenBoundOf(basic);
      variables_[basic].isKnownWithin = broken == nullptr;
      if (broken != nullptr) chosen = broken;
    }
  }
  return chosen;
}

/// Prefers a variable that no bound will stop, and then a step that keeps the point whole.
Index Simplex::enteringFor(const Bound& broken, bool avoidsCycles) const {
  Index chosen = none;
  int leastPenalty = 0;
  for (const auto& [monomial, coefficient] : rows_[variables_[broken.variable].row].sum.summands()) {
    const Index variable = monomial.symbol();
    const Bound* ahead = boundOf(variable, (coefficient.sign() > 0) != broken.isUpper);
    if (ahead != nullptr && ahead->limit == variables_[variable].value) continue;
    if (avoidsCycles) return variable;
    const bool isSpare = !variables_[variable].form.isZero() && variables_[variable].isUnbounded();
    const int penalty = (isSpare ? 0 : 4) + (coefficient.abs() == 1 ? 0 : 2) + (ahead == nullptr ? 0 : 1);
    if (chosen != none && penalty > leastPenalty) continue;
    chosen = variable;
    leastPenalty = penalty;
  }
  return chosen;
}

void Simplex::pivot(Index row, Index entering) {
  const Index leaving = rows_[row].basic;
  const Monomial column(entering);
  const long workBefore = work_;
  const Rational element = rows_[row].sum.coefficient(column);
  const Rational inverse = Rational(1) / element;
  // Zero, with the coefficient -1 for the entering variable.
  const Term identity = Term(Monomial(leaving), inverse).plusMultiple(rows_[row].sum, -inverse);
  for (Row& other : rows_)
    if (other.basic != leaving && (other.filter & bitOf(entering)) != 0)
      if (const Rational weight = other.sum.coefficient(column); !weight.isZero())
        setSum(other, other.sum.plusMultiple(identity, weight));
  rows_[row].basic = entering;
  setSum(rows_[row], identity + Term(column));
  variables_[entering].row = row;
  variables_[leaving].row = none;
  // Numbers beyond the inline ones cost in proportion to their length, and may grow with every pivot.
  constexpr unsigned bitsPerStep = 64;
  if (const unsigned bits = element.bitLength() + element.denominator().bitLength(); bits > 4 * bitsPerStep)
    work_ += (work_ - workBefore) * (bits / bitsPerStep);
}

/// Every proof rests on these conflicts, so each is checked as a Farkas certificate against the forms.
void Simplex::explain(const Bound& broken) {
  conflict_.clear();
  std::vector<Summand> total;
  Rational constant;
  const auto use = [&](const Bound& bound, const Rational& weight) {
    const Rational factor = bound.isUpper ? -weight : weight;
    const Term& form = variables_[bound.variable].form;
    if (form.isZero()) total.push_back({Monomial(bound.variable), factor});
    for (const auto& [unknown, coefficient] : form.summands())
      total.push_back({unknown, coefficient * factor});
    constant -= bound.limit * factor;
    conflict_.push_back(!bound.reason);
  };
  use(broken, 1);
  for (const auto& [monomial, coefficient] : rows_[variables_[broken.variable].row].sum.summands())
    use(*boundOf(monomial.symbol(), (coefficient.sign() > 0) != broken.isUpper), coefficient.abs());
  if (constant.sign() >= 0 || !Term::sumOf(std::move(total)).isZero())
    throw std::logic_error("the simplex found a conflict that does not add up");
}

Simplex::Outcome Simplex::repair(long workLimit) {
  for (; metByColumns_ < bounds_.size(); ++metByColumns_) {
    const Index index = bounds_[metByColumns_].variable;
    if (const Variable& variable = variables_[index]; variable.isInTableau && variable.row == none)
      if (const Bound* broken = brokenBoundOf(index)) shift(index, broken->limit - variable.value);
  }
  for (int pivots = 0; work_ < workLimit;) {
    const Bound* broken = nextBroken(pivots > limits::solver::mostGreedyPivots);
    if (broken == nullptr) {
      if (admitBroken()) continue;
      return Outcome::Feasible;
    }
    const Index entering = enteringFor(*broken, pivots++ > limits::solver::mostGreedyPivots);
    if (entering == none) {
      explain(*broken);
      return Outcome::Conflict;
    }
    const Variable& leaving = variables_[broken->variable];
    shift(entering, (broken->limit - leaving.value) / rows_[leaving.row].sum.coefficient(Monomial(entering)));
    pivot(leaving.row, entering);
  }
  return Outcome::GaveUp;
}

bool Simplex::tryMove(const std::vector<std::pair<Index, Rational>>& targets) {
  std::vector<std::pair<Index, Rational>> others = targets;
  const auto exchange = [&] {
    for (auto& [unknown, value] : others) std::swap(variables_[unknown].value, value);
    ++version_;
    for (Variable& variable : variables_) {
      variable.isKnownWithin = false;
      if (variable.isInTableau && !variable.form.isZero()) refresh(variable);
    }
  };
  exchange();
  if (std::ranges::none_of(bounds_,
                           [this](const Bound& bound) { return breaks(valueOf(bound.variable), bound); }))
    return true;
  exchange();
  return false;
}

void Simplex::restart() {
  rows_.clear();
  for (Variable& variable : variables_) {
    variable.value = {};
    variable.isKnownWithin = false;
    variable.row = none;
    variable.isInTableau = variable.form.isZero();
  }
  metByColumns_ = metOutside_ = 0;
  ++version_;
}

} // namespace tickbound::inline smt::builtin
