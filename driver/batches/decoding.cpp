#include "driver/batches/encoding.h"
#include "driver/batches/members.h"

namespace tickbound::driver {
namespace {

using namespace encoding;

class Unpacker : public BasicReader<Unpacker> {
public:
  Unpacker(std::string_view bytes, const Legend& legend) : BasicReader(bytes), legend_(legend) {}

  using BasicReader::get;

  template <Meaning meaning, class Value>
  void get(Marked<meaning, Value>& marked) {
    Value& value = marked.value;
    if constexpr (meaning == Meaning::Prose) {
      get(value);
      if (mayNameLine(value))
        value = withLinesRenumbered(std::move(value),
                                    [this](std::uint32_t line) { return meant(Meaning::Line, line); });
    } else if constexpr (std::integral<Value>) {
      value = meant(meaning, next<Value>());
    } else if constexpr (std::ranges::range<Value>) {
      for (auto count = next<std::size_t>(); count > 0; --count)
        value.insert(value.end(), nextMarked<meaning, typename Value::value_type>());
    } else if (next<bool>()) {
      value = nextMarked<meaning, typename Value::value_type>();
    }
  }

  void get(Term& term) {
    auto constant = next<Rational>();
    Term::Parts summands;
    for (auto count = next<std::size_t>(); count > 0; --count) {
      const auto kind = next<Monomial::Kind>();
      if (kind == Monomial::Kind::Plain) {
        summands.push_back({Monomial(nextMarked<Meaning::Variable, Symbol>()), next<Rational>()});
        continue;
      }
      const Term monomial = nextMonomial(kind);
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
  [[nodiscard]] std::uint32_t meant(Meaning meaning, std::uint32_t number) const {
    if (meaning == Meaning::Variable)
      return summary::symbols::isVariable(number) ? legend_.variables.at(number) : number;
    if (meaning == Meaning::Procedure) return legend_.procedures.at(number);
    return number == 0 ? 0 : legend_.lines.at(number - 1);
  }

  template <Meaning meaning, class Value>
  Value nextMarked() {
    Value value{};
    Marked<meaning, Value> marked{value};
    get(marked);
    return value;
  }

  Term nextMonomial(Monomial::Kind kind) {
    switch (kind) {
    case Monomial::Kind::Plain: return Term::of(nextMarked<Meaning::Variable, Symbol>());
    case Monomial::Kind::PositivePart: return Term::positivePart(next<Term>());
    case Monomial::Kind::Floor: return Term::floor(next<Term>());
    case Monomial::Kind::Curved: {
      const auto curve = next<Curve>();
      return Term::curved(curve, next<Term>());
    }
    case Monomial::Kind::Product: break;
    }
    Term product = 1;
    for (auto count = next<std::size_t>(); count > 0; --count)
      product = product * nextMonomial(next<Monomial::Kind>());
    return product;
  }

  const Legend& legend_;
  std::vector<Formula> formulas_;
};

} // namespace

template <class Value>
Value unpacked(std::string_view bytes, const Legend& legend) {
  return Unpacker(bytes, legend).next<Value>();
}
template Procedure unpacked(std::string_view, const Legend&);
template BatchTask unpacked(std::string_view, const Legend&);
template Finding unpacked(std::string_view, const Legend&);

Parcel decodedParcel(std::string_view bytes) { return PlainReader(bytes).next<Parcel>(); }

std::vector<Variable> decodedVariables(std::string_view bytes) {
  return PlainReader(bytes).next<std::vector<Variable>>();
}

} // namespace tickbound::driver
