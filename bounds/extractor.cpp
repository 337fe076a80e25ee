#include "bounds/extractor.h"
#include "analyzer/envelope/cells.h"
#include "analyzer/envelope/fit.h"
#include "analyzer/summary/procedures/effects.h"
#include "analyzer/support/limits.h"
#include "bounds/cases.h"
#include "bounds/input_ranges.h"
#include "bounds/ordinary_cases.h"
#include "bounds/relaxation.h"

#include <algorithm>

namespace tickbound::bounds {
namespace {

/// The cost counts from 0.
Term costSoFar() { return Term::of(summary::symbols::cost); }

summary::Transition fromZero(const summary::Transition& paths) {
  return summary::Transition({}, {{summary::symbols::cost, 0}, {summary::symbols::slack, 0}}).then(paths);
}

summary::Transition focusedOn(const summary::Transition& paths, const Term& target) {
  return summary::simplified(
      fromZero(paths).keepingWrites([&](Symbol symbol) { return target.mentions(symbol); }));
}

/// The larger of a formula and 0, written as `|[1,n]|` rather than `max(0, |[0,n]| - 1)`.
Term notBelowZero(const Term& formula, const Program& program) {
  if (formula.isNonNegative() || (-formula).isNonNegative()) return Term::positivePart(formula);
  if (const auto summands = formula.summands(); summands.size() == 1 && summands[0].coefficient > 0 &&
                                                summands[0].monomial.kind() == Monomial::Kind::PositivePart)
    return Term::positivePart((summands[0].monomial.argument() * summands[0].coefficient) +
                              formula.constant());
  Cube ranges;
  for (const Symbol input : formula.symbols())
    summary::withinTellingRange(program.variables[input], Term::of(input))
        .forEachAtom([&](const Constraint& limit) { ranges.push_back(limit); });
  return envelope::isNonNegativeInAllCells(formula, ranges) ? formula : Term::positivePart(formula);
}

/// Puts its largest value in the place of a logarithm such as `log2(n + 4294967296)`, which a wrap leaves.
Term withoutWideLogarithms(const Term& formula, const Program& program) {
  constexpr int wide = 1 << 23;
  Term result = formula;
  for (const auto& [monomial, coefficient] : formula.summands())
    if (coefficient > 0 && monomial.kind() == Monomial::Kind::Curved &&
        monomial.curve().shape == Curve::Shape::Logarithm && monomial.argument().constant() >= wide)
      if (const std::optional<Rational> most = mostWithinRanges(program, monomial.argument()))
        result += (Term::curved(monomial.curve(), *most) - Term(monomial)) * coefficient;
  return result;
}

} // namespace

summary::Transition peakCandidates(const summary::Summary& summary) {
  const auto isCost = [](Symbol symbol) { return symbol == summary::symbols::cost; };
  return summary::either(summary::simplified(summary.returning.keepingWrites(isCost)), summary.unfinished);
}

std::optional<Rational> largestValue(Solver& solver, const summary::Transition& paths, const Term& target) {
  const summary::Transition focused = focusedOn(paths, target);
  const auto formula = envelope::envelopeOf(
                           solver, focused.guard(), focused.after(target), [](Symbol) { return false; },
                           envelope::KnownSign::NonNegative)
                           .formula;
  return formula && formula->isConstant() ? std::optional(formula->constant().floor()) : std::nullopt;
}

bool Extractor::isUnsigned(Symbol input) const {
  return program_.variables[input].range && program_.variables[input].range->low >= 0;
}

bool Extractor::isInput(Symbol symbol) const {
  if (!summary::symbols::isVariable(symbol)) return false;
  const Variable& variable = program_.variables[symbol];
  return !variable.source.empty() &&
         (variable.isGlobal || std::ranges::count(procedure_.parameters, symbol) > 0);
}

std::optional<Term> Extractor::parameterFor(Symbol argument) const {
  const std::size_t index = summary::symbols::indexOf(argument);
  return summary::symbols::isArgument(argument) && index < procedure_.parameters.size()
             ? std::optional(Term::of(procedure_.parameters[index]))
             : std::nullopt;
}

summary::Transition Extractor::overInputs(const summary::Transition& paths, const Term& target) const {
  return focusedOn(paths, target).substitute([this](Symbol symbol) { return parameterFor(symbol); });
}

Formula Extractor::conditionFor(const summary::Summary& summary) {
  const Formula condition =
      summary.precondition.substitute([this](Symbol symbol) { return parameterFor(symbol); })
          .mapAtoms([this](const Constraint& atom) {
            const bool isUnnamed = atom.term().mentions([this](Symbol symbol) { return !isInput(symbol); });
            return isUnnamed ? std::optional(Formula::truth(false)) : std::nullopt;
          });
  Formula given;
  for (const Symbol input : condition.symbols())
    given = given && summary::withinRange(program_.variables[input], Term::of(input));
  return withPlainLimits(solver_, condition, given);
}

Formula Extractor::rangesOfInputs(const summary::Transition& paths) const {
  // The full width of an input's type matters only where something wraps.
  const bool wraps = envelope::mentionsTypeWidth(paths.guard());
  std::vector<Formula> ranges;
  for (const Symbol symbol : paths.stateSymbols())
    if (summary::symbols::isVariable(symbol))
      ranges.push_back((wraps && isInput(symbol) ? summary::withinRange : summary::withinTellingRange)(
          program_.variables[symbol], Term::of(symbol)));
  return Formula::all(ranges);
}

Bound Extractor::upper(const summary::Transition& paths, const Term& target, envelope::KnownSign sign,
                       const std::optional<Term>& guess) {
  const summary::Transition focused = overInputs(paths, target);
  Bound bound = upperWithout(focused, target, sign, guess, [](Symbol) { return false; });
  if (sign != envelope::KnownSign::NonNegative || !bound.formula || bound.formula == guess) return bound;
  // A buffer that comes with its length need not end in a zero, so the length is the better measure. And an
  // input that weighs next to nothing only follows the corner of some type.
  SymbolSet weighty;
  for (const auto& [monomial, coefficient] : bound.formula->summands())
    if (coefficient.abs() * 4096 > 1 || monomial.degree() > 1) Term(monomial).collectSymbols(weighty);
  const auto isUnwanted = [&](Symbol symbol) {
    return program_.variables[symbol].ghost == Ghost::StringLength ||
           (bound.formula->mentions(symbol) && !weighty.contains(symbol));
  };
  const auto isWanted = [&](Symbol symbol) { return isInput(symbol) && !isUnwanted(symbol); };
  if (!bound.formula->mentions(isUnwanted) || std::ranges::none_of(focused.guard().symbols(), isWanted))
    return bound;
  const Bound plainer = upperWithout(focused, target, sign, {}, isUnwanted);
  if (!hasTellingFormula(plainer) || plainer.formula.value_or(0).degree() != bound.formula->degree())
    return bound;
  bound.cases.push_back({{}, {*bound.formula}});
  bound.formula = plainer.formula;
  return bound;
}

Bound Extractor::upperWithout(const summary::Transition& focused, const Term& target,
                              envelope::KnownSign sign, const std::optional<Term>& guess,
                              const SymbolFilter& isHidden) {
  const SymbolFilter isNamed = [&](Symbol symbol) { return isInput(symbol) && !isHidden(symbol); };
  const Formula given = rangesOfInputs(focused);
  const envelope::Envelope envelope =
      envelope::envelopeOf(solver_, given && focused.guard(), focused.after(target), isNamed, sign, guess);
  const Formula ofInputs = given.mapAtoms([&](const Constraint& limit) {
    return limit.term().mentions(isNamed) ? std::nullopt : std::optional(Formula());
  });
  Bound bound{envelope.formula, casesOf(solver_, envelope, ofInputs)};
  if (bound.formula) bound.formula = withoutWideLogarithms(*bound.formula, program_);
  // The fit cannot compare a curve with a constant, and adds the two.
  if (const Term formula = bound.formula.value_or(0);
      formula.hasCurve() && formula.constant() > 0 && formula.isNonNegative() &&
      Query(solver_, given && focused.guard()).entails(atMost(focused.after(target), formula.constant())))
    bound.formula = formula.constant();
  constexpr int largestDenominator = 64; // the block of most hashes and ciphers
  if (bound.formula && sign == envelope::KnownSign::NonNegative && bound.formula != guess)
    bound.formula = withoutOffsets(*bound.formula, [this](Symbol input) { return isUnsigned(input); });
  if (bound.formula && bound.formula->degree() <= 2)
    bound.formula = envelope::withPlainFractions(*bound.formula, largestDenominator);
  // What is bounded is a whole number, and so is each monomial.
  if (bound.formula &&
      std::ranges::all_of(bound.formula->summands(), &Rational::isInteger, &Summand::coefficient))
    bound.formula = bound.formula->withConstant(bound.formula->constant().floor());
  if (hasTellingFormula(bound) || !envelope.pieces || sign != envelope::KnownSign::NonNegative) return bound;
  if (const std::optional<Case> ordinary = ordinaryCaseOf(solver_, *envelope.pieces, ofInputs)) {
    // One that says the same with a plain term, as `n - i when i <= n` does, stands for it.
    const auto twin = std::ranges::find_if(bound.cases, [&](const Case& one) {
      return Query(solver_, ofInputs && ordinary->when)
          .entails(one.when && atMost(one.alternatives.front(), ordinary->alternatives.front()));
    });
    if (twin != bound.cases.end())
      twin->isOrdinary = true;
    else
      bound.cases.insert(bound.cases.begin(), *ordinary);
  }
  return bound;
}

std::optional<SymbolSet> Extractor::inputsThatLimit(const summary::Transition& paths, Symbol measured) {
  const summary::Transition focused = overInputs(paths, Term::of(measured));
  return envelope::inputsThatLimit(solver_, rangesOfInputs(focused) && focused.guard(),
                                   focused.after(Term::of(measured)),
                                   [this](Symbol symbol) { return isInput(symbol); });
}

Bound Extractor::lower(const summary::Transition& paths, const Term& target, bool isNonNegative) {
  Bound bound =
      upper(paths, -target, isNonNegative ? envelope::KnownSign::NonPositive : envelope::KnownSign::None);
  if (bound.formula)
    bound.formula = isNonNegative ? notBelowZero(-*bound.formula, program_) : -*bound.formula;
  for (Case& one : bound.cases)
    for (Term& value : one.alternatives) value = -value;
  return bound;
}

FunctionBounds Extractor::costBounds(const summary::Summary& summary) {
  FunctionBounds bounds;
  {
    const Budget::Share share(solver_.budget(), limits::extraction::returnCheck);
    bounds.neverReturns = Query(solver_, summary.returning.guard()).excludes({});
  }
  const summary::Transition returning = bounds.neverReturns ? summary::Transition::none() : summary.returning;
  bounds.final.upper =
      upper(returning, costSoFar(),
            summary.mayRelease ? envelope::KnownSign::None : envelope::KnownSign::NonNegative);
  bounds.final.lower = lower(returning, costSoFar(), !summary.mayRelease);
  bounds.peak = bounds.final;
  // Runs that stop before their first cost stay within any bound, since that is nowhere negative.
  if (summary.mayRelease || !(summary.unfinished.isNone() || summary.unfinished.costChange().isZero())) {
    bounds.peak.upper = upper(peakCandidates(summary), costSoFar(), envelope::KnownSign::NonNegative,
                              bounds.final.upper.formula);
    // The union of both kinds of runs may spend the allowance, where a bound on each alone is cheap.
    if (!bounds.peak.upper.formula && bounds.peak.upper.cases.empty() && bounds.final.upper.formula)
      if (const auto early = upper(summary.unfinished, costSoFar(), envelope::KnownSign::NonNegative).formula)
        bounds.peak.upper.formula = envelope::aboveBoth(*bounds.final.upper.formula, *early);
  }
  if (summary.mayRelease && !bounds.neverReturns) {
    const Term mark = costSoFar() + Term::of(summary::symbols::slack);
    bounds.peak.lower =
        lower(summary.withSlack.restricted(atLeast(summary.withSlack.change(mark), 0)), mark, true);
  }
  if (!bounds.final.upper.formula && bounds.peak.upper.formula) bounds.final.upper = bounds.peak.upper;
  for (Bound* bound : {&bounds.final.upper, &bounds.peak.upper}) shorten(*bound);
  return bounds;
}

void Extractor::shorten(Bound& upper) const {
  const std::size_t count = upper.cases.size();
  const auto relax = [&](Term formula, const Formula& when) {
    Term relaxed = relaxedToFit(formula, [this](Symbol input) { return isUnsigned(input); });
    if (relaxed != formula) upper.cases.push_back({when, {std::move(formula)}});
    return relaxed;
  };
  if (hasTellingFormula(upper)) upper.formula = relax(upper.formula.value_or(0), {});
  for (std::size_t index = 0; index < count; ++index)
    if (const Case one = upper.cases[index]; one.isOrdinary) {
      const Term relaxed = relax(one.alternatives.front(), one.when);
      upper.cases[index].alternatives = {relaxed};
    }
}

BoundPair Extractor::loopBounds(const summary::LoopPaths& paths, VariableId counter) {
  Bound most = upper(paths.toBody, Term::of(counter), envelope::KnownSign::NonNegative);
  return {std::move(most), lower(paths.toExit, Term::of(counter), true)};
}

} // namespace tickbound::bounds
