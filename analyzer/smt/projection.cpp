#include "analyzer/smt/projection.h"
#include "analyzer/smt/linearization.h"
#include "analyzer/support/disjoint_sets.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <map>
#include <unordered_set>

namespace tickbound::inline smt {
namespace {

class ImplicantFinder {
public:
  explicit ImplicantFinder(const Model& model) : model_(model) {}

  bool holds(const Formula& formula) {
    if (formula.kind() == Formula::Kind::Atom) return model_.satisfies(formula.atom());
    if (const bool* known = truth_.find(formula.identity())) return *known;
    const auto partHolds = [this](const Formula& part) { return holds(part); };
    const bool result = formula.kind() == Formula::Kind::And
                            ? std::ranges::all_of(formula.parts(), partHolds)
                            : std::ranges::any_of(formula.parts(), partHolds);
    truth_.insert(formula.identity(), result);
    return result;
  }

  void collect(const Formula& formula, Cube& into) {
    if (formula.isShared() && !collected_.insert(formula.identity())) return;
    if (formula.kind() == Formula::Kind::Atom) into.push_back(formula.atom());
    for (const Formula& part : formula.parts()) {
      if (formula.kind() == Formula::Kind::Or && !holds(part)) continue;
      collect(part, into);
      if (formula.kind() == Formula::Kind::Or) break;
    }
  }

private:
  const Model& model_;
  IdentityMap<bool> truth_;
  IdentityMap<bool> collected_;
};

/// `target` with `monomial` cancelled by a multiple of `pivot`.
Term cancelled(const Term& target, const Term& pivot, const Monomial& monomial) {
  return target.plusMultiple(pivot, -target.coefficient(monomial) / pivot.coefficient(monomial));
}

std::uint64_t bitOf(const Monomial& monomial) { return std::uint64_t{1} << (monomial.hash() % 64); }

std::uint64_t bitsOf(const Constraint& constraint) {
  std::uint64_t bits = 0;
  for (const Summand& summand : constraint.term().summands()) bits |= bitOf(summand.monomial);
  return bits;
}

/// Uses up the equations that mention an unwanted monomial, those with a unit coefficient first, since they
/// lose no divisibility.
void eliminateByEquations(Cube& cube, const MonomialFilter& keep) {
  // They rule out most of the constraints that do not mention a monomial.
  std::vector<std::uint64_t> bits(cube.size());
  std::ranges::transform(cube, bits.begin(), bitsOf);
  for (const bool unitOnly : {true, false}) {
    for (std::size_t index = 0; index < cube.size(); ++index) {
      if (!cube[index].isEquation()) continue;
      const Term pivot = cube[index].term();
      const auto chosen = std::ranges::find_if(pivot.summands(), [&](const Summand& summand) {
        return (!unitOnly || summand.coefficient == 1 || summand.coefficient == -1) &&
               !keep(summand.monomial);
      });
      if (chosen == pivot.summands().end()) continue;
      const std::uint64_t bit = bitOf(chosen->monomial);
      cube[index] = Constraint::nonNegative(0);
      bits[index] = 0;
      for (std::size_t other = 0; other < bits.size(); ++other) {
        if ((bits[other] & bit) == 0) continue;
        const Term& term = cube[other].term();
        const Rational own = term.coefficient(chosen->monomial);
        if (own.isZero()) continue;
        cube[other] = cube[other].with(term.plusMultiple(pivot, -own / chosen->coefficient));
        bits[other] = bitsOf(cube[other]);
      }
    }
  }
}

bool hasUnwantedEquation(const Cube& cube, const MonomialFilter& keep) {
  return std::ranges::any_of(cube, [&](const Constraint& constraint) {
    return constraint.isEquation() &&
           !std::ranges::all_of(constraint.term().summands(), keep, &Summand::monomial);
  });
}

/// An unwanted monomial, and the places of the inequalities that limit it.
struct Column {
  Monomial monomial;
  std::span<const std::uint32_t> below, above;

