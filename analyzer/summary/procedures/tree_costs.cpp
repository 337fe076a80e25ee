#include "analyzer/summary/procedures/tree_costs.h"
#include "analyzer/envelope/basis.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/envelope/piece_finder.h"
#include "analyzer/smt/template_polyhedron.h"
#include "analyzer/summary/iteration/factors.h"
#include "analyzer/summary/procedures/tree_ranking.h"
#include "analyzer/summary/procedures/tree_sums.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::summary {
namespace {

/// Names a node's size while its cost is fitted.
constexpr Symbol sizeName = symbols::gauge(3);
/// Names its rank while the drops of its children are counted.
constexpr Symbol rankName = sizeName;
constexpr Symbol sumOfSizes = symbols::gauge(1);
constexpr Symbol sumOfDirections = symbols::gauge(2);

Term reading(const Transition& paths, Symbol gauge) { return paths.change(Term::of(gauge)); }

class TreeBounds {
public:
  TreeBounds(Solver& solver, CallTree& tree, const Transition& toChild, Ranking ranking)
      : solver_(solver), tree_(tree), toChild_(toChild), ranking_(std::move(ranking)),
        steps_(solver, toChild.guard() && ranking_.region),
        isLarge_(ranking_.region && atLeast(ranking_.term, 0)) {
    findShrinking();
    // The largest offset gives the fewest levels, but the children's sizes may then add up to more.
    for (const Rational& least : {shape_.least, Rational(1), shape_.least}) {
      if (shape_.share || size_ == ranking_.term + least) break;
      size_ = ranking_.term + (shape_.least = least);
      node_ = tree.node({Term::positivePart(size_), ranking_.term.withoutConstant()});
      findShare();
    }
    if (!shape_.factor && !shape_.share) countDrops();
  }

  /// Each node costs what a small one may, and a large one the rest of its own cost and of its children's.
  std::optional<Term> upper() {
    const auto own = bound(isLarge_, node_.prefixes.costChange(), true);
    const auto children =
        own ? bound(isLarge_, reading(node_.prefixes, CallTree::children), true) : std::nullopt;
    const auto small =
        children ? bound(ranking_.region && !isLarge_, node_.prefixes.costChange(), false) : std::nullopt;
    if (!small) return std::nullopt;
    shape_.children = envelope::aboveBoth(1, *children).substitute(sizeName, size_);
    if (shape_.children.isConstant()) shape_.children = shape_.children.constant().floor();
    if (shape_.children.isConstant()) shape_.drops = mostDrops(shape_.children.constant());
    const Term excess = envelope::aboveBoth(
        0,
        *own + (*small *
                ((shape_.children.isConstant() ? shape_.children : envelope::aboveBoth(1, *children)) - 1)));
    Term total = *small + (sumOverTree(shape_, size_, 0) * excess.constant());
    for (const auto& [monomial, coefficient] : excess.summands()) {
      unsigned power = 0;
      const Term atRoot = Term(monomial, coefficient).mapFactors([&](const Monomial& factor) {
        if (Term(factor) != Term::positivePart(Term::of(sizeName)))
          return Term(factor).substitute(sizeName, size_);
        ++power;
        return Term(1);
      });
      total += atRoot * sumOverTree(shape_, size_, power);
    }
    return total;
  }

