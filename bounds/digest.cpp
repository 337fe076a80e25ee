#include "bounds/digest.h"

#include <sstream>
#include <stdexcept>

// The text is a sequence of numbers. A list has its length in front, and a string is a list of bytes.
namespace tickbound {
namespace {

template <class Value>
concept Whole = std::integral<Value> || std::is_enum_v<Value>;

/// The members of plain structs, in the one order in which they are written and read.
template <class Record>
void forEachMember(Record& record, const auto& visit) {
  const auto visitAll = [&](auto&... members) { (visit(members), ...); };
  using Plain = std::remove_const_t<Record>;
  if constexpr (std::same_as<Plain, Summary> || std::same_as<Plain, Remark>) {
    auto& [first, second, third, fourth, fifth] = record;
    visitAll(first, second, third, fourth, fifth);
  } else if constexpr (std::same_as<Plain, Digest> || std::same_as<Plain, Prospect>) {
    auto& [first, second, third, fourth] = record;
    visitAll(first, second, third, fourth);
  } else if constexpr (std::same_as<Plain, SourcePlace>) {
    auto& [file, line, column] = record;
    visitAll(file, line, column);
  } else {
    auto& [first, second] = record;
    visitAll(first, second);
  }
}

class Writer {
public:
  [[nodiscard]] std::string text() const { return stream_.str(); }

  template <class Value>
  void put(const Value& value) {
    if constexpr (Whole<Value>) {
      stream_ << static_cast<long>(value) << ' ';
    } else if constexpr (std::ranges::range<Value>) {
      put(value.size());
      for (const auto& element : value) put(element);
    } else {
      forEachMember(value, [this](const auto& member) { this->put(member); });
    }
  }

  void put(const std::optional<SymbolSet>& symbols) {
    put(symbols.has_value());
    if (symbols) put(*symbols);
  }

  void put(const Rational& number) { stream_ << number.toString() << ' '; }

  void put(const Monomial& monomial) {
    put(monomial.kind());
    if (monomial.kind() == Monomial::Kind::Curved) put(monomial.curve());
    if (monomial.isSymbol())
      put(monomial.symbol());
    else if (monomial.kind() == Monomial::Kind::Product)
      put(monomial.factors());
    else
      put(monomial.argument());
  }

  void put(const Term& term) {
    put(term.constant());
    put(term.summands());
  }

  /// A part that was written before is only named by its number, so that it stays shared.
  void put(const Formula& formula) {
    const auto [known, isNew] = formulas_.emplace(formula.identity(), formulas_.size());
    put(known->second);
    if (!isNew) return;
    put(formula.kind());
    if (formula.kind() == Formula::Kind::Atom) {
      put(formula.atom().isEquation());
      put(formula.atom().term());
    } else {
      put(formula.parts());
    }
  }

  void put(const Transition& transition) {
    put(transition.guard());
    put(transition.updates());
    put(transition.hiddenCount());
  }

private:
  std::ostringstream stream_;
  std::unordered_map<const void*, std::size_t> formulas_;
};

class Reader {
public:
  explicit Reader(const std::string& text) : stream_(text) {}

  template <class Value>
  Value next() {
    Value value{};
    get(value);
    return value;
  }

private:
  template <class Value>
  void get(Value& value) {
    if constexpr (Whole<Value>) {
      long number = 0;
      if (!(stream_ >> number)) throw std::logic_error("a digest is cut short");
      value = static_cast<Value>(number);
    } else if constexpr (std::ranges::range<Value>) {
      for (auto count = next<std::size_t>(); count > 0; --count)
        value.insert(value.end(), next<typename Value::value_type>());
    } else {
      forEachMember(value, [this](auto& member) { this->get(member); });
    }
  }

  void get(std::optional<SymbolSet>& symbols) {
    if (next<bool>()) symbols = next<SymbolSet>();
  }

  void get(Rational& number) {
    std::string word;
    stream_ >> word;
    const std::optional<Rational> parsed = Rational::parse(word);
    if (!parsed) throw std::logic_error("a digest is cut short");
    number = *parsed;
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
    const auto guard = next<Formula>();
    const auto updates = next<std::vector<std::pair<Symbol, Term>>>();
    transition = {guard, {updates.begin(), updates.end()}, next<std::size_t>()};
  }

  std::istringstream stream_;
  std::vector<Formula> formulas_;
};

} // namespace

std::string encoded(const Digest& digest) {
  Writer writer;
  writer.put(digest);
  return writer.text();
}

Digest decodedDigest(const std::string& text) { return Reader(text).next<Digest>(); }

} // namespace tickbound
