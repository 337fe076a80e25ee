#include "analyzer/shape/analysis.h"

#include "analyzer/shape/contexts.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <array>
#include <ranges>

namespace tickbound::shape {

using pointsto::InstanceId;

namespace {

std::size_t sizeOf(const code::Function& function) {
  std::size_t size = 0;
  for (const code::Block& block : function.blocks) size += block.instructions.size();
  return size;
}

bool isAnalysable(const pointsto::Instance& instance) {
  return !instance.context.isOpaque && instance.returningTwice.empty() &&
         sizeOf(*instance.function) <= limits::shapes::largestFunction;
}

/// A recursion is solved for these alone. Each includes the one before.
std::array<Reachability, 3> contextsInRecursion(const Layout& layout) {
  return {separateContext(layout), defaultContext(layout), unknownContext(layout)};
}

/// Adds what callers already rely on, so that the rounds of a recursion end. Returns whether it is more.
bool absorb(View& found, const View& known) {
  if (!found.atExit)
    found.atExit = known.atExit;
  else if (known.atExit)
    found.atExit->join(*known.atExit);
  if (known.mutates && !found.mutates) found.results = known.results;
  found.mutates |= known.mutates;
  found.mutatesAstray |= known.mutatesAstray;
  found.isTelling |= known.isTelling;
  found.writes.insert(known.writes.begin(), known.writes.end());
  found.followed.insert(known.followed.begin(), known.followed.end());
  const auto summaryOf = [](const View& view) {
    return std::tie(view.atExit, view.mutates, view.mutatesAstray, view.isTelling, view.writes, view.results,
                    view.followed);
  };
  return summaryOf(found) != summaryOf(known);
}

} // namespace

Analysis::Analysis(const std::vector<Component>& components, bool measuresDepth) {
  for (const Component& component : components) {
    Group& group = groups_.emplace_back(Group{{}, component.isRecursive});
    group.isEligible = component.members.size() <= limits::shapes::largestCycle;
    for (const auto& [id, instance] : component.members) {
      const code::Function& function = *instance->function;
      group.bodies.push_back(
          {id, instance, &members_.try_emplace(&function, *instance->module, function).first->second});
      group.isEligible &= isAnalysable(*instance);
      groupOf_.emplace(id, &group);
    }
    if (group.isEligible) chooseStructures(group, measuresDepth);
  }
}

void Analysis::chooseStructures(Group& group, bool measuresDepth) {
  group.walks = findWalks(group.bodies, group.isRecursive,
                          [this](InstanceId id) -> const Walks& { return groupOf(id).walks; });
  std::vector<Structure> structures = group.walks.structures;
  for (const Body& body : group.bodies)
    for (const pointsto::CallPlan* plan : body.instance->plans())
      for (const pointsto::Callee& callee : plan->callees)
        if (callee.instance)
          for (const Structure& structure : groupOf(*callee.instance).structures)
            if (layoutOf(*callee.instance, structure)->interface() != Interface())
              include(structures, structure);
  for (Structure& structure : structures) {
    if (group.structures.size() == limits::shapes::mostStructures) break;
    if (measuresDepth && !structure.isList()) structure.measure = Measure::Height;
    if (std::ranges::any_of(
            group.bodies,
            [&](const Body& body) { return defaultView(*layoutOf(body.id, structure)).isTelling; }) &&
        !losesTrack(group, structure))
      group.structures.push_back(structure);
  }
  std::ranges::sort(group.structures);
}

const pointsto::Instance& Analysis::instance(InstanceId id) const {
  return *std::ranges::find(groupOf(id).bodies, id, &Body::id)->instance;
}

const Writes& Analysis::writesOf(InstanceId id) {
  if (const auto known = writes_.find(id); known != writes_.end()) return known->second;
  const Group& group = groupOf(id);
  for (const Body& body : group.bodies) writes_[body.id];
  for (bool hasGrown = true; std::exchange(hasGrown, false);)
    for (const Body& body : group.bodies) {
      Writes found =
          shape::writesOf(body, [this](InstanceId callee) -> const Writes& { return writesOf(callee); });
      hasGrown |= group.isRecursive && !std::ranges::includes(writes_[body.id], found);
      writes_[body.id].merge(found);
    }
  return writes_[id];
}

const Layout* Analysis::layoutOf(InstanceId id, const Structure& structure) {
  if (const auto known = layouts_.find({id, structure}); known != layouts_.end()) return &known->second;
  const Group& group = groupOf(id);
  if (!group.isEligible) return nullptr;
  std::map<InstanceId, Interface> own;
  const auto interfaceOf = [&](InstanceId callee) -> const Interface* {
    if (&groupOf(callee) == &group) return &own[callee];
    const View* view = usefulView(callee, structure);
    return view != nullptr ? &view->layout->interface() : nullptr;
  };
  // A root passes one call in each round. One that is still missing then is unknown to its callers.
  for (std::size_t round = 0; group.isRecursive && round < group.bodies.size(); ++round)
    for (const Body& body : group.bodies) own[body.id] = Layout(body, structure, interfaceOf).interface();
  for (const Body& body : group.bodies)
    layouts_.emplace(LayoutKey(body.id, structure), Layout(body, structure, interfaceOf));
  return &layouts_.at({id, structure});
}

const View* Analysis::usefulView(InstanceId id, const Structure& structure) {
  const Layout* layout = layoutOf(id, structure);
  if (layout == nullptr || layout->interface() == Interface()) return nullptr;
  const View& view = defaultView(*layout);
  const Group& group = groupOf(id);
  if (!solving_.contains(&group) && losesTrack(group, structure)) return nullptr;
  const auto isWalked = [&](const Structure& own) { return own.overlaps(structure); };
  // A second version of a function is worth its analysis if that walks, or is a small test such as
  // `is_empty`.
  const bool isUseful = view.mutates || layout->interface().result ||
                        std::ranges::any_of(group.structures, isWalked) ||
                        std::ranges::any_of(group.walks.structures, isWalked) ||
                        (view.isTelling && sizeOf(*instance(id).function) <= limits::reading::largestHelper);
  return isUseful || (group.isRecursive && !view.atExit) ? &view : nullptr;
}

bool Analysis::losesTrack(const Group& group, const Structure& structure) {
  return group.bodies.size() > 1 && std::ranges::any_of(group.bodies, [&](const Body& body) {
           return defaultView(*layoutOf(body.id, structure)).mutatesAstray;
         });
}

const View& Analysis::defaultView(const Layout& layout) { return viewIn(layout, defaultContext(layout)); }

const View& Analysis::viewIn(const Layout& layout, const Reachability& context) {
  if (const auto known = views_.find({&layout, context}); known != views_.end()) return known->second;
  const Group& group = groupOf(layout.body().id);
  if (!group.isRecursive) {
    View view = Dataflow(*this, layout, context).run();
    return views_.emplace(std::pair(&layout, context), std::move(view)).first->second;
  }
  if (!views_.contains({&layout, unknownContext(layout)})) solveRecursion(group, layout.structure());
  for (const Reachability& wider : contextsInRecursion(layout))
    if (!Reachability(wider).join(context)) return views_.at({&layout, wider});
  return views_.at({&layout, unknownContext(layout)});
}

void Analysis::solveRecursion(const Group& group, const Structure& structure) {
  solving_.insert(&group);
  std::vector<View*> views;
  for (const Body& body : group.bodies) {
    const Layout* layout = layoutOf(body.id, structure);
    for (const Reachability& context : contextsInRecursion(*layout))
      if (const auto [view, isNew] = views_.try_emplace({layout, context}, View{layout, context}); isNew)
        views.push_back(&view->second);
  }
  for (bool hasGrown = true; std::exchange(hasGrown, false);)
    for (View* view : views) {
      View found = Dataflow(*this, *view->layout, view->context).run();
      hasGrown |= absorb(found, *view);
      *view = std::move(found);
    }
  solving_.erase(&group);
}

Views Analysis::viewsOf(InstanceId id) {
  Views views;
  for (const Structure& structure : groupOf(id).structures)
    views.push_back(&defaultView(*layoutOf(id, structure)));
  return views;
}

Views Analysis::viewsOfCallee(const Views& caller, const pointsto::Callee& callee) {
  Views views;
  for (const View* view : caller)
    if (const auto binding = view->calls.find(&callee);
        binding != view->calls.end() && binding->second.callee != nullptr)
      views.push_back(binding->second.callee);
  // It is given unknown sizes for a structure that only it measures.
  const Views bound = views;
  for (const View* own : viewsOf(callee.instance.value_or(0)))
    if (std::ranges::none_of(bound, [&](const View* one) {
          return one->layout->structure().overlaps(own->layout->structure());
        }))
      views.push_back(own->mutates ? &viewIn(*own->layout, unknownContext(*own->layout)) : own);
  std::ranges::sort(views, {},
                    [](const View* view) -> const Structure& { return view->layout->structure(); });
  return views;
}

bool precedes(const Views& first, const Views& second) {
  return std::ranges::lexicographical_compare(
      first, second, {}, [](const View* view) { return std::tie(view->layout->structure(), view->context); },
      [](const View* view) { return std::tie(view->layout->structure(), view->context); });
}

} // namespace tickbound::shape
