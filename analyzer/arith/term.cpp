#include "analyzer/arith/term.h"

#include <algorithm>

namespace tickbound::inline arith {
namespace {

/// Nothing if the monomial stays as it is.
std::optional<Term> substituteIn(const Monomial& monomial, const Substitution& substitution) {
  if (monomial.isSymbol()) return substitution(monomial.symbol());
  if (monomial.kind() == Monomial::Kind::Product) {
    Term product = 1;
    for (const Monomial& factor : monomial.factors())
      product = product * substituteIn(factor, substitution).value_or(Term(factor));
    return product;
  }
  const Term argument = monomial.argument().substitute(substitution);
  if (argument == monomial.argument()) return std::nullopt;
  if (monomial.kind() == Monomial::Kind::PositivePart) return Term::positivePart(argument);
  if (monomial.kind() == Monomial::Kind::Floor) return Term::floor(argument);
  return Term::curved(monomial.curve(), argument);
}

/// Replaces the monomials for which `image` gives a term.
Term mapped(const Term& term, const auto& image) {
  const std::span<const Summand> summands = term.summands();
  Term::Parts parts;
  Rational constant = term.constant();
  bool isChanged = false;
  for (std::size_t index = 0; index < summands.size(); ++index) {
    const auto& [monomial, coefficient] = summands[index];
    const std::optional<Term> replacement = image(monomial);
    if (!replacement) {
      if (isChanged) parts.push_back(summands[index]);
      continue;
    }
    if (summands.size() == 1) return Term(constant).plusMultiple(*replacement, coefficient);
    if (!std::exchange(isChanged, true))
      for (const Summand& earlier : summands.first(index)) parts.push_back(earlier);
    constant = constant.plusProduct(coefficient, replacement->constant());
    for (const Summand& part : replacement->summands())
      parts.push_back({part.monomial, part.coefficient * coefficient});
  }
  return isChanged ? Term::sumOf(std::move(parts), std::move(constant)) : term;
}

Rational valueOfMonomial(const Monomial& monomial, const std::function<Rational(Symbol)>& valueOf) {
  switch (monomial.kind()) {
  case Monomial::Kind::Plain: return valueOf(monomial.symbol());
  case Monomial::Kind::PositivePart: return std::max(Rational(), monomial.argument().evaluate(valueOf));
  case Monomial::Kind::Floor: return monomial.argument().evaluate(valueOf).floor();
  case Monomial::Kind::Curved: return monomial.curve().roughlyAt(monomial.argument().evaluate(valueOf));
  case Monomial::Kind::Product: break;
  }
  Rational product = 1;
  for (const Monomial& factor : monomial.factors()) product *= valueOfMonomial(factor, valueOf);
  return product;
}

} // namespace

Term::Term(Monomial monomial, Rational coefficient) {
  if (coefficient.isZero()) return;
  summands_ = Summands(1);
  summands_.append(std::move(monomial), std::move(coefficient));
}

Term Term::of(Symbol symbol) {
  Term term(Summands(1), {});
  term.summands_.append(Monomial(symbol), 1);
  return term;
}

Term Term::positivePart(const Term& argument) {
  if (argument.isNonNegative()) return argument;
  if ((-argument).isNonNegative()) return {};
  const Rational scale = Rational::gcd(argument.content(), argument.constant_);
  return Term(Monomial(Monomial::Kind::PositivePart, argument / scale), scale);
}

Term Term::floor(const Term& argument) {
  Term whole(Summands(argument.summands().size()), argument.constant_.floor());
  for (const Summand& summand : argument.summands())
    if (summand.coefficient.isInteger()) whole.summands_.append(summand);
  Term rest = argument - whole;
  return rest.isConstant() ? whole : whole + Term(Monomial(Monomial::Kind::Floor, std::move(rest)));
}

Term Term::curved(const Curve& curve, const Term& argument) {
  if (auto value = argument.isConstant() ? curve.at(argument.constant_) : std::nullopt) return *value;
  // Every curve is flat below 0.
  if (const auto parts = argument.summands(); parts.size() == 1 && argument.constant_.isZero() &&
                                              parts[0].coefficient > 0 &&
                                              parts[0].monomial.kind() == Monomial::Kind::PositivePart)
    return curved(curve, parts[0].monomial.argument() * parts[0].coefficient);
  return Term(Monomial(Monomial::Kind::Curved, argument, curve));
}

bool Term::hasCurve() const {
  return std::ranges::any_of(summands(), &Monomial::hasCurve, &Summand::monomial);
}

const Summand* Term::find(const Monomial& monomial) const {
  // Equality is decided by a word or a hash, so a short scan beats a search by order.
  constexpr std::size_t mostScanned = 8;
  std::span<const Summand> rest = summands();
  while (rest.size() > mostScanned) {
    const std::size_t half = rest.size() / 2;
    rest = monomial < rest[half].monomial ? rest.first(half) : rest.subspan(half);
  }
  for (const Summand& summand : rest)
    if (summand.monomial == monomial) return &summand;
  return nullptr;
}

bool Term::isNonNegative() const {
  return constant_.sign() >= 0 && std::ranges::all_of(summands(), [](const Summand& summand) {
           return summand.coefficient.sign() > 0 && summand.monomial.isNonNegative();
         });
}

unsigned Term::degree() const {
  unsigned highest = 0;
  for (const Summand& summand : summands()) highest = std::max(highest, summand.monomial.degree());
  return highest;
}

Rational Term::content() const {
  // Most terms have whole coefficients, and a unit among them.
  bool hasUnit = false;
  bool isWhole = true;
  for (const auto& [monomial, coefficient] : summands()) {
    hasUnit = hasUnit || coefficient == 1 || coefficient == -1;
    isWhole = isWhole && coefficient.isInteger();
  }
  if (hasUnit && isWhole) return 1;
  Rational divisor;
  for (const auto& [monomial, coefficient] : summands())
    if (divisor != 1 || !coefficient.isInteger())
      divisor = divisor.isZero() ? coefficient.abs() : Rational::gcd(divisor, coefficient);
  return divisor.isZero() ? Rational(1) : divisor;
}

std::size_t Term::hash() const {
  std::size_t hash = constant_.hash();
  for (const Summand& summand : summands())
    hash = mixHashes(mixHashes(hash, summand.monomial.hash()), summand.coefficient.hash());
  return hash;
}

void Term::collectSymbols(SymbolSet& into) const {
  std::ignore = mentions([&into](Symbol symbol) {
    into.insert(symbol);
    return false;
  });
}

SymbolSet Term::symbols() const {
  SymbolSet found;
  collectSymbols(found);
  return found;
}

Term Term::collected(std::span<Summand> summands, Rational constant) {
  if (!std::ranges::is_sorted(summands, {}, &Summand::monomial))
    std::ranges::sort(summands, {}, &Summand::monomial);
  Term result(Summands(summands.size()), std::move(constant));
  for (auto next = summands.begin(); next != summands.end();) {
    Summand& first = *next;
    for (++next; next != summands.end() && next->monomial == first.monomial; ++next)
      first.coefficient += next->coefficient;
    if (!first.coefficient.isZero()) result.summands_.append(std::move(first));
  }
  return result;
}

Term Term::mapMonomials(const std::function<Term(const Monomial&)>& image) const {
  return mapped(*this, image);
}

Term Term::mapFactors(const std::function<Term(const Monomial&)>& image) const {
  return mapMonomials([&](const Monomial& monomial) {
    Term product = 1;
    for (const Monomial& factor : monomial.factors()) product = product * image(factor);
    return product;
  });
}

Term Term::substitute(const Substitution& substitution) const {
  return mapped(*this, [&](const Monomial& monomial) { return substituteIn(monomial, substitution); });
}

Term Term::substitute(Symbol symbol, const Term& replacement) const {
  if (!mentions(symbol)) return *this;
  return substitute(
      [&](Symbol other) { return other == symbol ? std::optional(replacement) : std::nullopt; });
}

Rational Term::evaluate(const std::function<Rational(Symbol)>& valueOf) const {
  Rational sum = constant_;
  for (const auto& [monomial, coefficient] : summands())
    sum = sum.plusProduct(coefficient, valueOfMonomial(monomial, valueOf));
  return sum;
}

std::string Term::toString(const SymbolNames& names) const {
  std::string text;
  const auto appendSign = [&text](const Rational& value) {
    if (value.sign() < 0)
      text += text.empty() ? "-" : " - ";
    else if (!text.empty())
      text += " + ";
  };
  for (const auto& [monomial, coefficient] : summands()) {
    appendSign(coefficient);
    if (coefficient.abs() != 1) text += coefficient.abs().toString() + "*";
    text += monomial.toString(names);
  }
  if (text.empty() || !constant_.isZero()) {
    appendSign(constant_);
    text += constant_.abs().toString();
  }
  return text;
}

Term Term::scaled(const Rational& factor) const {
  if (factor == 1) return *this;
  if (factor.isZero() || isConstant()) return constant_ * factor;
  Term result(Summands(summands().size()), constant_ * factor);
  for (const auto& [monomial, coefficient] : summands())
    result.summands_.append(monomial, coefficient * factor);
  return result;
}

Term Term::plusMultiple(const Term& other, const Rational& factor) const {
  Rational constant = other.constant_.isZero() ? constant_ : constant_.plusProduct(other.constant_, factor);
  if (factor.isZero() || other.isConstant()) return withConstant(std::move(constant));
  if (isConstant()) return other.scaled(factor).withConstant(std::move(constant));
  const std::span<const Summand> own = summands();
  Term result(Summands(own.size() + other.summands().size()), std::move(constant));
  auto mine = own.begin();
  for (const auto& [monomial, coefficient] : other.summands()) {
    while (mine != own.end() && mine->monomial < monomial) result.summands_.append(*mine++);
    if (mine == own.end() || mine->monomial != monomial)
      result.summands_.append(monomial, coefficient * factor);
    else if (Rational sum = (mine++)->coefficient.plusProduct(coefficient, factor); !sum.isZero())
      result.summands_.append(monomial, std::move(sum));
  }
  while (mine != own.end()) result.summands_.append(*mine++);
  return result;
}

Term Term::coefficientwiseMaximum(const Term& other) const {
  Rational constant = std::max(constant_, other.constant_);
  if (summands_.isSharedWith(other.summands_)) return withConstant(std::move(constant));
  const std::span<const Summand> own = summands();
  Term result(Summands(own.size() + other.summands().size()), std::move(constant));
  const auto addAlone = [&](const Summand& summand) {
    if (summand.coefficient.sign() > 0) result.summands_.append(summand);
  };
  auto mine = own.begin();
  for (const Summand& theirs : other.summands()) {
    while (mine != own.end() && mine->monomial < theirs.monomial) addAlone(*mine++);
    if (mine != own.end() && mine->monomial == theirs.monomial)
      result.summands_.append(theirs.monomial, std::max((mine++)->coefficient, theirs.coefficient));
    else
      addAlone(theirs);
  }
  while (mine != own.end()) addAlone(*mine++);
  return result;
}

bool Term::isParallelTo(const Term& other) const {
  return summands_.isSharedWith(other.summands_) || std::ranges::equal(summands(), other.summands());
}

bool Term::isOppositeTo(const Term& other) const {
  return std::ranges::equal(summands(), other.summands(), [](const Summand& a, const Summand& b) {
    return a.monomial == b.monomial && a.coefficient == -b.coefficient;
  });
}

std::strong_ordering operator<=>(const Term& a, const Term& b) {
  if (!a.summands_.isSharedWith(b.summands_))
    if (const auto order = std::lexicographical_compare_three_way(a.summands().begin(), a.summands().end(),
                                                                  b.summands().begin(), b.summands().end());
        order != 0)
      return order;
  return a.constant_ <=> b.constant_;
}

Term operator*(const Term& a, const Term& b) {
  if (a.isConstant()) return b.scaled(a.constant_);
  if (b.isConstant()) return a.scaled(b.constant_);
  std::vector<Summand> products;
  products.reserve(a.summands().size() * b.summands().size());
  for (const Summand& left : a.summands())
    for (const Summand& right : b.summands())
      products.push_back({left.monomial * right.monomial, left.coefficient * right.coefficient});
  return Term::sumOf(std::move(products), -(a.constant_ * b.constant_))
      .plusMultiple(a, b.constant_)
      .plusMultiple(b, a.constant_);
}

} // namespace tickbound::inline arith
