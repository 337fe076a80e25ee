#pragma once

#include "bounds/closed_parts.h"
#include "bounds/twins.h"

namespace tickbound::bounds {

/// A worst case that holds whenever each unknown is at least what it stands for.
struct OpenBound {
  /// Unknown i is the symbol that comes i after the program's variables.
  Term formula;
  std::vector<Unknown> unknowns;
  /// One for ordinary inputs, in which only the costs of calls are still unknown.
  std::optional<Conditional> ordinary = {};
};

/// Composes the closed bounds of loops and callees along the flow graphs, with an unknown for each that is
/// missing. Where the bounds of a procedure's twins say more, they are taken.
class OpenBounds {
public:
  /// `hubs` gives the procedure that each outline of a broken cycle stands for.
  OpenBounds(const Program& program, const std::map<ProcedureId, ProcedureId>& hubs, const Metric& metric,
             Twins twins);

  /// The wanted procedures, and those below them whose bounds `of` uses. In order.
  [[nodiscard]] std::vector<ProcedureId> withParts(std::vector<ProcedureId> wanted) const;
  void add(ProcedureId id, const FunctionBounds& bounds);
  /// The twins that have not been added, and that may better the bounds of those that have.
  std::vector<ProcedureId> nextTwins();
  std::optional<OpenBound> of(ProcedureId id);
  /// Of its cycle of recursion, if a twin shows a limit that holds for all inputs.
  [[nodiscard]] std::optional<Rational> mostActivationsFrom(ProcedureId member) const;
  /// The cost of one turn of each loop for which one is found. It may have no unknowns.
  std::map<LoopId, OpenBound> turnsOf(ProcedureId id);

private:
  /// Takes apart what this class composes.
  friend class Shares;

  /// Whether a cost may name the procedure's inputs. A caller that cannot name the arguments needs one that
  /// does not. An `Ordinary` one names them, and may have a precondition.
  enum class Inputs : std::uint8_t { Named, Hidden, Ordinary };
  /// The costs within one activation, in which recursive calls go by name.
  struct Activation {
    std::vector<Term> edgeCosts;
    std::function<Term(LoopId)> executionsOf;
    /// Puts a cost over a callee's inputs in terms of this procedure's, if the arguments allow it.
    std::function<std::optional<Term>(const Term&, const action::Call&)> atCall;
  };
  /// The variables that a procedure or its callees write.
  struct Writes {
    Writes(const Procedure& procedure, SymbolSet modifiedGlobals);

    SymbolSet all;
    /// For those that nothing writes but one havoc with a condition.
    FlatMap<VariableId, const action::Havoc*> soleHavocs;
  };
  class Body;

  [[nodiscard]] ProcedureId targetOf(ProcedureId callee) const;
  [[nodiscard]] bool isUnknown(Symbol symbol) const { return symbol >= program_.variables.size(); }
  [[nodiscard]] std::size_t countUnknowns(const Term& cost) const;
  /// Adds those among the symbols that the list lacks, and gives each the symbol of its place there.
  std::map<Symbol, Term> listUnknowns(const SymbolSet& symbols, std::vector<Unknown>& list) const;
  [[nodiscard]] OpenBound boundFrom(const Term& cost, const std::optional<Conditional>& ordinary = {}) const;
  Term termFor(Unknown unknown);
  [[nodiscard]] std::optional<Term> worstCaseOf(ProcedureId id) const;
  [[nodiscard]] bool hasOnlyCalls(const Term& cost) const;
  bool mayAmortise(ProcedureId id);
  std::optional<Term> costByTwins(ProcedureId id);
  [[nodiscard]] bool isTighter(const Term& amortised, const std::optional<Term>& composed) const;
  Term activationsOf(ProcedureId member, Inputs inputs);
  Term namedActivationsOf(ProcedureId member);
  const std::optional<Term>& costOf(ProcedureId id, Inputs inputs);
  /// Nothing unless it does without the unknown turns, activations or callees that the cost for all inputs
  /// has.
  const std::optional<Conditional>& ordinaryCostOf(ProcedureId id);
  std::optional<Activation> activationOf(ProcedureId id, Inputs inputs);
  std::optional<Term> composed(ProcedureId id, Inputs inputs);
  /// Takes the procedure's own SCC as all of its recursion.
  std::optional<Term> composedAlone(ProcedureId id, Inputs inputs);
  /// The instances of the cycle's functions that `first` reaches through one another, itself included.
  [[nodiscard]] std::vector<ProcedureId> instancesIn(const std::vector<ProcedureId>& cycle,
                                                     ProcedureId first) const;
  /// Nothing if it leaves no room for a further unknown.
  std::optional<Term> dearestActivation(const std::vector<ProcedureId>& cycle);
  std::optional<Term> withFewUnknowns(Body& body, const std::vector<ProcedureId>& free);
  /// That of one activation, in which calls of `free` cost nothing.
  std::optional<Term> costOfBody(ProcedureId id, Inputs inputs, const std::vector<ProcedureId>& free);

  const Program& program_;
  const std::map<ProcedureId, ProcedureId>& hubs_;
  Metric metric_;
  Twins twins_;
  Successors calls_;
  std::vector<std::vector<ProcedureId>> components_;
  std::vector<std::size_t> componentOf_;
  /// The members of small cycles, by the place of their function.
  std::multimap<SourcePlace, ProcedureId> recursiveInstances_;
  std::vector<SymbolSet> modifiedGlobals_;
  std::map<ProcedureId, Writes> writes_;
  std::map<ProcedureId, ClosedParts> closed_;
  std::map<std::pair<ProcedureId, Inputs>, std::optional<Term>> costs_;
  std::map<ProcedureId, std::optional<Conditional>> ordinaryCosts_;
  std::map<Unknown, Symbol> symbols_;
  std::vector<const Unknown*> unknowns_;
};

} // namespace tickbound::bounds