  /// Both come from the levels that have large nodes alone. No node may release.
  std::vector<Term> lower() {
    const Budget::Share share(solver_.budget(), limits::recursion::tree);
    const auto levels = fullLevels();
    const Term charge = node_.returning.costChange();
    Query large(solver_, node_.returning.guard() && isLarge_);
    if (!levels || !large.find().model) return {};
    std::vector<Term> bounds;
    const std::vector<Interval> least =
        intervalsOf(large, {charge, reading(node_.returning, CallTree::children)});
    if (const Rational children = least[1].low.value_or(0); children >= 1) {
      Query small(solver_, node_.returning.guard() && ranking_.region && !isLarge_);
      const Rational leaf = std::max(intervalsOf(small, {charge}).front().low.value_or(0), Rational());
      const auto add = [&](const Term& nodes, const Rational& each) {
        bounds.push_back((nodes * (std::max(least[0].low.value_or(0), Rational()) + (leaf * (each - 1)))) +
                         leaf);
      };
      const Drops drops = fewestDrops();
      Rational counted;
      for (const auto& [drop, count] : drops) counted += count;
      if (const Rational base = drops.size() > 1 ? growthOf(drops).low : 1; base > 1)
        add((Term::curved(Curve::exponential(base), ranking_.term + 1) - 1) / (counted - 1), counted);
      else
        add(nodesOfFullTree(children, *levels), children);
    }
    const Term direction = ranking_.term.withoutConstant();
    if (shape_.factor && large.entails(atLeast(direction, 1) && atLeast(charge, direction) &&
                                       atLeast(reading(node_.returning, sumOfDirections), direction))) {
      const auto rate =
          largestFactor(large, [&](const Rational& by) { return atLeast(charge, direction * by); });
      bounds.push_back(Term::positivePart(direction) * *levels * rate.value_or(1));
    }
    return bounds;
  }

private:
  void findShrinking() {
    const Term next = toChild_.after(ranking_.term);
    shape_.drop = std::max(intervalsOf(steps_, {ranking_.term - next}).front().low.value_or(1), Rational(1));
    Query toLarge(solver_, steps_.formula() && atLeast(next, 0));
    // Among few sizes, every step is also a factor.
    if (steps_.excludes(greater(ranking_.term, 64))) return;
    const auto shrinking = shrinkingOf(toLarge, ranking_.term, next);
    if (!shrinking || shrinking->offset < 1) return;
    shape_.factor = shrinking->factor;
    shape_.least = shrinking->offset;
  }

  void findShare() {
    const Budget::Share share(solver_.budget(), limits::recursion::tree);
    Query large(solver_, node_.prefixes.guard() && isLarge_);
    const Term sum = reading(node_.prefixes, sumOfSizes);
    if (!large.entails(atMost(sum, size_))) return;
    const auto factor = largestFactor(large, [&](const Rational& by) { return atMost(sum * by, size_); });
    shape_.share = Rational(1) / factor.value_or(1);
    if (large.entails(less(sum, size_))) shape_.loss = 1;
  }

  /// Where children differ in their drops, counts those that drop by no more than each amount.
  void countDrops() {
    const Budget::Share share(solver_.budget(), limits::recursion::tree);
    const Term drop = ranking_.term - toChild_.after(ranking_.term);
    if (shape_.drop > limits::recursion::mostDrops * 4 || steps_.entails(atMost(drop, shape_.drop))) return;
    const Formula isNamed = isLarge_ && equal(Term::of(rankName), ranking_.term);
    const auto first = static_cast<unsigned>(shape_.drop.toLong().value_or(1));
    for (unsigned most = first; most < first + limits::recursion::mostDrops; ++most) {
      // At a child's start, the ranking term is the child's rank.
      const Term spare = ranking_.term - Term::of(rankName) + Rational(most);
      const CallTree::Node node = tree_.node({Term::positivePart(spare + 1) - Term::positivePart(spare)});
      const auto countIn = [&](const Transition& paths) {
        Query large(solver_, paths.guard() && isNamed);
        return large.find().model ? intervalsOf(large, {reading(paths, symbols::gauge(1))}).front()
                                  : Interval();
      };
      counts_[most] = {countIn(node.returning).low, countIn(node.prefixes).high};
      if (steps_.entails(atMost(drop, Rational(most)))) break;
    }
  }

  /// Children that no count covers drop by one more than the last.
  [[nodiscard]] Drops mostDrops(const Rational& children) const {
    Drops drops;
    Rational counted;
    for (const auto& [drop, count] : counts_)
      if (const Rational most = std::min(count.high.value_or(children), children); most > counted) {
        drops[drop] = most - counted;
        counted = most;
      }
    if (!counts_.empty() && counted < children) drops[counts_.rbegin()->first + 1] = children - counted;
    return drops;
  }

  /// The children that every node is sure to have.
  [[nodiscard]] Drops fewestDrops() const {
    Drops drops;
    Rational counted;
    for (const auto& [drop, count] : counts_)
      if (const Rational least = count.low.value_or(0); least > counted) {
        drops[drop] = least - counted;
        counted = least;
      }
    return drops;
  }

