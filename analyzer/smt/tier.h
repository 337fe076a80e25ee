#pragma once

#include "analyzer/smt/model.h"

namespace tickbound::inline smt {

/// The outcome of a search for a model. With neither a model nor a proof, the solver gave up.
struct SatResult {
  std::optional<Model> model;
  bool provedNone = false;
};

/// An incremental solver for linear integer arithmetic, which is asked before Z3.
class FirstTier {
public:
  enum class Answer : std::uint8_t { Satisfiable, Unsatisfiable, Unknown };

  FirstTier() = default;
  FirstTier(const FirstTier&) = delete;
  FirstTier& operator=(const FirstTier&) = delete;
  virtual ~FirstTier() = default;

  /// A formula outside all scopes stays for good.
  virtual void add(const Formula& formula) = 0;
  virtual void push() = 0;
  virtual void pop() = 0;
  virtual Answer decide(long steps) = 0;
  /// After a satisfiable answer.
  virtual Model model() = 0;
  /// How many are in force.
  [[nodiscard]] virtual long atoms() const = 0;
  /// The steps taken so far.
  [[nodiscard]] virtual long work() const = 0;
};

/// `result` is `left` and `right` combined bit by bit, in two's complement.
struct BitwiseFact {
  BitwiseOp op;
  Symbol result;
  Term left, right;
};

} // namespace tickbound::inline smt
