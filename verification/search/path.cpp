#include "verification/search/path.h"
#include "analyzer/smt/nonlinear.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

namespace tickbound::verification::search {
namespace {

Range product(const Range& a, const Range& b) {
  const auto [low, high] = std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
  return {low, high};
}

SymbolSet symbolsOf(const BitwiseFact& fact) {
  SymbolSet symbols{fact.result};
  fact.left.collectSymbols(symbols);
  fact.right.collectSymbols(symbols);
  return symbols;
}

} // namespace

Term Path::add(const Range& range, Rational example, bool isChoice) {
  unknowns_.push_back({range, std::move(example), isChoice});
  return Term::of(static_cast<Symbol>(unknowns_.size() - 1));
}

Term Path::choose(const Range& range) {
  return add(range, std::clamp(Rational(), range.low, range.high), true);
}

std::pair<Term, Term> Path::divide(const Term& dividend, const Term& divisor) {
  const Range above = boundsOf(dividend);
  Range below = boundsOf(divisor);
  below.low = std::max(below.low, Rational(1));
  const Range quotients{std::min(above.low / below.low, above.low / below.high).floor(),
                        std::max(above.high / below.low, above.high / below.high).floor()};
  if (quotients.low == quotients.high) return {quotients.low, dividend - divisor * quotients.low};
  for (const auto& known : divisions_)
    if (known->dividend == dividend && known->divisor == divisor)
      return {resolved(known->quotient), resolved(known->remainder)};
  const Term quotient = add(quotients, (exampleOf(dividend) / exampleOf(divisor)).floor(), false);
  const Term remainder = add({0, below.high - 1}, exampleOf(dividend - divisor * quotient), false);
  addFact(Constraint::zero(divisor * quotient + remainder - dividend), true);
  if (!divisor.isConstant()) addFact(Constraint::positive(divisor - remainder), true);
  divisions_.push_back(std::make_shared<Division>(Division{dividend, divisor, quotient, remainder}));
  return {quotient, remainder};
}

Term Path::combineBits(BitwiseOp op, const Term& left, const Term& right) {
  for (const auto& known : bitwise_)
    if (known->op == op && std::minmax(known->left, known->right) == std::minmax(left, right))
      return resolved(Term::of(known->result));
  const Range a = boundsOf(left);
  const Range b = boundsOf(right);
  const Rational size = Rational(2).pow(std::max({a.high, b.high, -a.low - 1, -b.low - 1}).bitLength());
  Range range{a.low < 0 || b.low < 0 ? -size : 0, size - 1};
  for (const Range& operand : {a, b})
    if (op == BitwiseOp::And && operand.low >= 0) range = {0, std::min(range.high, operand.high)};
  bitwise_.push_back(
      std::make_shared<BitwiseFact>(BitwiseFact{op, static_cast<Symbol>(unknowns_.size()), left, right}));
  return add(range, Rational::bitwise(op, exampleOf(left), exampleOf(right)), false);
}

Term Path::resolved(const Term& term) const {
  const auto isFixed = [this](Symbol symbol) {
    return unknowns_[symbol].range.low == unknowns_[symbol].range.high;
  };
  if (term.isConstant() || !term.mentions(isFixed)) return term;
  return term.substitute([&](Symbol symbol) {
    return isFixed(symbol) ? std::optional<Term>(unknowns_[symbol].range.low) : std::nullopt;
  });
}

Range Path::boundsOf(const Term& term) const {
  Range sum{term.constant(), term.constant()};
  for (const auto& [monomial, coefficient] : term.summands()) {
    Range part{coefficient, coefficient};
    for (const Monomial& factor : monomial.factors()) part = product(part, unknowns_[factor.symbol()].range);
    sum = {sum.low + part.low, sum.high + part.high};
  }
  return sum;
}

std::optional<bool> Path::truthOf(const Constraint& condition) const {
  const auto [low, high] = boundsOf(condition.term());
  if (high < 0 || (condition.isEquation() && low > 0)) return false;
  if (low >= 0 && (!condition.isEquation() || high.isZero())) return true;
  for (const auto& fact : facts_)
    if (fact->condition == condition) return fact->holds;
  return std::nullopt;
}

Rational Path::exampleOf(const Term& term) const {
  return term.evaluate([this](Symbol symbol) { return unknowns_[symbol].example; });
}

std::vector<Rational> Path::choices() const {
  std::vector<Rational> values;
  for (const Unknown& unknown : unknowns_)
    if (unknown.isChoice) values.push_back(unknown.example);
  return values;
}

void Path::addFact(const Constraint& condition, bool holds) {
  facts_.push_back(std::make_shared<Fact>(Fact{condition, holds, condition.term().symbols()}));
}

bool Path::narrow(const Constraint& condition, bool holds) {
  const Term& term = condition.term();
  if (!term.isAffine() || term.summands().size() != 1) return false;
  const auto& [monomial, sign] = term.summands().front();
  auto& [low, high] = unknowns_[monomial.symbol()].range;
  const Rational root = -term.constant() / sign;
  if (condition.isEquation() && holds)
    low = high = root;
  else if (condition.isEquation() && root != low && root != high)
    return false;
  else if (condition.isEquation() ? root == low : (sign > 0) == holds)
    low = holds ? root : root + 1;
  else
    high = holds ? root : root - 1;
  return true;
}

void Path::restrict(const Constraint& condition, bool holds) {
  if (condition.holdsFor(exampleOf(condition.term())) != holds) condition.term().collectSymbols(unsettled_);
  if (!narrow(condition, holds)) addFact(condition, holds);
}

bool Path::isMet(const Fact& fact) const {
  return fact.condition.holdsFor(exampleOf(fact.condition.term())) == fact.holds;
}

bool Path::mendByHand(Symbol symbol) {
  if (std::ranges::any_of(bitwise_, [&](const auto& fact) { return symbolsOf(*fact).contains(symbol); }))
    return false;
  Unknown& unknown = unknowns_[symbol];
  const Rational original = unknown.example;
  const auto isContent = [&](const auto& fact) { return !fact->symbols.contains(symbol) || isMet(*fact); };
  for (const int step : {0, 1, -1}) {
    unknown.example = std::clamp(original + step, unknown.range.low, unknown.range.high);
    if (std::ranges::all_of(facts_, isContent)) return true;
  }
  unknown.example = original;
  return false;
}

Formula Path::factsAround(SymbolSet& symbols, std::vector<BitwiseFact>& bitwise) const {
  std::vector<Formula> parts;
  std::set<const void*> taken;
  const auto takes = [&](const void* fact, const SymbolSet& linked) {
    if (std::ranges::none_of(linked, [&](Symbol one) { return symbols.contains(one); }) ||
        !taken.insert(fact).second)
      return false;
    symbols.insert(linked.begin(), linked.end());
    return true;
  };
  for (std::size_t known = 0; std::exchange(known, symbols.size()) != symbols.size();) {
    for (const auto& fact : facts_ | std::views::reverse)
      if (takes(fact.get(), fact->symbols))
        parts.push_back(fact->holds ? Formula(fact->condition) : !Formula(fact->condition));
    for (const auto& fact : bitwise_ | std::views::reverse)
      if (takes(fact.get(), symbolsOf(*fact))) bitwise.push_back(*fact);
  }
  for (const Symbol symbol : symbols) {
    const auto& [low, high] = unknowns_[symbol].range;
    parts.push_back(atLeast(Term::of(symbol), low) && atMost(Term::of(symbol), high));
  }
  return Formula::all(parts);
}

unsigned Path::widthFor(const Formula& formula, const std::vector<BitwiseFact>& bitwise) const {
  Rational largest;
  const auto cover = [&](const Term& term) {
    Rational size = term.constant().abs();
    for (const auto& [monomial, coefficient] : term.summands()) {
      const Range part = boundsOf(Term(monomial, coefficient));
      size += std::max(-part.low, part.high);
    }
    largest = std::max(largest, size);
  };
  formula.forEachAtom([&](const Constraint& atom) { cover(atom.term()); });
  for (const BitwiseFact& fact : bitwise) {
    cover(fact.left);
    cover(fact.right);
  }
  return largest.bitLength() + 1;
}

Formula Path::choicesWithin(const SymbolSet& symbols, int limit) const {
  std::vector<Formula> limits;
  for (const Symbol symbol : symbols)
    if (unknowns_[symbol].isChoice)
      limits.push_back(atLeast(Term::of(symbol), -limit) && atMost(Term::of(symbol), limit));
  return Formula::all(limits);
}

Path::Feasibility Path::settle(Solver& solver) {
  SymbolSet symbols = std::exchange(unsettled_, {});
  if (symbols.empty() || std::ranges::any_of(symbols, [this](Symbol symbol) { return mendByHand(symbol); }))
    return Feasibility::Possible;
  std::vector<BitwiseFact> bitwise;
  const Formula facts = factsAround(symbols, bitwise);
  const auto find = [&](const Formula& formula) {
    return bitwise.empty() ? findExact(solver, formula)
                           : solver.findWithBits(formula, bitwise, widthFor(formula, bitwise));
  };
  SatResult search = find(facts);
  if (search.provedNone) return Feasibility::Impossible;
  // A model with small choices may be found where the whole search gives up.
  for (const int limit : {16, 1024})
    if (!search.model) search = find(facts && choicesWithin(symbols, limit));
  if (!search.model) return Feasibility::Undecided;
  for (const Symbol symbol : symbols) unknowns_[symbol].example = search.model->valueOf(Monomial(symbol));
  return Feasibility::Possible;
}

void Path::shrinkExample(Solver& solver) {
  int triesLeft = limits::execution::mostChoicesShrunk;
  for (Symbol symbol = 0; symbol < unknowns_.size(); ++symbol)
    for (const int limit : {8, 128, 65536}) {
      const Unknown& unknown = unknowns_[symbol];
      if (!unknown.isChoice || unknown.example.abs() <= limit) break;
      const Range near{std::max<Rational>(unknown.range.low, -limit),
                       std::min<Rational>(unknown.range.high, limit)};
      if (near.low > near.high) continue;
      if (triesLeft-- == 0) return;
      Path nearer = *this;
      nearer.unknowns_[symbol].range = near;
      nearer.unsettled_ = {symbol};
      if (nearer.settle(solver) == Feasibility::Possible) *this = std::move(nearer);
    }
}

} // namespace tickbound::verification::search
