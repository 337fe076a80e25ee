#pragma once

#include "analyzer/logic/model.h"
#include "analyzer/logic/smt/decider.h"

namespace tickbound {

/// Hands formulas to a decider, in nested scopes. Each monomial is an unknown, whose `linearFacts` are in
/// force as long as a formula that mentions it.
class Encoder {
public:
  /// A formula outside all scopes stays for good.
  void add(const Formula& formula);
  void push() { scopes_.push_back({assumptions_.size(), explained_.size(), atoms_}); }
  void pop();

  smt::Decider::Answer decide(long allowance) { return decider_.decide(assumptions_, allowance); }
  /// After a satisfiable answer.
  Model model();
  /// How many are in force.
  [[nodiscard]] long atoms() const { return atoms_; }
  [[nodiscard]] long work() const { return decider_.work(); }

private:
  struct Unknown {
    Monomial monomial;
    smt::Index variable;
    bool isExplained = false;
    std::optional<smt::Literal> facts{};
    /// The size of the facts, and the unknowns in them.
    long atoms = 0;
    std::vector<smt::Index> mentioned{};
  };
  /// How much was in force when it began.
  struct Scope {
    std::size_t assumptions, explained;
    long atoms;
  };
  /// One formula on its way.
  struct Walk {
    IdentityMap<smt::Literal> known;
    std::vector<smt::Index> mentioned;
    long atoms = 0;
  };
  using Places = std::unordered_map<Monomial, smt::Index, StructuralHash>;

  smt::Index placeOf(const Monomial& monomial);
  smt::Literal encode(const Constraint& atom, Walk& walk);
  smt::Literal encode(const Formula& formula, Walk& walk);
  void explain(smt::Index place);
  void putInForce(smt::Literal literal);

  smt::Decider decider_;
  std::vector<Unknown> unknowns_;
  /// In `unknowns_`. Models share it.
  std::shared_ptr<Places> places_ = std::make_shared<Places>();
  std::vector<smt::Literal> assumptions_;
  std::vector<smt::Index> explained_;
  std::vector<Scope> scopes_;
  /// The parts of the formulas that are being encoded.
  std::vector<smt::Literal> pending_;
  long atoms_ = 0;
};

} // namespace tickbound
