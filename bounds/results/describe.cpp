#include "bounds/results/describe.h"

#include "analyzer/polyhedra/minimizer.h"
#include "bounds/ordinary_cases.h"
#include "bounds/relaxation.h"
#include "bounds/results/factoring.h"
#include "bounds/results/growth.h"
#include "bounds/results/open_captions.h"
#include "bounds/results/transcription.h"

#include <algorithm>

namespace tickbound::results {
namespace {

SymbolSet symbolsOf(const bounds::FunctionBounds& bounds) {
  std::vector<const bounds::BoundPair*> pairs{&bounds.final, &bounds.peak};
  for (const bounds::LoopBounds& loop : bounds.loops) pairs.push_back(&loop.executions);
  SymbolSet symbols;
  for (const auto* pair : pairs)
    for (const auto* bound : {&pair->upper, &pair->lower}) {
      if (bound->formula) bound->formula->collectSymbols(symbols);
      for (const auto& [when, alternatives, isOrdinary] : bound->cases) {
        when.collectSymbols(symbols);
        for (const Term& term : alternatives) term.collectSymbols(symbols);
      }
    }
  return symbols;
}

/// For a caption: `len/16 + 15` reads better than `len/16 + 225/16`. In a small constant a fraction matters.
Term withWholeConstant(const Term& upper) {
  return upper.constant() > 2 ? upper.withConstant(upper.constant().ceil()) : upper;
}

/// Names the symbols that a function's bounds use.
class Describer {
public:
  Describer(const Program& program, const Procedure& procedure, const SymbolSet& used) {
    unsigned position = 0;
    for (const VariableId parameter : procedure.parameters) {
      const Variable& variable = program.variables[parameter];
      if (used.contains(parameter))
        add(parameter, variable, variable.name, position);
      else
        takenIds_.insert(variable.name);
      if (!variable.source.empty()) ++position;
    }
    const std::set<std::string> parameterIds = takenIds_;
    for (const Symbol symbol : used) {
      if (ids_.contains(symbol)) continue;
      const Variable& variable = program.variables.at(symbol);
      add(symbol, variable, (parameterIds.contains(variable.name) ? "global_" : "") + variable.name, {});
    }
  }

  [[nodiscard]] const std::vector<Input>& inputs() const { return inputs_; }

  [[nodiscard]] BoundPair describe(const bounds::BoundPair& pair) const {
    return {describe(pair.upper, Side::Upper), describe(pair.lower, Side::Lower)};
  }

  [[nodiscard]] std::optional<Headline> headlineOf(const bounds::Bound& bound) const {
    const auto ordinary = std::ranges::find(bound.cases, true, &bounds::Case::isOrdinary);
    const bool isGeneral = bounds::hasTellingFormula(bound);
    if (!isGeneral && ordinary == bound.cases.end()) return std::nullopt;
    const Term exact = isGeneral ? bound.formula.value_or(0) : fittedBeside(*ordinary);
    const Term value = plainWhere(isGeneral ? Formula() : ordinary->when, exact);
    const auto [growth, degree] = growthOf(isGeneral ? exact : value, text_);
    Headline headline{
        {}, {expr_.of(isGeneral ? exact : value), text_.print(withWholeConstant(value))}, growth, degree};
    if (!isGeneral && !ordinary->when.isTrue())
      headline.when = {expr_.of(ordinary->when), text_.print(ordinary->when)};
    return headline;
  }

  /// Gives them the symbols from `first` on, after those in `into`, to which it adds them.
  void name(const std::vector<bounds::Unknown>& unknowns, Symbol first, std::vector<Unknown>& into) {
    for (const bounds::Unknown& unknown : unknowns) {
      const auto symbol = static_cast<Symbol>(first + into.size());
      const bool hasNamesake = std::ranges::count(unknowns, unknown.source, &bounds::Unknown::source) > 1;
      ids_[symbol] = freeId(unknown.id);
      labels_[symbol] = unknown.source;
      if (hasNamesake)
        labels_[symbol].insert(unknown.source.size() - 1, unknown.kind == "turns"
                                                              ? ":" + std::to_string(unknown.place.column)
                                                              : " at " + bounds::shortPlace(unknown.place));
      into.push_back({ids_[symbol], unknown.kind, unknown.source, unknown.place});
    }
  }

  /// Names the unknowns too.
  Headline describe(const bounds::OpenBound& open, Symbol first, std::vector<Unknown>& into) {
    name(open.unknowns, first, into);
    return answerOver(open.formula, {}, first);
  }

