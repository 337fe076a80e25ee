#include "analyzer/summary/iteration/closed_forms.h"

namespace tickbound::summary {

ClosedForms::Reduction ClosedForms::reduce(const Term& affine) const {
  Reduction result{{}, affine.constant()};
  for (const auto& [monomial, coefficient] : affine.summands())
    (written_.contains(monomial.symbol()) ? result.rest : result.known) += Term(monomial, coefficient);
  for (const auto& [term, form] : rows_) {
    const auto& [pivot, weight] = term.summands().front();
    const Rational multiple = result.rest.coefficient(pivot) / weight;
    result = {result.rest.plusMultiple(term, -multiple), result.known.plusMultiple(form, multiple)};
  }
  return result;
}

std::optional<Term> ClosedForms::of(const Term& affine) const {
  Reduction reduction = reduce(affine);
  return reduction.rest.isZero() ? std::optional(std::move(reduction.known)) : std::nullopt;
}

bool ClosedForms::add(const Term& affine, const Term& form) {
  const auto [rest, known] = reduce(affine);
  if (!rest.isZero()) rows_.push_back({rest, form - known});
  return !rest.isZero();
}

} // namespace tickbound::summary
