#pragma once

#include "analyzer/shape/dataflow.h"
#include "analyzer/shape/walks.h"

#include <deque>

namespace tickbound::shape {

/// The views under which a function is lowered: one for each structure that it measures.
using Views = std::vector<const View*>;

/// Finds the structures that each function walks, and analyses it for each, once for each context that its
/// calls need. What is found depends only on the function and on what it reaches.
class Analysis final : private Callees {
public:
  struct Component {
    std::vector<std::pair<pointsto::InstanceId, const pointsto::Instance*>> members;
    bool isRecursive = false;
  };

  /// The SCCs of the call graph, callees first. With `measuresDepth`, a tree counts by its height.
  Analysis(const std::vector<Component>& components, bool measuresDepth);

  /// Those of its reported version.
  Views viewsOf(pointsto::InstanceId id);
  /// Those that a call needs of a callee with a body.
  Views viewsOfCallee(const Views& caller, const pointsto::Callee& callee);

private:
  struct Group {
    std::vector<Body> bodies;
    bool isRecursive = false;
    bool isEligible = false;
    Walks walks = {};
    /// Its own and its callees', as far as they tell something.
    std::vector<Structure> structures = {};
  };
  using LayoutKey = std::pair<pointsto::InstanceId, Structure>;

  const View* usefulView(pointsto::InstanceId id, const Structure& structure) override;
  const View& viewIn(const Layout& layout, const Reachability& context) override;
  [[nodiscard]] bool isRecursive(pointsto::InstanceId id) const override { return groupOf(id).isRecursive; }
  const Writes& writesOf(pointsto::InstanceId id) override;
  [[nodiscard]] const pointsto::Instance& instance(pointsto::InstanceId id) const override;

  [[nodiscard]] const Group& groupOf(pointsto::InstanceId id) const { return *groupOf_.at(id); }
  void chooseStructures(Group& group, bool measuresDepth);
  /// Null if the function has no vertex that its callers could share.
  const Layout* layoutOf(pointsto::InstanceId id, const Structure& structure);
  const View& defaultView(const Layout& layout);
  /// Whether it is a mutual recursion that may relink any node. Its sizes would make large summaries, and
  /// bound nothing.
  bool losesTrack(const Group& group, const Structure& structure);
  void solveRecursion(const Group& group, const Structure& structure);

  std::map<const code::Function*, Members> members_;
  std::deque<Group> groups_;
  std::map<pointsto::InstanceId, const Group*> groupOf_;
  std::map<pointsto::InstanceId, Writes> writes_;
  std::set<const Group*> solving_;
  std::map<LayoutKey, Layout> layouts_;
  std::map<std::pair<const Layout*, Reachability>, View> views_;
};

/// An order that does not depend on which other functions there are.
bool precedes(const Views& first, const Views& second);

} // namespace tickbound::shape