  /// How many constraints its elimination adds.
  [[nodiscard]] long growth() const {
    return (std::ssize(below) * std::ssize(above)) - std::ssize(below) - std::ssize(above);
  }
};

/// In the order of the monomials. `places` gets what they point to.
std::vector<Column> columnsOf(const Cube& cube, const MonomialFilter& keep,
                              std::vector<std::uint32_t>& places) {
  struct Use {
    const Summand* summand;
    std::uint32_t place;
  };
  std::vector<Use> uses;
  uses.reserve(2 * cube.size());
  for (std::uint32_t place = 0; place < cube.size(); ++place)
    for (const Summand& summand : cube[place].term().summands())
      if (!keep(summand.monomial)) uses.push_back({&summand, place});
  const auto isAbove = [](const Use& use) { return use.summand->coefficient.sign() < 0; };
  std::ranges::sort(uses, [&](const Use& a, const Use& b) {
    if (a.summand->monomial != b.summand->monomial) return a.summand->monomial < b.summand->monomial;
    return std::pair(isAbove(a), a.place) < std::pair(isAbove(b), b.place);
  });
  places.resize(uses.size());
  std::ranges::transform(uses, places.begin(), &Use::place);
  std::vector<Column> columns;
  for (std::size_t first = 0, last = 0; first < uses.size(); first = last) {
    const Monomial& monomial = uses[first].summand->monomial;
    std::size_t belowCount = 0;
    for (; last < uses.size() && uses[last].summand->monomial == monomial; ++last)
      belowCount += isAbove(uses[last]) ? 0 : 1;
    const auto all = std::span(places).subspan(first, last - first);
    columns.push_back({monomial, all.first(belowCount), all.subspan(belowCount)});
  }
  return columns;
}

/// Eliminates in one pass the columns that make the cube shorter, as far as they do not get in each other's
/// way.
Cube withoutCheapColumns(Cube cube, const std::vector<Column>& columns) {
  std::vector<bool> isUsed(cube.size());
  const auto use = [&](std::span<const std::uint32_t> places) {
    for (const std::uint32_t place : places) isUsed[place] = true;
  };
  for (const Column& column : columns)
    if (column.below.empty() || column.above.empty()) use(column.below.empty() ? column.above : column.below);
  const auto areUnused = [&](std::span<const std::uint32_t> places) {
    return std::ranges::none_of(places, [&](std::uint32_t place) { return isUsed[place]; });
  };
  Cube combined;
  for (const Column& column : columns) {
    if (column.growth() >= 0 || !areUnused(column.below) || !areUnused(column.above)) continue;
    use(column.below);
    use(column.above);
    for (const std::uint32_t low : column.below)
      for (const std::uint32_t high : column.above)
        combined.push_back(
            Constraint::nonNegative(cancelled(cube[high].term(), cube[low].term(), column.monomial)));
  }
  std::erase_if(cube, [&](const Constraint& constraint) { return isUsed[&constraint - cube.data()]; });
  std::ranges::move(combined, std::back_inserter(cube));
  return cube;
}

Cube eliminateByInequalities(Cube cube, const Monomial& monomial, const Model* model) {
  Cube result;
  std::vector<Term> below;
  std::vector<Term> above;
  for (Constraint& constraint : cube) {
    const int sign = constraint.term().coefficient(monomial).sign();
    if (sign == 0)
      result.push_back(std::move(constraint));
    else
      (sign > 0 ? below : above).push_back(constraint.term());
  }
  const auto growth = static_cast<long>(below.size() * above.size()) - std::ssize(below) - std::ssize(above);
  if (model != nullptr && growth > limits::hull::growthWithModel) {
    // The model's value of a curve is arbitrary, so it must not decide against a limit that has one.
    std::size_t room = limits::hull::mostCombinations;
    for (const Term& low : below)
      for (const Term& high : above)
        if ((low.hasCurve() || high.hasCurve()) && room > 0) {
          result.push_back(Constraint::nonNegative(cancelled(high, low, monomial)));
          --room;
        }
    for (auto* side : {&below, &above}) std::erase_if(*side, std::mem_fn(&Term::hasCurve));
    if (below.empty() || above.empty()) return result;
    // Keep to the region where the model's tightest limit is the tightest.
    if (above.size() < below.size()) std::swap(below, above);
    const Term tightest = *std::ranges::min_element(below, {}, [&](const Term& limit) {
      return model->valueOf(limit) / limit.coefficient(monomial).abs();
    });
    for (const auto* side : {&below, &above})
      for (const Term& limit : *side)
        result.push_back(Constraint::nonNegative(cancelled(limit, tightest, monomial)));
    return result;
  }
  const std::size_t mostConstraints = result.size() + limits::hull::mostCombinations;
  for (const Term& low : below)
    for (const Term& high : above)
      if (result.size() < mostConstraints)
        result.push_back(Constraint::nonNegative(cancelled(high, low, monomial)));
  return result;
}

/// Eliminates in one pass the monomials that have limits of their own and occur in two other inequalities at
/// most, as the costs of branches in a row do. One by one, they would take quadratic time.
Cube withoutIntervals(const Cube& cube, const MonomialFilter& keep) {
  struct Uses {
    std::optional<Rational> low, high;
    std::vector<const Term*> others;
  };
  std::map<Monomial, Uses> uses;
  for (const Constraint& constraint : cube)
    for (const auto& [monomial, coefficient] : constraint.term().summands()) {
      if (keep(monomial)) continue;
      Uses& found = uses[monomial];
      if (constraint.term().summands().size() > 1)
        found.others.push_back(&constraint.term());
      else
        (coefficient.sign() > 0 ? found.low : found.high) = -constraint.term().constant() / coefficient;
    }
  // Each inequality gets the limit that favours it. That is exact for one, and for the two sides of a band.
  std::map<std::vector<const Term*>, bool> isExact;
  std::erase_if(uses, [&](const auto& entry) {
    const auto& [low, high, others] = entry.second;
    if (!low || !high || others.size() > 2) return true;
    if (!isExact.contains(others))
      isExact[others] = others.size() < 2 || (*others[0] + *others[1]).isConstant();
    return !isExact[others];
  });
  if (uses.empty()) return cube;
  Cube result;
  for (const Constraint& constraint : cube) {
    Rational constant = constraint.term().constant();
    std::vector<Summand> rest;
    for (const auto& [monomial, coefficient] : constraint.term().summands())
      if (const auto found = uses.find(monomial); found != uses.end())
        constant += coefficient * *(coefficient.sign() > 0 ? found->second.high : found->second.low);
      else
        rest.push_back({monomial, coefficient});
    if (const Constraint relaxed = constraint.with(Term::sumOf(std::move(rest), constant)); !relaxed.isTrue())
      result.push_back(relaxed);
  }
  return result;
}

struct SymbolUse {
  Symbol symbol;
  std::size_t place;
};

void addUses(const Term& term, std::size_t place, const SymbolFilter& links, std::vector<SymbolUse>& into) {
  const auto add = [&](Symbol symbol) {
    if (links(symbol)) into.push_back({symbol, place});
    return false;
  };
  for (const Summand& summand : term.summands())
    std::ignore =
        summand.monomial.isSymbol() ? add(summand.monomial.symbol()) : summand.monomial.mentions(add);
}

/// For each place, whether a chain of shared symbols leads from it to a seed. By union-find, in which the
/// seeds share one further place.
std::vector<bool> connectedPlaces(std::vector<SymbolUse> uses, std::size_t count, const SymbolSet& seeds) {
  for (const Symbol seed : seeds) uses.push_back({seed, count});
  std::ranges::sort(uses, {}, &SymbolUse::symbol);
  DisjointSets sets(count + 1);
  for (std::size_t index = 1; index < uses.size(); ++index)
    if (uses[index].symbol == uses[index - 1].symbol) sets.unite(uses[index - 1].place, uses[index].place);
  std::vector<bool> isConnected(count);
  for (std::size_t place = 0; place < count; ++place)
    isConnected[place] = sets.rootOf(place) == sets.rootOf(count);
  return isConnected;
}

} // namespace

std::optional<Cube> implicant(const Formula& formula, const Model& model) {
  ImplicantFinder finder(model);
  if (!finder.holds(formula)) return std::nullopt;
  Cube cube;
  cube.reserve(limits::hull::longCube);
  finder.collect(formula, cube);
  return cube;
}

Cube withLinearFacts(Cube cube, const Model& model, ProductFacts productFacts) {
  std::unordered_set<Monomial, StructuralHash> seen;
  const auto explain = [&](const Monomial& monomial) {
    if (monomial.isSymbol() || !seen.insert(monomial).second) return;
    if (monomial.isNonNegative()) cube.push_back(Constraint::nonNegative(Term(monomial)));
    for (Constraint& fact : implicant(linearFacts(monomial), model).value_or(Cube{}))
      cube.push_back(std::move(fact));
  };
  // The facts that are added may bring monomials of their own.
  for (std::size_t explained = 0; explained < cube.size();) {
    const Constraint& next = cube[explained++];
    if (next.term().isAffine()) continue;
    const Term term = next.term(); // NOLINT(performance-unnecessary-copy-initialization): the cube may move
    for (const Summand& summand : term.summands()) {
      if (productFacts == ProductFacts::Include)
        explain(summand.monomial);
      else
        std::ranges::for_each(summand.monomial.factors(), explain);
    }
  }
  return cube;
}

Cube projectOnto(Cube cube, const SymbolFilter& keep) {
  return project(std::move(cube),
                 [&](const Monomial& monomial) { return monomial.isSymbol() && keep(monomial.symbol()); });
}

Cube project(Cube cube, const MonomialFilter& keep, const Model* model) {
  for (std::vector<std::uint32_t> places;;) {
    do {
      if (hasUnwantedEquation(cube, keep)) eliminateByEquations(cube, keep);
      cube = tidied(cube);
    } while (hasUnwantedEquation(cube, keep));
    if (cube.size() > limits::hull::longCube) {
      const std::size_t size = cube.size();
      cube = withoutIntervals(cube, keep);
      if (cube.size() < size) continue;
    }
    const std::vector<Column> columns = columnsOf(cube, keep, places);
    if (columns.empty()) return cube;
    const Column& cheapest = *std::ranges::min_element(columns, {}, &Column::growth);
    cube = cheapest.growth() < 0 ? withoutCheapColumns(std::move(cube), columns)
                                 : eliminateByInequalities(std::move(cube), cheapest.monomial, model);
  }
}

std::pair<Cube, Cube> splitByConnection(const Cube& cube, const SymbolSet& seeds, const SymbolFilter& links) {
  std::vector<SymbolUse> uses;
  for (std::size_t place = 0; place < cube.size(); ++place) addUses(cube[place].term(), place, links, uses);
  const std::vector<bool> isConnected = connectedPlaces(std::move(uses), cube.size(), seeds);
  std::pair<Cube, Cube> parts;
  for (std::size_t place = 0; place < cube.size(); ++place)
    (isConnected[place] ? parts.first : parts.second).push_back(cube[place]);
  return parts;
}

Formula connectedPart(const Formula& formula, const SymbolSet& seeds) {
  const std::vector<Formula> conjuncts = formula.conjuncts();
  const SymbolFilter all = [](Symbol) { return true; };
  std::vector<SymbolUse> uses;
  for (std::size_t place = 0; place < conjuncts.size(); ++place)
    conjuncts[place].forEachAtom([&](const Constraint& atom) { addUses(atom.term(), place, all, uses); });
  const std::vector<bool> isConnected = connectedPlaces(std::move(uses), conjuncts.size(), seeds);
  std::vector<Formula> kept;
  for (std::size_t index = 0; index < conjuncts.size(); ++index)
    if (isConnected[index] || conjuncts[index].isFalse()) kept.push_back(conjuncts[index]);
  return Formula::all(kept);
}

} // namespace tickbound::inline smt
