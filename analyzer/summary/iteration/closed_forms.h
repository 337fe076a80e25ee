#pragma once

#include "analyzer/summary/transitions/symbols.h"

namespace tickbound::summary {

/// The affine terms whose values after any number of turns are known exactly, as polynomials in
/// `symbols::turns` and the state before the first turn.
class ClosedForms {
public:
  /// A term as `rest + known`, with `known` a closed form and `rest` over written variables.
  struct Reduction {
    Term rest, known;
  };

  ClosedForms() = default;
  explicit ClosedForms(SymbolSet written) : written_(std::move(written)) {}

  [[nodiscard]] Reduction reduce(const Term& affine) const;
  [[nodiscard]] std::optional<Term> of(const Term& affine) const;
  /// False if the term's form was known already.
  bool add(const Term& affine, const Term& form);

private:
  /// In echelon form: no row mentions the first symbol of an earlier one.
  struct Row {
    Term term, form;
  };

  SymbolSet written_;
  std::vector<Row> rows_;
};

} // namespace tickbound::summary
