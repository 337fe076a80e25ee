#pragma once

#include "analyzer/smt/solver.h"
#include "bounds/results/report.h"

namespace tickbound::checks {

/// An upper bound in parsed form. At a point it is the least value that applies, rounded down; where none
/// applies it is infinite.
class Ceiling {
public:
  struct Claim {
    std::optional<Expression> when;
    Expression value;
  };

  explicit Ceiling(const results::Bound& bound);

  [[nodiscard]] const std::vector<Claim>& claims() const { return claims_; }
  [[nodiscard]] std::optional<Rational> at(const Point& point) const;
  void collectIds(std::set<std::string>& into) const;
  /// Ids that the map lacks stay.
  [[nodiscard]] Ceiling renamed(const std::map<std::string, std::string>& ids) const;
  /// With the nearest value of its range in the place of an input outside it.
  [[nodiscard]] Ceiling clamped(const std::string& id, const Range& range) const;
  /// 0 wherever it is finite.
  [[nodiscard]] Ceiling region() const;
  /// Multiplied by 1 + share.
  [[nodiscard]] Ceiling raisedBy(const Rational& share) const;

private:
  std::vector<Claim> claims_;
};

/// The ranges of inputs, by id. An input without one may be any integer.
using Domain = std::map<std::string, Range>;

/// Adds the inputs' ranges; one that is there already is narrowed.
void addRanges(Domain& domain, const std::vector<results::Input>& inputs);

/// Whether one ceiling is above another anywhere. With neither a point nor a proof, that stayed open.
struct Excess {
  std::optional<Point> witness;
  bool provedNone = false;
};

class Comparer {
public:
  Excess excess(const Ceiling& subject, const Ceiling& limit, const Domain& domain);

private:
  Solver solver_;
};

} // namespace tickbound::checks
