#include "analyzer/arith/term.h"

#include <algorithm>
#include <array>
#include <iterator>

namespace tickbound::inline arith {

struct Monomial::Compound : Outline {
  Term argument;
  std::vector<Monomial> factors;
  Curve curve;
};

Monomial::Monomial(Kind kind, Term argument, Curve curve) {
  const bool isCurved = kind == Kind::Curved;
  std::size_t hash = mixHashes(static_cast<std::size_t>(kind), argument.hash());
  if (isCurved)
    hash = mixHashes(mixHashes(hash, static_cast<std::size_t>(curve.shape)), curve.parameter.hash());
  const Outline outline{hash, isCurved ? 1 : argument.degree(), kind};
  word_ = reinterpret_cast<std::uintptr_t>(
      static_cast<Outline*>(new Compound{outline, std::move(argument), {}, std::move(curve)}));
}

Monomial::Monomial(std::vector<Monomial> factors) {
  Outline outline{0, 0, Kind::Product};
  for (const Monomial& factor : factors) {
    outline.hash = mixHashes(outline.hash, factor.hash());
    outline.degree += factor.degree();
  }
  word_ = reinterpret_cast<std::uintptr_t>(
      static_cast<Outline*>(new Compound{outline, {}, std::move(factors), {}}));
}

const Monomial::Compound& Monomial::compound() const { return static_cast<const Compound&>(outline()); }
void Monomial::release() { delete &compound(); }
const Term& Monomial::argument() const { return compound().argument; }
const Curve& Monomial::curve() const { return compound().curve; }

std::vector<Monomial> Monomial::factors() const {
  return kind() == Kind::Product ? compound().factors : std::vector{*this};
}

bool Monomial::hasCurve() const {
  // Curves sort last among the factors.
  return (kind() == Kind::Product ? compound().factors.back().kind() : kind()) == Kind::Curved;
}

bool Monomial::mentions(const SymbolFilter& filter) const {
  if (isSymbol()) return filter(symbol());
  return argument().mentions(filter) ||
         std::ranges::any_of(compound().factors, [&](const Monomial& f) { return f.mentions(filter); });
}

bool Monomial::isNonNegative() const {
  if (kind() == Kind::Floor) return argument().isNonNegative();
  if (kind() != Kind::Product) return kind() != Kind::Plain;
  const auto& all = compound().factors;
  return std::ranges::all_of(
      all, [&](const Monomial& f) { return f.isNonNegative() || std::ranges::count(all, f) % 2 == 0; });
}

Monomial operator*(const Monomial& a, const Monomial& b) {
  const auto factorsOf = [](const Monomial& one) {
    return one.kind() == Monomial::Kind::Product ? std::span(one.compound().factors) : std::span(&one, 1);
  };
  std::vector<Monomial> factors;
  factors.reserve(factorsOf(a).size() + factorsOf(b).size());
  std::ranges::merge(factorsOf(a), factorsOf(b), std::back_inserter(factors));
  return Monomial(std::move(factors));
}

std::strong_ordering Monomial::compare(const Monomial& a, const Monomial& b) {
  if (a.word_ == b.word_) return std::strong_ordering::equal;
  if (a.kind() != b.kind()) return a.kind() <=> b.kind();
  if (a.degree() != b.degree()) return a.degree() <=> b.degree();
  if (a.kind() == Kind::Product) return a.compound().factors <=> b.compound().factors;
  if (a.kind() == Kind::Curved && a.curve() != b.curve()) return a.curve() <=> b.curve();
  return a.argument() <=> b.argument();
}

std::string Monomial::toString(const SymbolNames& names) const {
  switch (kind()) {
  case Monomial::Kind::Plain: return names ? names(symbol()) : "s" + std::to_string(symbol());
  case Monomial::Kind::PositivePart: return "max(0, " + argument().toString(names) + ")";
  case Monomial::Kind::Floor: return "floor(" + argument().toString(names) + ")";
  case Monomial::Kind::Curved: {
    constexpr std::array shapes{"log", "root", "power", "exp"};
    const auto& [shape, parameter] = curve();
    return shapes.at(static_cast<std::size_t>(shape)) + ("[" + parameter.toString()) + "](" +
           argument().toString(names) + ")";
  }
  case Monomial::Kind::Product: break;
  }
  std::string text;
  for (const Monomial& factor : factors()) text += (text.empty() ? "" : "*") + factor.toString(names);
  return text;
}

} // namespace tickbound::inline arith
