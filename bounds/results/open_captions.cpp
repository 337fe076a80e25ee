#include "bounds/results/open_captions.h"

#include "bounds/relaxation.h"
#include "bounds/results/factoring.h"

#include <algorithm>
#include <array>

namespace tickbound::results {
namespace {

/// What two unknowns of one kind must have in common to become one. Each includes those before it.
enum class Likeness : std::uint8_t {
  Name,      ///< the calls of one pointer at several places
  Cofactors, ///< all that multiplies them, as for two calls in one loop
  Depth,     ///< the highest degree of their products, of which they share none
  Apart,     ///< they share no product
  Kind
};

struct Rounding {
  /// An index into `withRelaxations`.
  std::size_t relaxation;
  Likeness likeness;
  Factoring::Slack slack;
  /// Of the names in one unknown.
  std::size_t mostListed;
};

constexpr int few = 4;
constexpr int many = INT32_MAX;

using enum Factoring::Widening;

/// Each says less than those before it. Only the last two may raise the degree.
constexpr std::array roundings{Rounding{1, Likeness::Name, {0, None}, many},
                               Rounding{1, Likeness::Name, {few, None}, many},
                               Rounding{1, Likeness::Cofactors, {few, None}, many},
                               Rounding{1, Likeness::Cofactors, {many, None}, many},
                               Rounding{1, Likeness::Cofactors, {many, None}, 2},
                               Rounding{1, Likeness::Cofactors, {many, None}, 1},
                               Rounding{1, Likeness::Depth, {many, None}, many},
                               Rounding{1, Likeness::Depth, {many, None}, 1},
                               Rounding{1, Likeness::Cofactors, {few, WithinDegree}, many},
                               Rounding{1, Likeness::Depth, {few, WithinDegree}, many},
                               Rounding{1, Likeness::Depth, {few, WithinDegree}, 1},
                               Rounding{2, Likeness::Apart, {few, WithinDegree}, 1},
                               Rounding{3, Likeness::Kind, {1, WithinDegree}, 1},
                               Rounding{3, Likeness::Kind, {1, WithinDegree}, 0},
                               Rounding{3, Likeness::Kind, {1, Any}, 1},
                               Rounding{3, Likeness::Kind, {1, Any}, 0}};

/// An unknown's source, `function(subject)`, and its place in a polynomial.
struct Role {
  std::string function, subject;
  std::set<std::vector<Monomial>> cofactors = {};
  std::size_t depth = 0;
};

Role roleOf(const std::string& source, const Monomial& unknown, const Term& sum) {
  const std::size_t open = source.find('(');
  Role role{source.substr(0, open), source.substr(open + 1, source.size() - open - 2)};
  // A call that a macro makes goes by the macro's whole use.
  if (const std::size_t arguments = role.subject.find('(');
      arguments != std::string::npos && arguments > 0 &&
      (role.subject.ends_with(')') || role.subject.ends_with("...")))
    role.subject = role.subject.substr(0, arguments) + "(...)";
  for (const Summand& summand : sum.summands())
    if (std::vector<Monomial> factors = summand.monomial.factors(); std::erase(factors, unknown) > 0) {
      role.depth = std::max(role.depth, factors.size());
      role.cofactors.insert(std::move(factors));
    }
  return role;
}

/// `turns(a.c:3|17|b.c:5)`, `cost(f|g|...)` or `cost(...)`.
std::string labelFor(const std::vector<Role>& group, std::size_t mostListed) {
  if (mostListed == 0) return group.front().function + "(...)";
  std::vector<std::string> subjects;
  for (const Role& role : group)
    if (std::ranges::count(subjects, role.subject) == 0) subjects.push_back(role.subject);
  std::string list = subjects.front();
  for (std::size_t index = 1; index < std::min(subjects.size(), mostListed); ++index) {
    const std::size_t line = subjects[index].find(':') + 1;
    const bool isOfSameFile = subjects[index - 1].starts_with(subjects[index].substr(0, line));
    list += "|" + subjects[index].substr(isOfSameFile ? line : 0);
  }
  return group.front().function + "(" + list + (subjects.size() > mostListed ? "|...)" : ")");
}

/// Unknowns that become one, each group by its first.
class Groups {
public:
  Groups(const Term& sum, const std::vector<bounds::Unknown>& unknowns, Symbol first, Likeness likeness) {
    for (const Symbol symbol : sum.symbols()) {
      if (symbol < first) continue;
      Role role = roleOf(unknowns[symbol - first].source, Monomial(symbol), sum);
      const auto fit = std::ranges::find_if(
          members_, [&](const auto& group) { return mayJoin(symbol, role, group.second, likeness); });
      const Symbol leader = leaders_[symbol] = fit != members_.end() ? fit->first : symbol;
      members_[leader].push_back(std::move(role));
    }
  }

