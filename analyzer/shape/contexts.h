#pragma once

#include "analyzer/shape/layout.h"

// How the roots of a function may lie on entry.
namespace tickbound::shape {

/// Each root is a tree, and no two share a node.
Reachability separateContext(const Layout& layout);

/// What the reported version of a function assumes: each root is a tree, and only those that come from one
/// parameter, or from static objects, may share nodes. A queue's `first` and `last` do.
Reachability defaultContext(const Layout& layout);

Reachability unknownContext(const Layout& layout);

/// A caller's facts about the vertices that it passes, without those that would only tell contexts apart.
Reachability contextFor(const Layout& callee, Reachability passed);

/// Of a place that holds a tree.
Facts initialFacts(const Structure& structure, Sort sort);

/// Whether the two have a slot in common.
bool mayOverlap(const Layout& layout, const Place& first, const Place& second);

} // namespace tickbound::shape
