#include "analyzer/summary/transitions/transition.h"

#include <algorithm>
#include <unordered_set>

namespace tickbound::summary {
namespace {

/// The summands that two terms have in common.
Term commonPart(const Term& left, const Term& right) {
  // After many branches in a row the common part is long, and the other short.
  Term own = left.constant();
  for (const auto& [monomial, coefficient] : left.summands())
    if (right.coefficient(monomial) != coefficient) own += Term(monomial, coefficient);
  return left - own;
}

/// A lower limit of the term that can be read off conjuncts about single symbols.
std::optional<Rational> evidentLeast(const Term& term, const std::vector<Formula>& conjuncts) {
  Rational sum = term.constant();
  for (const auto& [monomial, coefficient] : term.summands()) {
    const Term direction(monomial, coefficient.sign());
    const auto limit = std::ranges::find_if(conjuncts, [&](const Formula& part) {
      return part.kind() == Formula::Kind::Atom && part.atom().term().isParallelTo(direction);
    });
    if (limit == conjuncts.end()) return std::nullopt;
    sum -= limit->atom().term().constant() * coefficient.abs();
  }
  return sum;
}

/// Whether the conjuncts only limit single hidden symbols of the cost, as `either` itself leaves them.
bool onlyLimitCost(const std::vector<Formula>& conjuncts, const Term& costPart) {
  return std::ranges::all_of(conjuncts, [&](const Formula& part) {
    if (part.kind() != Formula::Kind::Atom || part.atom().term().summands().size() != 1) return false;
    const Monomial& monomial = part.atom().term().summands().front().monomial;
    return monomial.isSymbol() && symbols::isHidden(monomial.symbol()) &&
           !costPart.coefficient(monomial).isZero();
  });
}

class Merger {
public:
  Merger(const Transition& left, const Transition& right)
      : left_(left), right_(right), hiddenCount_(std::max(left.hiddenCount(), right.hiddenCount())) {
    const std::vector<Formula> leftParts = left.guard().conjuncts();
    std::unordered_set<const void*> onLeft;
    for (const Formula& part : leftParts) onLeft.insert(part.identity());
    for (const Formula& part : right.guard().conjuncts())
      (onLeft.erase(part.identity()) > 0 ? shared_ : rightOnly_).push_back(part);
    for (const Formula& part : leftParts)
      if (onLeft.contains(part.identity())) leftOnly_.push_back(part);
  }

  Transition merge() {
    Transition::Updates updates = left_.updates();
    updates.insert(right_.updates().begin(), right_.updates().end());
    std::vector<Symbol> differing;
    for (const auto& [target, value] : updates)
      if (left_.after(Term::of(target)) != right_.after(Term::of(target))) differing.push_back(target);
    bool needsCases = true;
    for (const Symbol target : differing) {
      const Term leftValue = left_.after(Term::of(target));
      const Term rightValue = right_.after(Term::of(target));
      const Term base = commonPart(leftValue, rightValue);
      const Term name = Term::of(symbols::hidden(hiddenCount_++));
      updates[target] = base + name;
      const bool hasRange = addRange(name, leftValue - base, rightValue - base);
      // Nothing reads the cost, so its range says all that matters of a free choice.
      needsCases = differing.size() > 1 || target != symbols::cost || !hasRange ||
                   !onlyLimitCost(leftOnly_, leftValue - base) ||
                   !onlyLimitCost(rightOnly_, rightValue - base);
      leftOnly_.push_back(equal(name, leftValue - base));
      rightOnly_.push_back(equal(name, rightValue - base));
    }
    if (needsCases) shared_.push_back(Formula::all(leftOnly_) || Formula::all(rightOnly_));
    return {Formula::all(shared_), std::move(updates), hiddenCount_};
  }

private:
  /// Stated outside the disjunction, a range spares the solver the search through branches in a row.
  bool addRange(const Term& name, const Term& leftValue, const Term& rightValue) {
    int limits = 0;
    for (const int sign : {1, -1}) {
      const auto leftLeast = evidentLeast(leftValue * sign, leftOnly_);
      const auto rightLeast = evidentLeast(rightValue * sign, rightOnly_);
      if (!leftLeast || !rightLeast) continue;
      shared_.push_back(atLeast(name * sign, std::min(*leftLeast, *rightLeast)));
      ++limits;
    }
    return limits == 2;
  }

  const Transition& left_;
  const Transition& right_;
  /// The two sides may share hidden symbols: an existential distributes over a disjunction.
  std::size_t hiddenCount_;
  std::vector<Formula> shared_, leftOnly_, rightOnly_;
};

} // namespace

Transition either(const Transition& left, const Transition& right) {
  if (left.isNone()) return right;
  return right.isNone() ? left : Merger(left, right).merge();
}

} // namespace tickbound::summary