  /// Its unknowns must have been named. Nothing if it does not fit on a line.
  [[nodiscard]] std::optional<Headline> describe(const bounds::Conditional& ordinary, Symbol first) const {
    const Formula when = Formula::all(ordinary.when);
    Headline answer = answerOver(ordinary.value, when, first);
    answer.when = {expr_.of(when), text_.print(when)};
    const bool fits = (answer.value.text + " when " + answer.when->text).size() <= longestHeadline;
    return fits && !when.isTrue() ? std::optional(answer) : std::nullopt;
  }

  /// For one that has been described. Empty if its exact caption fits on a line.
  [[nodiscard]] std::string briefCaptionOf(const bounds::OpenBound& open, Symbol first,
                                           const Headline& described) const {
    if (described.value.text.size() <= longestHeadline) return {};
    return briefCaption(
        open, first, [this](Symbol input) { return labels_.at(input); },
        std::bind_front(&Describer::isUnsigned, this));
  }

  /// Keeps the ids given so far, so that one value serves a bound and its shares. `unknowns` has those.
  Explanation describe(const bounds::Breakdown& breakdown, const Program& program, const Procedure& procedure,
                       std::vector<Unknown> unknowns) {
    const auto first = static_cast<Symbol>(program.variables.size());
    const auto knownInputs = std::ssize(inputs_);
    const auto knownUnknowns = std::ssize(unknowns);
    for (const bounds::Breakdown::Share& share : breakdown.shares)
      for (const Symbol symbol : share.cost.symbols()) {
        if (symbol >= first || ids_.contains(symbol)) continue;
        const Variable& variable = program.variables[symbol];
        const bool isParameter = std::ranges::count(procedure.parameters, symbol) > 0;
        // Its id was kept free for it.
        if (isParameter && std::ranges::count(inputs_, variable.name, &Input::id) == 0)
          takenIds_.erase(variable.name);
        add(symbol, variable,
            (!isParameter && takenIds_.contains(variable.name) ? "global_" : "") + variable.name, {});
      }
    name(breakdown.unknowns, first, unknowns);
    Explanation explanation{{inputs_.begin() + knownInputs, inputs_.end()},
                            {unknowns.begin() + knownUnknowns, unknowns.end()},
                            {},
                            breakdown.leading};
    for (const auto& [part, depth, cost] : breakdown.shares)
      explanation.shares.push_back({part, depth, formulaOver(withPlainUnknowns(cost, first), {}, first)});
    return explanation;
  }

private:
  /// The symbols from `first` on are unknowns, which are never negative.
  static Term withPlainUnknowns(const Term& formula, Symbol first) {
    return formula.mapFactors([&](const Monomial& factor) {
      return factor.mentions([&](Symbol symbol) { return symbol >= first; }) ? factor.argument()
                                                                             : Term(factor);
    });
  }

  [[nodiscard]] BoundFormula formulaOver(const Term& exact, const Formula& when, Symbol first) const {
    const Term plain = plainWhere(when, exact);
    const bool isOpen = plain.mentions([&](Symbol symbol) { return symbol >= first; });
    return {expr_.of(exact), isOpen ? Factoring(text_).exactly(plain) : text_.print(plain)};
  }

  [[nodiscard]] Headline answerOver(const Term& formula, const Formula& when, Symbol first) const {
    const Term exact = withPlainUnknowns(formula, first);
    const auto [growth, degree] = growthOf(exact, text_);
    return {{}, formulaOver(exact, when, first), growth, degree};
  }

  /// The case's value, relaxed if it does not fit on a line beside its condition.
  [[nodiscard]] Term fittedBeside(const bounds::Case& one) const {
    const std::size_t taken = (" when " + text_.print(one.when)).size();
    const auto fits = [&](const Term& value) {
      return text_.print(plainWhere(one.when, value)).size() + taken <= longestHeadline;
    };
    const std::vector<Term> values =
        bounds::withRelaxations(one.alternatives.front(), std::bind_front(&Describer::isUnsigned, this));
    const auto found = std::ranges::find_if(values, fits);
    return found != values.end() ? *found : values.front();
  }

  [[nodiscard]] bool isUnsigned(Symbol input) const {
    return std::ranges::count(signs_, Constraint::nonNegative(Term::of(input))) > 0;
  }

  std::string freeId(const std::string& wish) {
    std::string id = wish;
    // Static variables of several files or functions may share a name.
    for (unsigned suffix = 2; !takenIds_.insert(id).second; ++suffix)
      id = wish + "_" + std::to_string(suffix);
    return id;
  }

