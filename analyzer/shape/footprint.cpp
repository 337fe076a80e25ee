#include "analyzer/shape/footprint.h"

#include <ranges>

// Liveness of the parts of nodes. A function that visits a node's children, and not its siblings, can then be
// given the size of those alone.
namespace tickbound::shape {
namespace {

class PartLiveness {
public:
  explicit PartLiveness(const View& view) : view_(view), layout_(*view.layout) {}

  std::set<Vertex> afterSplitOnEntry() {
    const code::Function& function = *layout_.body().instance->function;
    std::vector<std::set<Vertex>> onEntry(function.blocks.size());
    const std::vector<code::BlockId> order = reversePostorder(function);
    for (bool hasGrown = true; std::exchange(hasGrown, false);)
      for (const code::BlockId id : order | std::views::reverse) {
        live_.clear();
        for (const code::BlockId next : function.blocks[id].successors) live_.merge(std::set(onEntry[next]));
        if (id == code::Function::exit)
          for (const Vertex result : view_.results) useAll(result);
        for (const code::Instruction& one : function.blocks[id].instructions | std::views::reverse)
          passBack(one);
        hasGrown |= std::exchange(onEntry[id], live_) != live_;
      }
    live_ = onEntry[code::Function::entry];
    for (const Update& update : view_.onEntry | std::views::reverse)
      if (!std::holds_alternative<update::Split>(update)) passBack(update);
    return live_;
  }

private:
  void useAll(Vertex vertex) {
    live_.insert(vertex);
    for (const Vertex part : layout_.partsOf(vertex)) live_.insert(part);
  }

  void passBack(const code::Instruction& instruction) {
    if (const auto updates = view_.updates.find(&instruction); updates != view_.updates.end())
      for (const Update& update : updates->second | std::views::reverse) passBack(update);
    const auto plan = layout_.body().instance->calls.find(&instruction);
    if (plan == layout_.body().instance->calls.end()) return;
    for (const pointsto::Callee& callee : plan->second.callees)
      if (const auto binding = view_.calls.find(&callee); binding != view_.calls.end()) {
        for (const Vertex argument : binding->second.arguments) useAll(argument);
        for (const Update& update : binding->second.before | std::views::reverse) passBack(update);
      }
  }

  /// Only a view that does not mutate is asked.
  void passBack(const Update& update) {
    if (const auto* split = std::get_if<update::Split>(&update)) {
      for (const Vertex part : layout_.partsOf(split->node)) live_.erase(part);
    } else if (const auto* pick = std::get_if<update::Pick>(&update)) {
      useAll(pick->source);
    } else if (const auto* prune = std::get_if<update::Prune>(&update)) {
      for (const Vertex part : layout_.partsOf(prune->source))
        if (!prune->dropped.contains(part)) live_.insert(part);
    } else if (const auto* copy = std::get_if<update::Copy>(&update)) {
      if (layout_.partsOf(copy->source).empty() || layout_.partsOf(copy->target).empty())
        return useAll(copy->source);
      for (const Vertex part : layout_.partsOf(copy->target))
        if (live_.erase(part) > 0) live_.insert(copy->source + (part - copy->target));
    }
  }

  const View& view_;
  const Layout& layout_;
  std::set<Vertex> live_;
};

} // namespace

std::set<std::pair<std::size_t, std::size_t>> linksFollowed(const View& view) {
  const std::set<Vertex> live = PartLiveness(view).afterSplitOnEntry();
  std::set<std::pair<std::size_t, std::size_t>> followed;
  for (std::size_t root = 0; root < view.parameters.size(); ++root)
    for (const Vertex part : view.layout->partsOf(view.parameters[root]))
      if (view.mutates || live.contains(part)) followed.emplace(root, part - view.parameters[root] - 1);
  return followed;
}

} // namespace tickbound::shape
