#pragma once

#include "analyzer/smt/tier.h"

namespace tickbound::inline smt {

/// "Z3 4.8.12"
std::string z3Library();

/// A context of Z3, which is made on first use since that takes as long as a whole small analysis. Its work
/// is limited by `rlimit`, so its answers depend on the earlier questions but not on the clock.
class Z3Session {
public:
  enum class Products : std::uint8_t {
    Abstract, ///< each is an unknown with its `linearFacts`, as in the first tier
    Exact
  };

  /// Floors and positive parts are Z3's own. It has no curves, so those are unknowns with their
  /// `linearFacts`.
  explicit Z3Session(Products products);
  Z3Session(const Z3Session&) = delete;
  Z3Session& operator=(const Z3Session&) = delete;
  ~Z3Session();
  /// Forgets all that it has learnt.
  void restart();

  /// The first conjuncts are not translated again if the last question began with them.
  SatResult check(const std::vector<Formula>& conjuncts, long steps);
  /// Asks the last of those questions again, with the preprocessing that an incremental solver has to leave
  /// out.
  SatResult checkAfresh(long steps);
  /// The last question.
  [[nodiscard]] std::string toSmtLib() const;

  /// Decides polynomial constraints over bit-vectors. The formula must keep each symbol, summand and sum
  /// within the signed numbers of that width.
  SatResult checkBits(const Formula& formula, const std::vector<BitwiseFact>& facts, unsigned width,
                      long steps);

  /// The steps taken so far.
  [[nodiscard]] long work() const { return work_; }

private:
  class State;
  State& state();

  Products products_;
  std::unique_ptr<State> state_;
  long work_ = 0;
};

} // namespace tickbound::inline smt
