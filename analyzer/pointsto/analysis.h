#pragma once

#include "analyzer/pointsto/instance.h"

namespace tickbound::pointsto {

/// Finds what pointers point to, and what each function reads and writes. A function is summarised in
/// terms of its inputs, once for each context that its calls need.
class Analysis {
public:
  explicit Analysis(const code::Module& module) : module_(module) {}

  /// Analyses the function in that context if it is new. Its summary is final only after `settle`.
  InstanceId instanceFor(code::FunctionId function, const Context& context);
  /// Has `caller` analysed again whenever the summary of `callee` grows.
  void addDependence(InstanceId caller, InstanceId callee) { work_[callee].callers.insert(caller); }
  [[nodiscard]] bool admitsMoreContexts(code::FunctionId function, const Context& context) const;
  /// Goes round recursive functions until no summary grows.
  void settle();

  Instance& operator[](InstanceId id) { return instances_[id]; }
  [[nodiscard]] Regions& regions() { return regions_; }

private:
  struct Work {
    std::set<InstanceId> callers;
    /// Callees come before their callers, except round cycles.
    std::optional<std::size_t> rank;
    unsigned growths = 0;
  };

  void analyse(InstanceId id);

  const code::Module& module_;
  Regions regions_;
  std::deque<Instance> instances_;
  std::deque<Work> work_;
  std::map<code::FunctionId, std::map<Context, InstanceId>> ids_;
  std::vector<InstanceId> byRank_;
  std::set<InstanceId> stale_;
};

} // namespace tickbound::pointsto
