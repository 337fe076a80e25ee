#include "analyzer/lowering/emitter.h"

#include "analyzer/lowering/constants.h"

#include <algorithm>

namespace tickbound::lowering {
namespace {

Range product(const Range& a, const Range& b) {
  const auto [low, high] = std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
  return {low, high};
}

/// For intermediate values, which have no declaration.
std::string typeNameOf(const Range& range) {
  const Rational size = range.high.isLarge() ? Rational() : range.high - range.low + 1;
  for (const unsigned bits : {8U, 16U, 32U, 64U})
    if (size == Rational(2).pow(bits))
      return (range.low.isZero() ? "uint" : "int") + std::to_string(bits) + "_t";
  return "integer";
}

} // namespace

VariableId Emitter::addVariable(std::optional<Range> range, std::string name, std::string type) {
  Variable variable;
  variable.name = name.empty() ? "t" + std::to_string(program_.variables.size()) : std::move(name);
  variable.type = type.empty() && range ? typeNameOf(*range) : std::move(type);
  variable.range = std::move(range);
  return program_.addVariable(std::move(variable));
}

void Emitter::emit(Action action) {
  const NodeId next = procedure_.addNode();
  procedure_.edges.push_back({std::exchange(position_, next), next, std::move(action), line_});
}

void Emitter::jump(NodeId to) {
  procedure_.edges.push_back({std::exchange(position_, to), to, action::Skip{}, line_});
}

void Emitter::choose(std::size_t count, const std::function<void(std::size_t)>& alternative) {
  const NodeId fork = position_;
  const NodeId join = procedure_.addNode();
  for (std::size_t index = 0; index < count; ++index) {
    position_ = fork;
    alternative(index);
    jump(join);
  }
  position_ = join;
}

void Emitter::substituteInKept(VariableId variable, const Term& replacement) {
  for (auto& [id, value] : kept_) {
    value.number = value.number.substitute(variable, replacement);
    value.block = value.block.substitute(variable, replacement);
    if (value.condition)
      value.condition = value.condition->substitute(
          [&](Symbol symbol) { return symbol == variable ? std::optional(replacement) : std::nullopt; });
  }
}

void Emitter::release(const SymbolFilter& willChange) {
  SymbolSet mentioned;
  for (const auto& [id, value] : kept_) {
    value.number.collectSymbols(mentioned);
    value.block.collectSymbols(mentioned);
    if (value.condition) value.condition->collectSymbols(mentioned);
  }
  for (const VariableId id : mentioned) {
    if (!willChange(id)) continue;
    const Variable original = variable(id);
    const VariableId copy = addVariable(original.range, original.name, original.type);
    emit(action::Assign{copy, Term::of(id)});
    substituteInKept(id, Term::of(copy));
  }
}

void Emitter::assign(VariableId target, Value value) {
  const auto isTarget = [target](Symbol symbol) { return symbol == target; };
  if (const std::optional<Formula>& holds = value.condition) {
    release(isTarget);
    choose(2, [&](std::size_t truth) {
      emit(action::Assume{truth == 1 ? *holds : !*holds});
      emit(action::Assign{target, Rational(truth)});
    });
    return;
  }
  const Term step = value.number - Term::of(target);
  if (step.isZero() && !value.wrapsInto) return;
  if (!value.wrapsInto && step.isConstant())
    substituteInKept(target, Term::of(target) - step);
  else
    release(isTarget);
  emit(action::Assign{target, value.number, value.wrapsInto.has_value()});
  // Narrowing never raises a size, as in `int n = strlen(s)`, and that is plainer than the wrap. It is said
  // of sizes alone, since the analysis must keep all that an assumption mentions.
  const std::optional<Range> bounds = value.wrapsInto ? boundsOf(value.number) : std::nullopt;
  if (bounds && value.wrapsInto->low < 0 && bounds->low.isZero() && bounds->high > Rational(2).pow(62) &&
      !value.number.mentions(target))
    emit(action::Assume{atMost(Term::of(target), value.number)});
}

void Emitter::havoc(VariableId target, std::string origin, Formula suchThat) {
  release([target](Symbol symbol) { return symbol == target; });
  emit(action::Havoc{target, std::move(suchThat), std::move(origin)});
}

Term Emitter::unknown(std::optional<Range> range, std::string origin,
                      const std::function<Formula(const Term&)>& suchThat) {
  const VariableId result = addVariable(std::move(range));
  emit(action::Havoc{result, suchThat ? suchThat(Term::of(result)) : Formula(), std::move(origin)});
  return Term::of(result);
}

Term Emitter::frozen(const Term& term) {
  if (term.isConstant()) return term;
  const VariableId copy = addVariable(std::nullopt);
  emit(action::Assign{copy, term});
  return Term::of(copy);
}

Term Emitter::numberOf(const Value& value) {
  if (!value.condition && !value.wrapsInto) return value.number;
  if (value.condition && (value.condition->isTrue() || value.condition->isFalse()))
    return value.condition->isTrue() ? 1 : 0;
  const VariableId result = addVariable(value.condition ? Range{0, 1} : value.wrapsInto);
  assign(result, value);
  return Term::of(result);
}

Value Emitter::wrappedInto(const Term& number, const Range& range) const {
  const Rational size = range.high - range.low + 1;
  if (const std::optional<Range> bounds = boundsOf(number)) {
    const Rational shift = wrapped(bounds->low, range) - bounds->low;
    if (bounds->high + shift <= range.high) return {number + shift};
  }
  // x + UINT_MAX is x - 1, which mostly does not wrap.
  const Rational constant = wrapped(number.constant(), {-size / 2, size / 2 - 1});
  return {.number = number.withoutConstant() + constant, .wrapsInto = range};
}

std::optional<Range> Emitter::boundsOf(const Monomial& monomial) const {
  if (monomial.isSymbol()) return variable(monomial.symbol()).range;
  if (monomial.kind() == Monomial::Kind::Product) {
    Range result{1, 1};
    for (const Monomial& factor : monomial.factors()) {
      const std::optional<Range> bounds = boundsOf(factor);
      if (!bounds) return std::nullopt;
      result = product(result, *bounds);
    }
    return result;
  }
  const std::optional<Range> inner = boundsOf(monomial.argument());
  if (!inner || monomial.kind() == Monomial::Kind::Curved) return std::nullopt;
  if (monomial.kind() == Monomial::Kind::Floor) return Range{inner->low.floor(), inner->high.floor()};
  return Range{std::max(inner->low, Rational()), std::max(inner->high, Rational())};
}

std::optional<Range> Emitter::boundsOf(const Term& term) const {
  // A remainder x - m*floor(x/m) is small, whatever its parts are.
  for (const auto& [monomial, coefficient] : term.summands()) {
    if (monomial.kind() != Monomial::Kind::Floor) continue;
    const Term rest = term - Term(monomial, coefficient) + monomial.argument() * coefficient;
    if (!rest.isConstant()) continue;
    const Rational unit =
        Rational::gcd(Rational::gcd(monomial.argument().content(), monomial.argument().constant()), 1);
    const Range part = product({0, Rational(1) - unit}, {-coefficient, -coefficient});
    return Range{rest.constant() + part.low, rest.constant() + part.high};
  }
  Range sum{term.constant(), term.constant()};
  for (const auto& [monomial, coefficient] : term.summands()) {
    const std::optional<Range> bounds = boundsOf(monomial);
    if (!bounds) return std::nullopt;
    const Range part = product(*bounds, {coefficient, coefficient});
    sum = {sum.low + part.low, sum.high + part.high};
  }
  return sum;
}

bool Emitter::isNonNegative(const Term& term) const {
  const std::optional<Range> bounds = boundsOf(term);
  return term.isNonNegative() || (bounds && bounds->low.sign() >= 0);
}

Formula Emitter::isZero(const Term& term) const {
  if (isNonNegative(term)) return atMost(term, 0);
  return isNonNegative(-term) ? atLeast(term, 0) : equal(term, 0);
}

} // namespace tickbound::lowering
