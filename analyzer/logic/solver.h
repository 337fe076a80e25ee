#pragma once

#include "analyzer/logic/budget.h"
#include "analyzer/logic/formula.h"

namespace tickbound {

/// Values for monomials. The value of a product or a curve need only meet its `linearFacts`.
class Model {
public:
  using Lookup = std::function<std::optional<Rational>(const Monomial&)>;
  explicit Model(Lookup lookup) : lookup_(std::move(lookup)) {}

  [[nodiscard]] Rational valueOf(const Monomial& monomial) const;
  [[nodiscard]] Rational valueOf(const Term& term) const;
  [[nodiscard]] bool satisfies(const Constraint& constraint) const {
    return constraint.holdsFor(valueOf(constraint.term()));
  }

private:
  Lookup lookup_;
  mutable std::unordered_map<Monomial, Rational, StructuralHash> known_;
};

/// The process's one Z3 context, which is slow to make, and the budget that all queries draw on.
class Solver {
public:
  Solver();
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  Budget& budget() { return budget_; }

private:
  friend class Query;
  class Backend;
  std::unique_ptr<Backend> backend_;
  Budget budget_;
};

/// The outcome of a search for a model. With neither a model nor a proof, the solver gave up.
struct Search {
  std::optional<Model> model;
  bool provedNone = false;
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
  Search find(const Formula& extra = {});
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
  };

private:
  class Stack;
  Search search(const Formula& extra, bool wantsModel);

  Solver& solver_;
  Formula formula_;
  std::unique_ptr<Stack> stack_;
};

} // namespace tickbound
