#pragma once

#include "analyzer/smt/builtin/dpll_t.h"

namespace tickbound::inline smt {

/// Hands formulas to a DPLL(T) search, in nested scopes. Each monomial is an unknown, whose `linearFacts` are
/// in force as long as a formula that mentions it.
class Encoder final : public FirstTier {
public:
  void add(const Formula& formula) override;
  void push() override { scopes_.push_back({assumptions_.size(), explained_.size(), atoms_}); }
  void pop() override;
  Answer decide(long steps) override { return dpll_.decide(assumptions_, steps); }
  Model model() override;
  [[nodiscard]] long atoms() const override { return atoms_; }
  [[nodiscard]] long work() const override { return dpll_.work(); }

private:
  struct Unknown {
    Monomial monomial;
    builtin::Index variable;
    bool isExplained = false;
    std::optional<builtin::Literal> facts{};
    /// The size of the facts, and the unknowns in them.
    long atoms = 0;
    std::vector<builtin::Index> mentioned{};
  };
  /// How much was in force when it began.
  struct Scope {
    std::size_t assumptions, explained;
    long atoms;
  };
  /// One formula on its way.
  struct Walk {
    IdentityMap<builtin::Literal> known;
    std::vector<builtin::Index> mentioned;
    long atoms = 0;
  };
  using Places = boost::unordered_flat_map<Monomial, builtin::Index, StructuralHash>;

  builtin::Index placeOf(const Monomial& monomial);
  builtin::Literal encode(const Constraint& atom, Walk& walk);
  builtin::Literal encode(const Formula& formula, Walk& walk);
  void explain(builtin::Index place);
  void putInForce(builtin::Literal literal);

  builtin::DpllT dpll_;
  std::vector<Unknown> unknowns_;
  /// In `unknowns_`. Models share it.
  std::shared_ptr<Places> places_ = std::make_shared<Places>();
  std::vector<builtin::Literal> assumptions_;
  std::vector<builtin::Index> explained_;
  std::vector<Scope> scopes_;
  /// The parts of the formulas that are being encoded.
  std::vector<builtin::Literal> pending_;
  long atoms_ = 0;
};

} // namespace tickbound::inline smt
