#pragma once

#include "analyzer/smt/model.h"
#include "analyzer/support/budget.h"

namespace tickbound::inline smt {

class Encoder;

/// The outcome of a search for a model. With neither a model nor a proof, the solver gave up.
struct SatResult {
  std::optional<Model> model;
  bool provedNone = false;
};

/// What all queries of one analysis share. No answer depends on another query, but through the budget.
class Solver {
public:
  /// Is shown each answer, and the conjuncts that it speaks of.
  using Auditor = std::function<void(const std::vector<Formula>&, const SatResult&)>;
  explicit Solver(Auditor auditor = nullptr) : auditor_(std::move(auditor)) {}

  Budget& budget() { return budget_; }

private:
  friend class Query;
  Budget budget_;
  Auditor auditor_;
};

/// A formula held by the solver, to be asked about many times. Queries are independent of each other.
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
  std::unique_ptr<Encoder> encoder_;
  /// Kept for the auditor alone.
  std::vector<Formula> conjuncts_;
};

} // namespace tickbound::inline smt
