#pragma once

#include "analyzer/ir/code/code.h"

// Three-address code as text, for people.
namespace tickbound::inline ir::code {

/// A named register by its name, any other as `%7`.
std::string nameOf(const Function& function, RegisterId id);
std::string nameOf(const Module& module, ObjectId id);

std::string listingOf(const Module& module, const Function& function);

} // namespace tickbound::inline ir::code
