#include "driver/batches/encoding.h"
#include "driver/batches/members.h"

namespace tickbound::driver {
namespace {

using namespace encoding;

class Reader : public BasicReader<Reader> {
public:
  explicit Reader(std::string_view bytes) : BasicReader(bytes) {}

  using BasicReader::get;

  void get(Term& term) {
    auto constant = next<Rational>();
    std::vector<Summand> summands;
    auto count = next<std::size_t>();
    for (summands.reserve(count); count > 0; --count) {
      const Term monomial = nextMonomial();
      const auto coefficient = next<Rational>();
      constant += monomial.constant() * coefficient;
      for (const Summand& part : monomial.summands())
        summands.push_back({part.monomial, part.coefficient * coefficient});
    }
    term = Term::sumOf(std::move(summands), std::move(constant));
  }

  void get(Formula& formula) {
    const auto number = next<std::size_t>();
    if (number < formulas_.size()) {
      formula = formulas_[number];
      return;
    }
    formulas_.emplace_back();
    if (const auto kind = next<Formula::Kind>(); kind == Formula::Kind::Atom) {
      const auto isEquation = next<bool>();
      formula = isEquation ? Constraint::zero(next<Term>()) : Constraint::nonNegative(next<Term>());
    } else {
      const auto parts = next<std::vector<Formula>>();
      formula = kind == Formula::Kind::And ? Formula::all(parts) : Formula::any(parts);
    }
    formulas_.at(number) = formula;
  }

  void get(summary::Transition& transition) {
    auto guard = next<Formula>();
    auto updates = next<summary::Transition::Updates>();
    transition = {std::move(guard), std::move(updates), next<std::size_t>()};
  }

private:
  Term nextMonomial() {
    switch (next<Monomial::Kind>()) {
    case Monomial::Kind::Plain: return Term::of(next<Symbol>());
    case Monomial::Kind::PositivePart: return Term::positivePart(next<Term>());
    case Monomial::Kind::Floor: return Term::floor(next<Term>());
    case Monomial::Kind::Curved: {
      const auto curve = next<Curve>();
      return Term::curved(curve, next<Term>());
    }
    case Monomial::Kind::Product: break;
    }
    Term product = 1;
    for (auto count = next<std::size_t>(); count > 0; --count) product = product * nextMonomial();
    return product;
  }

  std::vector<Formula> formulas_;
};

} // namespace

BatchInput decodedInput(std::string_view bytes) {
  auto input = Reader(bytes).next<BatchInput>();
  input.sliced.variables = input.original.variables;
  return input;
}

Finding decodedFinding(std::string_view bytes) { return Reader(bytes).next<Finding>(); }

} // namespace tickbound::driver
