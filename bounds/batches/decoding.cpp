#include "bounds/batches/encoding.h"
#include "bounds/batches/members.h"

#include <stdexcept>

namespace tickbound {
namespace {

using namespace encoding;

class Reader {
public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  template <class Value>
  Value next() {
    Value value{};
    get(value);
    return value;
  }

private:
  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw std::logic_error("encoded data is cut short");
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  template <class Value>
  void get(Value& value) {
    if constexpr (Whole<Value>) {
      std::uint64_t number = 0;
      for (unsigned shift = 0, byte = 0x80; byte >= 0x80 && shift < 64; shift += 7) {
        byte = static_cast<unsigned char>(take(1).front());
        number |= std::uint64_t{byte & 0x7FU} << shift;
      }
      value = static_cast<Value>(number);
    } else if constexpr (requires { typename Value::mapped_type; }) {
      for (auto count = next<std::size_t>(); count > 0; --count)
        value.insert(next<std::pair<typename Value::key_type, typename Value::mapped_type>>());
    } else if constexpr (std::ranges::range<Value>) {
      for (auto count = next<std::size_t>(); count > 0; --count)
        value.insert(value.end(), next<typename Value::value_type>());
    } else {
      withMembers(value, [this](auto&&... members) { (this->get(members), ...); });
    }
  }

  template <Meaning meaning, class Value>
  void get(Marked<meaning, Value>& marked) {
    get(marked.value);
  }

  template <class Value>
  void get(std::optional<Value>& value) {
    if (next<bool>()) value = next<Value>();
  }

  template <class... Kinds>
  void get(std::variant<Kinds...>& value) {
    const auto wanted = next<std::size_t>();
    std::size_t index = 0;
    ((index++ == wanted ? void(value = next<Kinds>()) : void()), ...);
  }

  void get(std::string& text) { text = take(next<std::size_t>()); }

  void get(Rational& number) {
    const std::optional<Rational> read = next<bool>() ? next<long>() : Rational::parse(next<std::string>());
    if (!read) throw std::logic_error("encoded data holds no number where one is due");
    number = *read;
  }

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

  void get(Term& term) {
    term = next<Rational>();
    for (auto count = next<std::size_t>(); count > 0; --count) {
      const Term monomial = nextMonomial();
      term = term.plusMultiple(monomial, next<Rational>());
    }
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

  void get(Transition& transition) {
    auto guard = next<Formula>();
    auto updates = next<Transition::Updates>();
    transition = {std::move(guard), std::move(updates), next<std::size_t>()};
  }

  std::string_view rest_;
  std::vector<Formula> formulas_;
};

} // namespace

Excerpt decodedExcerpt(std::string_view bytes) {
  auto excerpt = Reader(bytes).next<Excerpt>();
  excerpt.sliced.variables = excerpt.original.variables;
  return excerpt;
}

Finding decodedFinding(std::string_view bytes) { return Reader(bytes).next<Finding>(); }

} // namespace tickbound
