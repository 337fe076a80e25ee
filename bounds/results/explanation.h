#pragma once

#include "bounds/results/report.h"

namespace tickbound::results {

/// All that a share may name, with the unknowns as further inputs.
std::vector<Input> inputsOfShares(const Function& function);

/// Whether no part can cost more than what holds it, since nothing is released in between.
bool limitsParts(const std::string& metric);

/// The best figure known for the worst case there, by its open bound if need be.
std::optional<Rational> worstFigure(const Function& function, const Point& at);

/// One for each share, at the report's inputs.
std::vector<std::optional<Rational>> figuresOfShares(const Function& function, const Report& report);

/// "the loop", "the call of `strlen`"
std::string toString(const Part& part);

/// The last of a chain before it leads into a callee; null if the chain is empty.
const Part* lastOwnPart(const std::vector<Part>& chain);

/// Of a chain of parts: the last in the function itself and, if it leads on into callees, the last of all.
std::string blameText(const std::vector<Part>& chain);

/// Makes the message of each broken budget name the line of the leading term.
void addBlameToBudgets(Function& function);

} // namespace tickbound::results