  [[nodiscard]] Term merged(const Term& sum) const {
    return sum.substitute([this](Symbol symbol) {
      return leaders_.contains(symbol) ? std::optional(Term::of(leaders_.at(symbol))) : std::nullopt;
    });
  }

  [[nodiscard]] const std::vector<Role>& membersOf(Symbol leader) const { return members_.at(leader); }

private:
  static bool mayJoin(Symbol symbol, const Role& role, const std::vector<Role>& group, Likeness likeness) {
    const Role& leader = group.front();
    if (role.function != leader.function) return false;
    if (likeness == Likeness::Kind) return true;
    const auto multiplies = [&](const Role& member) {
      return std::ranges::any_of(member.cofactors, [&](const std::vector<Monomial>& factors) {
        return std::ranges::count(factors, Monomial(symbol)) > 0;
      });
    };
    return std::ranges::none_of(group, multiplies) &&
           (role.subject == leader.subject || likeness == Likeness::Apart ||
            (likeness == Likeness::Depth && role.depth == leader.depth) ||
            (likeness == Likeness::Cofactors && role.cofactors == leader.cofactors));
  }

  std::map<Symbol, Symbol> leaders_;
  std::map<Symbol, std::vector<Role>> members_;
};

/// Of a sum of products that are not negative: makes sure of that for each factor, as in `n*n`, and then
/// writes `n` for `max(0, n)` where the two are equal.
Term withPlainFactors(const Term& sum, const SymbolFilter& isUnsigned) {
  return sum.mapFactors([&](const Monomial& factor) {
    Term value(factor);
    if (!factor.isNonNegative()) return Term::positivePart(value) + Term::positivePart(-value);
    const bool isPlain = factor.kind() == Monomial::Kind::PositivePart && factor.argument().isAffine() &&
                         factor.argument().constant() >= 0 &&
                         std::ranges::all_of(factor.argument().summands(), [&](const Summand& summand) {
                           return summand.coefficient > 0 && isUnsigned(summand.monomial.symbol());
                         });
    return isPlain ? factor.argument() : value;
  });
}

} // namespace

std::string briefCaption(const bounds::OpenBound& open, Symbol first, const SymbolNames& labelOf,
                         const SymbolFilter& isUnsigned) {
  const auto hasNoSign = [&](Symbol symbol) { return symbol >= first || isUnsigned(symbol); };
  const std::vector<Term> relaxations = bounds::withRelaxations(open.formula, hasNoSign);
  std::string shortest;
  for (const auto& [relaxation, likeness, slack, mostListed] : roundings) {
    const Term sum = withPlainFactors(relaxations[relaxation], hasNoSign);
    const Groups groups(sum, open.unknowns, first, likeness);
    const Notation notation([&, listed = mostListed](Symbol symbol) {
      return symbol >= first ? labelFor(groups.membersOf(symbol), listed) : labelOf(symbol);
    });
    std::string caption = Factoring(notation).roundedUp(groups.merged(sum), slack);
    if (shortest.empty() || caption.size() < shortest.size()) shortest = std::move(caption);
    if (shortest.size() <= longestHeadline) break;
  }
  return shortest;
}

} // namespace tickbound::results
