#pragma once

#include "analyzer/pointsto/reference_graph.h"

#include <deque>

namespace tickbound::pointsto {

/// Finds what pointers point to, and what each function reads and writes. A function is summarised in terms
/// of its inputs, on demand, once for each context that its calls need.
///
/// What is found for a function in a context never depends on what else has been asked. Instances that may
/// call each other are solved as one group, which starts from the same place in every run: from all members
/// of their component in the default context, or from the one instance in another context.
class Analysis {
public:
  /// With `confinesCallbacks`, code behind an unknown pointer changes no input that it is not handed.
  explicit Analysis(const code::Module& module, bool confinesCallbacks = false)
      : module_(module), graph_(module), confinesCallbacks_(confinesCallbacks),
        codeFacts_(module.functions.size()) {}

  /// In the default context.
  InstanceId instanceFor(code::FunctionId function) { return solved({function, {}}); }
  /// The body of an opaque instance is analysed only now, since its callers do not need it.
  const Instance& completed(InstanceId id);
  Instance& operator[](InstanceId id) { return instances_[id]; }
  [[nodiscard]] const ReferenceGraph& graph() const { return graph_; }

  // For `Dataflow`.
  [[nodiscard]] bool confinesCallbacks() const { return confinesCallbacks_; }
  /// Has `caller` analysed again whenever the summary of the callee grows.
  InstanceId calleeOf(InstanceId caller, code::FunctionId function, const Context& context);
  [[nodiscard]] bool admitsMoreContexts(code::FunctionId function, const Context& context) const;
  /// Unwinds the group's analysis once it has met its work limit.
  void spend(std::size_t steps) {
    if (steps > group_->workLeft) throw WorkLimitMet();
    group_->workLeft -= steps;
  }

private:
  using Key = std::pair<code::FunctionId, Context>;
  struct WorkLimitMet : std::exception {};
  struct Member {
    std::set<InstanceId> callers;
    bool isUnderWay = true;
    unsigned growths = 0;
  };
  struct Group {
    std::optional<ReferenceGraph::ComponentId> component;
    std::size_t workLeft = 0;
    std::map<Key, InstanceId> ids = {};
    std::map<InstanceId, Member> members = {};
    /// Callees come before their callers, except round cycles.
    std::vector<InstanceId> calleesFirst = {};
    std::set<InstanceId> stale = {};
  };

  InstanceId solved(const Key& key);
  /// Solves the instances, and those of their component that they call, as one group. Gives each its id.
  std::map<Key, InstanceId> solve(const std::vector<Key>& roots);
  /// Whether the work stayed within the group's limit.
  bool runIn(Group& group, const std::function<void()>& work);
  InstanceId join(const Key& key);
  void analyse(InstanceId id);
  /// Goes round recursive functions until no summary grows.
  void settle();
  InstanceId addOpaque(code::FunctionId function, bool isCutOff);

  const code::Module& module_;
  ReferenceGraph graph_;
  bool confinesCallbacks_;
  /// By function.
  std::vector<CodeFacts> codeFacts_;
  std::deque<Instance> instances_;
  /// Nothing for one that is being solved.
  std::map<Key, std::optional<InstanceId>> solved_;
  /// The innermost of those that are being solved.
  Group* group_ = nullptr;
};

} // namespace tickbound::pointsto
