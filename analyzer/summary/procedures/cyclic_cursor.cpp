#include "analyzer/summary/procedures/cyclic_cursor.h"

#include "analyzer/ir/liveness.h"

namespace tickbound::summary {
namespace {

/// It pays no heed to wraps, since its guess only becomes a precondition.
class RoundFinder {
public:
  RoundFinder(const std::vector<const Edge*>& cycle, VariableId cursor) : cursor_(cursor) {
    for (const Edge* edge : cycle) {
      entering_[edge->to].push_back(edge);
      for (const VariableId variable : writtenBy(edge->action)) writers_[variable].push_back(edge);
    }
  }

  [[nodiscard]] std::optional<Round> find() const {
    std::optional<Round> reset;
    std::set<Term> steps;
    for (const Edge* source : sources()) {
      if (const auto* havoc = std::get_if<action::Havoc>(&source->action)) return ofRemainder(*havoc);
      const auto* assign = std::get_if<action::Assign>(&source->action);
      if (assign == nullptr) return std::nullopt;
      const Term value = resolved(assign->value);
      for (const auto& [monomial, coefficient] : value.summands())
        if (monomial.kind() == Monomial::Kind::Floor && coefficient < -1) return Round{0, -coefficient - 1};
      if (!isFixed(value))
        steps.insert(value - Term::of(cursor_));
      else if (const std::optional<Term> limit = positionAt(*source))
        reset = {value, *limit};
    }
    if (reset && steps == std::set<Term>{-1}) return Round{reset->last, reset->first};
    return steps == std::set<Term>{1} ? reset : std::nullopt;
  }

private:
  [[nodiscard]] bool isFixed(const Term& term) const {
    return !term.mentions([this](Symbol symbol) { return writers_.contains(symbol); });
  }

  /// The edges that compute the cursor's values, perhaps for a temporary that is then copied to it.
  [[nodiscard]] std::vector<const Edge*> sources() const {
    std::vector<const Edge*> found;
    SymbolSet seen{cursor_};
    for (std::vector<VariableId> open{cursor_}; !open.empty();) {
      const std::vector<const Edge*>& writers = writers_.at(open.back());
      open.pop_back();
      for (const Edge* edge : writers) {
        const auto* assign = std::get_if<action::Assign>(&edge->action);
        const SymbolSet read = readBy(edge->action);
        if (assign == nullptr || isFixed(assign->value) || assign->value != Term::of(*read.begin()))
          found.push_back(edge);
        else if (seen.insert(*read.begin()).second)
          open.push_back(*read.begin());
      }
    }
    return found;
  }

  /// With their values in the place of temporaries that only one edge sets.
  [[nodiscard]] Term resolved(Term term) const {
    for (SymbolSet replaced{cursor_};;) {
      const action::Assign* definition = nullptr;
      std::ignore = term.mentions([&](Symbol symbol) {
        const auto writers = writers_.find(symbol);
        if (writers != writers_.end() && writers->second.size() == 1 && replaced.insert(symbol).second)
          definition = std::get_if<action::Assign>(&writers->second.front()->action);
        return definition != nullptr;
      });
      if (definition == nullptr || !definition->value.isAffine()) return term;
      term = term.substitute(definition->target, definition->value);
    }
  }

  /// A remainder by a variable is an unknown value below it.
  [[nodiscard]] std::optional<Round> ofRemainder(const action::Havoc& havoc) const {
    std::optional<Round> round;
    havoc.suchThat.forEachAtom([&](const Constraint& atom) {
      if (const Term last = resolved(atom.term() + Term::of(havoc.target));
          !round && !atom.isEquation() && last.constant() == -1 && !last.isConstant() && isFixed(last))
        round = {0, last};
    });
    return round;
  }

  /// Where the cursor stood when the turn began, if the test that leads to the edge only just holds.
  [[nodiscard]] std::optional<Term> positionAt(const Edge& reset) const {
    std::optional<Term> tested;
    std::set<NodeId> seen;
    for (NodeId node = reset.from; entering_.at(node).size() == 1 && seen.insert(node).second;) {
      const Edge& edge = *entering_.at(node).front();
      if (std::holds_alternative<action::Turn>(edge.action)) break;
      if (const auto* test = std::get_if<action::Assume>(&edge.action); test != nullptr && !tested)
        test->condition.forEachAtom([&](const Constraint& atom) { tested = atom.term(); });
      if (const auto* assign = std::get_if<action::Assign>(&edge.action); assign != nullptr && tested)
        tested = tested->substitute(assign->target, assign->value);
      node = edge.from;
    }
    const Term term = resolved(tested.value_or(0));
    const Rational slope = term.coefficient(Monomial(cursor_));
    if (slope.abs() != 1) return std::nullopt;
    const Term position = Term::of(cursor_) - (term / slope);
    return isFixed(position) ? std::optional(position) : std::nullopt;
  }

  VariableId cursor_;
  std::map<NodeId, std::vector<const Edge*>> entering_;
  std::map<VariableId, std::vector<const Edge*>> writers_;
};

} // namespace

std::optional<Round> roundOf(const std::vector<const Edge*>& cycle, VariableId cursor) {
  return RoundFinder(cycle, cursor).find();
}

} // namespace tickbound::summary
