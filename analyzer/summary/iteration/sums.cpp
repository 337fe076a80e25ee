#include "analyzer/arith/summation.h"
#include "analyzer/envelope/basis.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/envelope/piece_finder.h"
#include "analyzer/summary/iteration/changes.h"
#include "analyzer/summary/iteration/domains.h"
#include "analyzer/summary/iteration/growth.h"
#include "analyzer/summary/iteration/harmonic_sums.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

class Summation {
public:
  Summation(LoopBody& body, Abstraction& abstraction)
      : body_(body), abstraction_(abstraction), growth_(body, abstraction) {}

  /// Bounds a variable on both sides as far as it can, and says whether it has an upper bound.
  bool addLaws(Symbol symbol) {
    const Term variable = Term::of(symbol);
    const bool isCost = symbol == symbols::cost;
    const bool needsUpper = !abstraction_.limitsLinearly(variable);
    const bool needsLower = !abstraction_.limitsLinearly(-variable);
    std::optional<Term> upper;
    if (needsUpper && isCost) upper = harmonicSum(body_, growth_);
    // A logarithm has a linear limit from its type, which says little.
    if (!upper && (needsUpper || (isCost && hasCurves()))) upper = totalChange(variable, false);
    const bool isAmortized = needsUpper && !upper && isCost && piecesOf(variable, true) && addAmortizedLaw();
    if ((needsUpper || (isCost && hasCurves())) && !upper && !isAmortized)
      upper = totalChange(variable, true);
    std::optional<Term> negatedLower;
    if (needsLower || upper) negatedLower = totalChange(-variable, false);
    if (!negatedLower && (needsLower || (upper && isCost))) negatedLower = totalChange(-variable, true);

    if (upper && negatedLower && *upper == -*negatedLower) {
      abstraction_.add({equal(body_.primed(variable), variable + *upper)});
      if (!upper->hasCurve()) abstraction_.closedForms.add(variable, variable + *upper);
      return true;
    }
    if (upper) addUpperLaw(variable, *upper);
    if (negatedLower) addUpperLaw(-variable, *negatedLower);
    return !needsUpper || upper || isAmortized;
  }

  /// Whether one turn's change has no bound even in terms of the whole state.
  bool isBeyondState(const Term& potential) { return !piecesOf(potential, true); }

private:
  [[nodiscard]] bool hasCurves() const {
    bool found = false;
    body_.turn().guard().forEachAtom(
        [&](const Constraint& atom) { found = found || atom.term().hasCurve(); });
    return found;
  }

  [[nodiscard]] bool hasClosedForm(Symbol symbol) const {
    return symbols::isState(symbol) && symbol != symbols::cost &&
           abstraction_.closedForms.of(Term::of(symbol));
  }

  void addUpperLaw(const Term& potential, const Term& total) {
    abstraction_.add({atMost(body_.primed(potential), potential + total)});
    if (!total.hasCurve()) growth_.learn(potential, potential + total);
  }

  /// The envelope of one turn's change, if it has no gap.
  const std::optional<std::vector<envelope::Piece>>& piecesOf(const Term& potential, bool usesWholeState) {
    const auto isInput = [&](Symbol symbol) {
      return usesWholeState ? symbols::isState(symbol) && symbol != symbols::cost : hasClosedForm(symbol);
    };
    SymbolSet inputs(body_.variables().begin(), body_.variables().end());
    inputs.eraseIf(std::not_fn(isInput));
    const auto [entry, isNew] = pieces_.try_emplace({potential, std::move(inputs)});
    if (!isNew) return entry->second;
    envelope::PieceFinder finder(body_.query().solver(), body_.turn().guard(), body_.turn().change(potential),
                                 isInput);
    auto progress = finder.findAll(envelope::PieceFinder::Detail::Exact, limits::domains::mostCubes / 2, 0);
    if (progress == envelope::PieceFinder::Progress::Found)
      progress = finder.findAll(envelope::PieceFinder::Detail::Coarse, limits::domains::mostCubes, 0);
    if (progress == envelope::PieceFinder::Progress::Complete && !finder.pieces().empty())
      entry->second = envelope::essentialPieces(finder.pieces());
    return entry->second;
  }

  /// Bounds one turn's change by interval terms, those by their growth, and sums that over the turns.
  std::optional<Term> totalChange(const Term& potential, bool usesWholeState) {
    const auto& pieces = piecesOf(potential, usesWholeState);
    const auto perTurn = pieces ? fitOneTurn(*pieces, usesWholeState) : std::nullopt;
    return perTurn ? growth_.sumOf(*perTurn) : std::nullopt;
  }