  /// Writes `n` for `max(0, n)` where the condition or the type of `n` keeps it from being negative, and
  /// drops the factors that they keep at 0.
  [[nodiscard]] Term plainWhere(const Formula& condition, const Term& value) const {
    if (value.isAffine()) return value;
    Cube known = signs_;
    for (const Formula& part : condition.conjuncts())
      if (part.kind() == Formula::Kind::Atom) known.push_back(part.atom());
    const polyhedra::Minimizer extent(known);
    return value.mapFactors([&](const Monomial& factor) {
      const bool isPart = factor.kind() == Monomial::Kind::PositivePart;
      if (isPart && extent.least(factor.argument()).value_or(-1) >= 0) return factor.argument();
      const bool vanishes =
          !condition.isTrue() &&
          (isPart || (factor.hasCurve() && factor.curve().shape != Curve::Shape::Exponential)) &&
          extent.least(-factor.argument()).value_or(-1) >= 0;
      return vanishes ? Term() : Term(factor);
    });
  }

  void add(Symbol symbol, const Variable& variable, const std::string& wish,
           std::optional<unsigned> position) {
    const std::string id = freeId(wish);
    ids_[symbol] = id;
    if (variable.range && variable.range->low >= 0)
      signs_.push_back(Constraint::nonNegative(Term::of(symbol)));
    labels_[symbol] = id == variable.name && !variable.source.empty() ? variable.source : id;
    inputs_.push_back({id, variable.source, variable.type, position, variable.range, variable.file});
  }

  [[nodiscard]] Bound describe(const bounds::Bound& bound, Side side) const {
    Bound result;
    if (const auto& term = bound.formula) {
      const auto [growth, degree] = growthOf(*term, text_);
      result = {BoundFormula{expr_.of(*term), text_.print(*term)}, growth, degree, {}};
    }
    for (const auto& [when, alternatives, isOrdinary] : bound.cases)
      result.cases.push_back({{expr_.of(when), text_.print(when)},
                              {expr_.of(alternatives, side), text_.print(alternatives, side)}});
    return result;
  }

  std::vector<Input> inputs_;
  Cube signs_;
  std::set<std::string> takenIds_;
  std::map<Symbol, std::string> ids_, labels_;
  Transcription expr_{[this](Symbol symbol) { return ids_.at(symbol); }};
  Notation text_{[this](Symbol symbol) { return labels_.at(symbol); }};
};

} // namespace

Function describe(const Program& program, ProcedureId procedure, const bounds::FunctionBounds& bounds,
                  const std::optional<bounds::OpenBound>& open, const bounds::Breakdown& breakdown) {
  const Procedure& subject = program.procedures[procedure];
  const auto firstUnknown = static_cast<Symbol>(program.variables.size());
  SymbolSet used = symbolsOf(bounds);
  if (open) open->formula.collectSymbols(used);
  if (open && open->ordinary) {
    open->ordinary->value.collectSymbols(used);
    Formula::all(open->ordinary->when).collectSymbols(used);
  }
  used.erase(used.lower_bound(firstUnknown), used.end());
  Describer describer(program, subject, used);
  Function function;
  function.name = subject.name;
  function.place = subject.place;
  function.parameters = subject.parameterNames;
  function.inputs = describer.inputs();
  function.final = describer.describe(bounds.final);
  function.peak = describer.describe(bounds.peak);
  function.peak.upper.headline = describer.headlineOf(bounds.peak.upper);
  if (Bound& worstCase = function.peak.upper; open) {
    worstCase.open = describer.describe(*open, firstUnknown, function.unknowns);
    worstCase.briefOpen = describer.briefCaptionOf(*open, firstUnknown, *worstCase.open);
    if (open->ordinary && !worstCase.headline)
      worstCase.ordinaryOpen = describer.describe(*open->ordinary, firstUnknown);
  }
  function.neverReturns = bounds.neverReturns;
  for (const bounds::LoopBounds& loop : bounds.loops)
    function.loops.push_back({loop.place, describer.describe(loop.executions), loop.inContext});
  std::ranges::stable_sort(function.loops, {}, &Loop::place);
  function.isCertified = bounds.isCertified;
  function.inContext = bounds.inContext;
  function.assumptions = bounds.assumptions;
  if (function.lacksFrames()) function.peak.upper.headline.reset();
  function.obstacles = bounds.obstacles;
  function.explanation = describer.describe(breakdown, program, subject, function.unknowns);
  return function;
}

std::vector<Input> parametersOf(const Program& program, ProcedureId procedure) {
  const Procedure& subject = program.procedures[procedure];
  SymbolSet named;
  for (const VariableId parameter : subject.parameters)
    if (!program.variables[parameter].source.empty()) named.insert(parameter);
  return Describer(program, subject, named).inputs();
}

} // namespace tickbound::results