  /// How many levels, from the root down, have no small node.
  std::optional<Term> fullLevels() {
    const Term& rank = ranking_.term;
    const Term next = toChild_.after(rank);
    if (!shape_.factor) {
      const auto drop = intervalsOf(steps_, {rank - next}).front().high;
      return drop && *drop >= 1 ? std::optional(Term::floor((rank + *drop) / *drop)) : std::nullopt;
    }
    const auto offset = offsetsOf(steps_, rank, next, *shape_.factor).high;
    if (!offset) return std::nullopt;
    const Rational whole = std::max(offset->ceil(), Rational(2));
    return Term::curved(Curve::logarithm(*shape_.factor), (rank + whole) / (whole - 1));
  }

  [[nodiscard]] bool neverRises(const Term& argument) {
    const Term value = argument.substitute(sizeName, size_);
    return steps_.entails(atMost(toChild_.after(value), value) || atMost(toChild_.after(value), 0));
  }

  /// A bound on the target in one node, over its size and over factors that no child has larger. It is not
  /// negative.
  std::optional<Term> bound(const Formula& region, const Term& target, bool usesSize) {
    const Budget::Share share(solver_.budget(), limits::recursion::tree);
    // The size takes the place of one of the symbols that it is made of.
    const auto parts = size_.summands();
    const auto replaced = std::ranges::find_if(
        parts, [&](const Summand& part) { return toChild_.updates().contains(part.monomial.symbol()); });
    const auto isInput = [&](Symbol symbol) {
      return symbol == sizeName ? usesSize
                                : symbols::isState(symbol) && !symbols::isGauge(symbol) &&
                                      (replaced == parts.end() || symbol != replaced->monomial.symbol());
    };
    envelope::PieceFinder finder(
        solver_, node_.prefixes.guard() && region && equal(Term::of(sizeName), size_), target, isInput);
    if (finder.findAll(envelope::PieceFinder::Detail::Coarse, limits::recursion::mostCubes, 0) !=
        envelope::PieceFinder::Progress::Complete)
      return std::nullopt;
    if (finder.pieces().empty()) return 0;
    const std::vector<envelope::Piece> pieces = envelope::essentialPieces(finder.pieces());
    std::vector<Term> arguments = envelope::candidateArguments(pieces);
    std::erase_if(arguments, [](const Term& argument) { return argument.mentions(sizeName); });
    arguments.resize(std::min(arguments.size(), limits::recursion::mostOtherArguments));
    std::erase_if(arguments, [this](const Term& argument) { return !neverRises(argument); });
    if (usesSize) arguments.insert(arguments.begin(), Term::of(sizeName));
    const auto fitted = envelope::fitAbove(pieces, arguments);
    if (!fitted) return std::nullopt;
    Term positive = envelope::aboveBoth(0, *fitted);
    for (const Summand& summand : positive.summands())
      for (const Monomial& factor : summand.monomial.factors())
        if (factor.hasCurve() && !neverRises(factor.argument())) return std::nullopt;
    return positive;
  }

  Solver& solver_;
  CallTree& tree_;
  const Transition& toChild_;
  Ranking ranking_;
  Query steps_;
  Formula isLarge_;
  TreeShape shape_;
  /// At least `shape_.least` just at the large nodes.
  Term size_;
  CallTree::Node node_;
  /// By a drop, how many children of a large node drop by no more.
  std::map<unsigned, Interval> counts_;
};

/// Whether no node costs anything below a root that meets the condition.
bool isFreeWithin(Solver& solver, const CallTree::Node& node, const Formula& region) {
  return Query(solver, node.toChild.guard() && region).entails(node.toChild.after(region)) &&
         Query(solver, node.prefixes.guard() && region).entails(atMost(node.prefixes.costChange(), 0));
}

} // namespace

TreeCosts costsOfTree(Solver& solver, CallTree& tree, bool mayRelease) {
  const CallTree::Node node = tree.node({});
  std::optional<Budget::Share> share(std::in_place, solver.budget(), limits::recursion::tree);
  const std::optional<Ranking> ranking = findRanking(solver, node.toChild);
  if (!ranking) return {};
  TreeCosts costs;
  if (!ranking->region.isTrue() && isFreeWithin(solver, node, !ranking->region))
    costs.upper.push_back({!ranking->region, 0});
  share.reset();
  TreeBounds bounds(solver, tree, node.toChild, *ranking);
  if (const auto most = bounds.upper()) costs.upper.push_back({ranking->region, *most});
  if (!mayRelease)
    for (const Term& least : bounds.lower()) costs.lower.push_back({ranking->region, least});
  return costs;
}

} // namespace tickbound::summary
