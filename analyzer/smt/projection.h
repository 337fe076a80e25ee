#pragma once

#include "analyzer/smt/solver.h"

namespace tickbound::inline smt {

using MonomialFilter = std::function<bool(const Monomial&)>;

/// Atoms of the formula that hold in the model and together imply the formula. Nothing if the model does not
/// satisfy it.
std::optional<Cube> implicant(const Formula& formula, const Model& model);

/// A caller that reasons about products exactly has no use for their linear facts.
enum class ProductFacts : std::uint8_t { Include, Omit };

/// The cube with the model's case of the `linearFacts` of each of its monomials.
Cube withLinearFacts(Cube cube, const Model& model, ProductFacts productFacts = ProductFacts::Include);

/// Eliminates the monomials that `keep` rejects. Without a model the result covers the whole projection.
/// With one it contains the model, but may leave out other parts of the projection to stay small.
Cube project(Cube cube, const MonomialFilter& keep, const Model* model = nullptr);

/// The whole projection onto plain symbols.
Cube projectOnto(Cube cube, const SymbolFilter& keep);

/// The conjuncts that are linked to `seeds` through shared symbols.
Formula connectedPart(const Formula& formula, const SymbolSet& seeds);

/// The constraints linked to `seeds` through symbols that `links` accepts, and the others.
std::pair<Cube, Cube> splitByConnection(const Cube& cube, const SymbolSet& seeds, const SymbolFilter& links);

} // namespace tickbound::inline smt
