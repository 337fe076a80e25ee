#include "analyzer/arith/term.h"

#include <algorithm>
#include <array>
#include <iterator>

namespace tickbound {
namespace {

std::size_t mix(std::size_t seed, std::size_t value) {
  const std::size_t product = (seed ^ value) * 0x9e3779b97f4a7c15UL;
  return (product ^ (product >> 29U)) + 1;
}

Term substituteIn(const Monomial& monomial, const Substitution& substitution) {
  switch (monomial.kind()) {
  case Monomial::Kind::Plain: return substitution(monomial.symbol()).value_or(Term(monomial));
  case Monomial::Kind::PositivePart: return Term::positivePart(monomial.argument().substitute(substitution));
  case Monomial::Kind::Floor: return Term::floor(monomial.argument().substitute(substitution));
  case Monomial::Kind::Curved:
    return Term::curved(monomial.curve(), monomial.argument().substitute(substitution));
  case Monomial::Kind::Product: break;
  }
  Term product = 1;
  for (const Monomial& factor : monomial.factors()) product = product * substituteIn(factor, substitution);
  return product;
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

std::string print(const Monomial& monomial, const SymbolNames& names) {
  switch (monomial.kind()) {
  case Monomial::Kind::Plain:
    return names ? names(monomial.symbol()) : "s" + std::to_string(monomial.symbol());
  case Monomial::Kind::PositivePart: return "max(0, " + monomial.argument().toString(names) + ")";
  case Monomial::Kind::Floor: return "floor(" + monomial.argument().toString(names) + ")";
  case Monomial::Kind::Curved: {
    constexpr std::array shapes{"log", "root", "power", "exp"};
    const auto& [shape, parameter] = monomial.curve();
    return shapes.at(static_cast<std::size_t>(shape)) + ("[" + parameter.toString()) + "](" +
           monomial.argument().toString(names) + ")";
  }
  case Monomial::Kind::Product: break;
  }
  std::string text;
  for (const Monomial& factor : monomial.factors()) text += (text.empty() ? "" : "*") + print(factor, names);
  return text;
}

} // namespace

struct Monomial::Compound {
  Term argument;
  std::vector<Monomial> factors;
  std::size_t hash;
  unsigned degree;
  Curve curve;
};

Monomial::Monomial(Kind kind, Term argument, Curve curve) : kind_(kind) {
  const bool isCurved = kind == Kind::Curved;
  std::size_t hash = mix(static_cast<std::size_t>(kind), argument.hash());
  if (isCurved) hash = mix(mix(hash, static_cast<std::size_t>(curve.shape)), curve.parameter.hash());
  const unsigned degree = isCurved ? 1 : argument.degree();
  compound_ = std::make_shared<Compound>(Compound{std::move(argument), {}, hash, degree, std::move(curve)});
}

Monomial::Monomial(std::vector<Monomial> factors) : kind_(Kind::Product) {
  std::size_t hash = 0;
  unsigned degree = 0;
  for (const Monomial& factor : factors) {
    hash = mix(hash, factor.hash());
    degree += factor.degree();
  }
  compound_ = std::make_shared<Compound>(Compound{{}, std::move(factors), hash, degree, {}});
}

const Term& Monomial::argument() const { return compound_->argument; }
const Curve& Monomial::curve() const { return compound_->curve; }
unsigned Monomial::degree() const { return compound_ ? compound_->degree : 1; }
std::size_t Monomial::hash() const { return compound_ ? compound_->hash : mix(7, symbol_); }

std::vector<Monomial> Monomial::factors() const {
  return kind_ == Kind::Product ? compound_->factors : std::vector{*this};
}

bool Monomial::hasCurve() const {
  // Curves sort last among the factors.
  return (kind_ == Kind::Product ? compound_->factors.back().kind_ : kind_) == Kind::Curved;
}

bool Monomial::mentions(const SymbolFilter& filter) const {
  if (isSymbol()) return filter(symbol_);
  return compound_->argument.mentions(filter) ||
         std::ranges::any_of(compound_->factors, [&](const Monomial& f) { return f.mentions(filter); });
}

bool Monomial::isNonNegative() const {
  if (kind_ == Kind::Floor) return argument().isNonNegative();
  if (kind_ != Kind::Product) return kind_ != Kind::Plain;
  const auto& all = compound_->factors;
  return std::ranges::all_of(
      all, [&](const Monomial& f) { return f.isNonNegative() || std::ranges::count(all, f) % 2 == 0; });
}

Monomial operator*(const Monomial& a, const Monomial& b) {
  std::vector<Monomial> factors;
  std::ranges::merge(a.factors(), b.factors(), std::back_inserter(factors));
  return Monomial(std::move(factors));
}

std::strong_ordering Monomial::compare(const Monomial& a, const Monomial& b) {
  if (a.kind_ != b.kind_) return a.kind_ <=> b.kind_;
  if (a.compound_ == b.compound_) return std::strong_ordering::equal;
  if (a.degree() != b.degree()) return a.degree() <=> b.degree();
  if (a.kind_ == Kind::Product) return a.compound_->factors <=> b.compound_->factors;
  if (a.kind_ == Kind::Curved && a.curve() != b.curve()) return a.curve() <=> b.curve();
  return a.argument() <=> b.argument();
}

Term::Term(Monomial monomial, Rational coefficient) {
  if (!coefficient.isZero()) summands_.push_back({std::move(monomial), std::move(coefficient)});
}

Term Term::positivePart(const Term& argument) {
  if (argument.isNonNegative()) return argument;
  if ((-argument).isNonNegative()) return {};
  const Rational scale = Rational::gcd(argument.content(), argument.constant_);
  return Term(Monomial(Monomial::Kind::PositivePart, argument / scale), scale);
}

Term Term::floor(const Term& argument) {
  Term whole = argument.constant_.floor();
  for (const Summand& summand : argument.summands_)
    if (summand.coefficient.isInteger()) whole.summands_.push_back(summand);
  Term rest = argument - whole;
  return rest.isConstant() ? whole : whole + Term(Monomial(Monomial::Kind::Floor, std::move(rest)));
}

Term Term::curved(const Curve& curve, const Term& argument) {
  if (auto value = argument.isConstant() ? curve.at(argument.constant_) : std::nullopt) return *value;
  // Every curve is flat below 0.
  if (const auto& parts = argument.summands_; parts.size() == 1 && argument.constant_.isZero() &&
                                              parts[0].coefficient > 0 &&
                                              parts[0].monomial.kind() == Monomial::Kind::PositivePart)
    return curved(curve, parts[0].monomial.argument() * parts[0].coefficient);
  return Term(Monomial(Monomial::Kind::Curved, argument, curve));
}

bool Term::hasCurve() const {
  return std::ranges::any_of(summands_, &Monomial::hasCurve, &Summand::monomial);
}

Rational Term::coefficient(const Monomial& monomial) const {
  const auto found = std::ranges::lower_bound(summands_, monomial, {}, &Summand::monomial);
  return found != summands_.end() && found->monomial == monomial ? found->coefficient : Rational();
}

bool Term::isNonNegative() const {
  return constant_.sign() >= 0 && std::ranges::all_of(summands_, [](const Summand& summand) {
           return summand.coefficient.sign() > 0 && summand.monomial.isNonNegative();
         });
}

unsigned Term::degree() const {
  unsigned highest = 0;
  for (const Summand& summand : summands_) highest = std::max(highest, summand.monomial.degree());
  return highest;
}

Rational Term::content() const {
  Rational divisor;
  for (const Summand& summand : summands_) divisor = Rational::gcd(divisor, summand.coefficient);
  return divisor.isZero() ? Rational(1) : divisor;
}

std::size_t Term::hash() const {
  std::size_t hash = constant_.hash();
  for (const Summand& summand : summands_)
    hash = mix(mix(hash, summand.monomial.hash()), summand.coefficient.hash());
  return hash;
}

bool Term::mentions(const SymbolFilter& filter) const {
  return std::ranges::any_of(summands_, [&](const Summand& s) { return s.monomial.mentions(filter); });
}

bool Term::mentions(Symbol symbol) const {
  return mentions([symbol](Symbol other) { return other == symbol; });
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

Term Term::fromUnsorted(std::vector<Summand> summands, Rational constant) {
  std::ranges::sort(summands, {}, &Summand::monomial);
  Term result(std::move(constant));
  result.summands_.reserve(summands.size());
  for (Summand& summand : summands) {
    if (result.summands_.empty() || result.summands_.back().monomial != summand.monomial) {
      result.summands_.push_back(std::move(summand));
      continue;
    }
    result.summands_.back().coefficient += summand.coefficient;
    if (result.summands_.back().coefficient.isZero()) result.summands_.pop_back();
  }
  return result;
}

Term Term::mapMonomials(const std::function<Term(const Monomial&)>& image) const {
  std::vector<Summand> parts;
  parts.reserve(summands_.size());
  Rational constant = constant_;
  for (const auto& [monomial, coefficient] : summands_) {
    Term replacement = image(monomial);
    constant += coefficient * replacement.constant_;
    for (Summand& part : replacement.summands_)
      parts.push_back({std::move(part.monomial), part.coefficient * coefficient});
  }
  return fromUnsorted(std::move(parts), std::move(constant));
}

Term Term::mapFactors(const std::function<Term(const Monomial&)>& image) const {
  return mapMonomials([&](const Monomial& monomial) {
    Term product = 1;
    for (const Monomial& factor : monomial.factors()) product = product * image(factor);
    return product;
  });
}

Term Term::substitute(const Substitution& substitution) const {
  return mapMonomials([&](const Monomial& monomial) { return substituteIn(monomial, substitution); });
}

Term Term::substitute(Symbol symbol, const Term& replacement) const {
  if (!mentions(symbol)) return *this;
  return substitute(
      [&](Symbol other) { return other == symbol ? std::optional(replacement) : std::nullopt; });
}

Rational Term::evaluate(const std::function<Rational(Symbol)>& valueOf) const {
  Rational sum = constant_;
  for (const auto& [monomial, coefficient] : summands_)
    sum += coefficient * valueOfMonomial(monomial, valueOf);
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
  for (const auto& [monomial, coefficient] : summands_) {
    appendSign(coefficient);
    if (coefficient.abs() != 1) text += coefficient.abs().toString() + "*";
    text += print(monomial, names);
  }
  if (text.empty() || !constant_.isZero()) {
    appendSign(constant_);
    text += constant_.abs().toString();
  }
  return text;
}

Term Term::scaled(const Rational& factor) const {
  if (factor.isZero()) return {};
  Term result = *this;
  if (factor == 1) return result;
  result.constant_ *= factor;
  for (Summand& summand : result.summands_) summand.coefficient *= factor;
  return result;
}

Term Term::plusMultiple(const Term& other, const Rational& factor) const {
  if (factor.isZero()) return *this;
  Term result(constant_ + other.constant_ * factor);
  result.summands_.reserve(summands_.size() + other.summands_.size());
  auto mine = summands_.begin();
  for (const auto& [monomial, coefficient] : other.summands_) {
    while (mine != summands_.end() && mine->monomial < monomial) result.summands_.push_back(*mine++);
    Rational sum = coefficient * factor;
    if (mine != summands_.end() && mine->monomial == monomial) sum += (mine++)->coefficient;
    if (!sum.isZero()) result.summands_.push_back({monomial, std::move(sum)});
  }
  result.summands_.insert(result.summands_.end(), mine, summands_.end());
  return result;
}

Term operator*(const Term& a, const Term& b) {
  if (a.isConstant()) return b.scaled(a.constant_);
  if (b.isConstant()) return a.scaled(b.constant_);
  std::vector<Summand> products;
  products.reserve(a.summands_.size() * b.summands_.size());
  for (const Summand& left : a.summands_)
    for (const Summand& right : b.summands_)
      products.push_back({left.monomial * right.monomial, left.coefficient * right.coefficient});
  return Term::fromUnsorted(std::move(products), -(a.constant_ * b.constant_))
      .plusMultiple(a, b.constant_)
      .plusMultiple(b, a.constant_);
}

} // namespace tickbound
