#pragma once

#include "analyzer/smt/z3_session.h"
#include "analyzer/support/budget.h"

namespace tickbound::inline smt {

/// All that the user's options say about solving. Answers depend on nothing else.
struct SolverOptions {
  Effort effort = Effort::Normal;
  /// Whether the built-in solver is passed over.
  bool usesZ3Alone = false;
  /// Whether Z3 confirms each refutation of the first tier. If it finds a model, the query throws
  /// std::logic_error.
  bool certifies = false;
};

/// Counts of queries.
struct SolverStatistics {
  long satisfiable = 0, refuted = 0, unknown = 0;
  /// Those of them that went to Z3, and the refutations that it was asked to confirm and gave up on.
  long toZ3 = 0, unconfirmed = 0;

  /// Those that were made after `earlier` was taken.
  [[nodiscard]] SolverStatistics since(const SolverStatistics& earlier) const;
  [[nodiscard]] std::string toString() const;
};

/// What all queries of one analysis share. The built-in solver has a short try at each, and Z3 takes the
/// rest.
class Solver {
public:
  using FirstTiers = std::function<std::unique_ptr<FirstTier>()>;

  /// `firstTiers` makes what stands in for the built-in solver.
  explicit Solver(const SolverOptions& options = {}, Trace trace = {}, FirstTiers firstTiers = nullptr);

  Budget& budget() { return budget_; }
  [[nodiscard]] const Trace& trace() const { return budget_.trace(); }
  [[nodiscard]] const SolverStatistics& statistics() const { return statistics_; }

  /// Makes the answers to come independent of the queries so far.
  void restart();

  /// Asks Z3, with true products. Curves are still unknowns with their `linearFacts`.
  SatResult findNonLinear(const std::vector<Formula>& conjuncts);
  /// As `Z3Session::checkBits`.
  SatResult findWithBits(const Formula& formula, const std::vector<BitwiseFact>& facts, unsigned width);

private:
  friend class Query;
  SatResult askZ3(Z3Session& session, const std::function<SatResult()>& question);
  SatResult counted(SatResult result);
  void certify(const std::vector<Formula>& conjuncts);

  SolverOptions options_;
  Budget budget_;
  FirstTiers firstTiers_;
  SolverStatistics statistics_;
  Z3Session secondTier_{Z3Session::Products::Abstract};
  Z3Session exact_{Z3Session::Products::Exact};
  /// Apart from the second tier, so that certifying changes no answer.
  Z3Session certifier_{Z3Session::Products::Abstract};
};

/// A formula held by the solver, to be asked about many times. Products and curves are unknowns with their
/// `linearFacts`.
class Query {
public:
  Query(Solver& solver, const Formula& formula);
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query();

  [[nodiscard]] Solver& solver() const { return solver_; }
  [[nodiscard]] const Formula& formula() const { return formula_; }

  /// Looks for a model that also meets `extra`.
  SatResult find(const Formula& extra = {});
  /// True only if proved.
  bool excludes(const Formula& extra);
  bool entails(const Formula& conclusion) { return conclusion.isTrue() || excludes(!conclusion); }

  /// Adds restrictions that last while it lives. They do not become part of `formula()`.
  class Scope {
  public:
    explicit Scope(Query& query);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();
    void add(const Formula& restriction);

  private:
    Query& query_;
    std::size_t outerCount_;
  };

private:
  void add(const Formula& formula);
  SatResult search(const Formula& extra, bool wantsModel);

  Solver& solver_;
  Formula formula_;
  /// Null if Z3 is used alone.
  std::unique_ptr<FirstTier> firstTier_;
  std::vector<Formula> conjuncts_;
};

} // namespace tickbound::inline smt