  std::optional<Term> fitOneTurn(const std::vector<envelope::Piece>& pieces, bool usesWholeState) {
    const std::vector<Term> candidates = envelope::candidateArguments(pieces);
    std::vector<Term> arguments;
    std::vector<Term> inexact;
    for (const Term& candidate : candidates)
      (growth_.isExact(candidate) ? arguments : inexact).push_back(candidate);
    if (!usesWholeState)
      if (auto fitted = envelope::fitAbove(pieces, arguments)) return fitted;
    inexact.resize(std::min(inexact.size(), limits::domains::mostInexactArguments));
    if (usesWholeState) addResetArguments(inexact);
    std::erase_if(inexact, [&](const Term& argument) { return !growth_.isBounded(argument); });
    for (const Term& argument : inexact)
      if (std::ranges::count(arguments, argument) == 0) arguments.push_back(argument);
    return envelope::fitAbove(pieces, arguments);
  }

  /// A variable that is sometimes set to m stays below m + |[m,x]|, in which neither part grows.
  void addResetArguments(std::vector<Term>& arguments) const {
    for (const Term& interval : abstraction_.intervals) {
      if (interval.summands().size() != 2) continue;
      arguments.insert(arguments.end(), {interval, -interval});
      for (const Symbol symbol : interval.symbols())
        if (hasClosedForm(symbol)) arguments.insert(arguments.end(), {Term::of(symbol), -Term::of(symbol)});
    }
  }

  /// With the variables that have closed forms held at some values, the hull of the changes shows which
  /// potentials can pay for the cost. The sum of cost and potential may then be bounded in general.
  bool addAmortizedLaw() {
    Formula held;
    for (const Symbol variable : body_.variables())
      if (hasClosedForm(variable) && !body_.query().excludes(held && greater(Term::of(variable), 2)))
        held = held && greater(Term::of(variable), 2);
    const auto model = body_.query().find(held).model;
    if (!model) return false;
    for (const Symbol variable : body_.variables())
      if (hasClosedForm(variable))
        held = held && equal(Term::of(variable), model->valueOf(Term::of(variable)));
    const auto hull = hullOfChanges(
        body_, potentialsOf(body_, abstraction_, limits::domains::mostIntervalsInPotential), held);
    int tried = 0;
    for (const Term& facet : nonNegativeTerms(hull.value_or(Cube{}))) {
      const Term potential = -facet.withoutConstant();
      const Rational weight = potential.coefficient(Monomial(symbols::cost));
      const Term credit = potential - (Term::of(symbols::cost) * weight);
      if (weight <= 0 || credit.isZero() || !(credit.isNonNegative() || abstraction_.limitsLinearly(-credit)))
        continue;
      if (++tried > limits::domains::mostPotentials) break;
      if (const auto total = totalChange(potential, false)) {
        addUpperLaw(potential, *total);
        return true;
      }
    }
    return false;
  }

  LoopBody& body_;
  Abstraction& abstraction_;
  Growth growth_;
  std::map<std::pair<Term, SymbolSet>, std::optional<std::vector<envelope::Piece>>> pieces_;
};

} // namespace

void abstractSums(LoopBody& body, Abstraction& abstraction) {
  if (!abstraction.ends) return;
  Summation summation(body, abstraction);
  std::vector<Symbol> open;
  for (const auto& [target, value] : body.turn().updates()) {
    const bool accumulates = value.mentions(target) || value.mentions(symbols::isHidden);
    if (target != symbols::cost && accumulates && !body.readsData(Term::of(target)) &&
        !abstraction.closedForms.of(Term::of(target)) && !abstraction.solved.contains(target))
      open.push_back(target);
  }
  open.resize(std::min(open.size(), limits::domains::mostOtherVariables));
  // One variable's bound may be what another's needs.
  while (std::erase_if(open, [&](Symbol variable) {
           return summation.addLaws(variable) || summation.isBeyondState(Term::of(variable));
         }) > 0) {
  }
  abstraction.unbounded = {open.begin(), open.end()};
  const Term cost = Term::of(symbols::cost);
  abstraction.boundsCost = abstraction.closedForms.of(cost) || abstraction.solved.contains(symbols::cost) ||
                           summation.addLaws(symbols::cost) || abstraction.limitsThroughSolved(cost);
  abstraction.hasCostGap = !abstraction.boundsCost && !summation.isBeyondState(cost);
}

} // namespace tickbound::summary
