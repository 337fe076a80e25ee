#include "analyzer/shape/contexts.h"
#include "analyzer/shape/dataflow.h"
#include "analyzer/support/limits.h"

#include <algorithm>
#include <ranges>

// What calls do to the abstract heap and to the sizes.
namespace tickbound::shape {

using namespace relation;
using pointsto::Clobber;

bool Dataflow::stepCall(const Instruction& call) {
  const auto found = self_.calls.find(&call);
  if (found == self_.calls.end()) return false;
  const pointsto::CallPlan& plan = found->second;
  std::vector<Update>& common = *code_;
  const Operand result = call.result ? Operand::ofRegister(*call.result) : Operand();
  const std::optional<Role> role = layout_.roleOf(result);
  const auto hasBody = [](const pointsto::Callee& callee) { return callee.instance.has_value(); };
  if (plan.callees.size() == 1 && !plan.hasUnknownTarget && hasBody(plan.callees.front())) {
    const pointsto::Callee& callee = plan.callees.front();
    const Binding& binding = view_.calls[&callee] = {};
    if (!callDefined(call, callee)) return false;
    code_ = &common;
    if (binding.callee != nullptr && role && binding.callee->layout->interface().result == role) {
      assign(layout_.vertexOf(result).value_or(0), binding.results.back());
      if (state_.has(binding.results.back()))
        state_.factsOf(layout_.vertexOf(result).value_or(0)).isNullAlike = false;
      return true;
    }
  } else {
    // Where it is open what runs, each candidate is known by its writes alone.
    for (const std::vector<pointsto::Callee>* group : {&plan.callees, &plan.callbacks})
      for (const pointsto::Callee& callee : *group | std::views::filter(hasBody))
        applyEffects(call, callee, callees_.writesOf(callee.instance.value_or(0)), {});
    if (plan.hasUnknownTarget || !std::ranges::all_of(plan.callees, hasBody)) callUnknown(call, plan);
  }
  if (plan.allocates && role == Role() && !structure_.isRing()) {
    // The callback may have set the links.
    renew(layout_.vertexOf(result).value_or(0), result);
    spoilLinksOf(layout_.vertexOf(result).value_or(0));
  } else if (role)
    assign(layout_.vertexOf(result).value_or(0),
           known({}, role->sort, role == Role() ? std::optional(result) : std::nullopt));
  return true;
}

void Dataflow::callUnknown(const Instruction& call, const pointsto::CallPlan& plan) {
  const Clobber level = plan.clobber;
  applyClobber(level);
  for (const auto& [place, vertex] : layout_.places())
    if (place.sort != Sort::Node && self_.isChangedBy(level, place.at.region)) spoil(vertex);
  for (std::size_t index = 1; index < call.operands.size(); ++index) {
    const Operand& argument = call.operands[index];
    const auto handed = plan.handed.find(index);
    const std::optional<Vertex> node = layout_.vertexOf(argument);
    // As `void*`, a node is only its own bytes.
    if (handed != plan.handed.end() && level == Clobber::Statics && node &&
        layout_.roleOf(argument) == Role() && isUntyped(call, index)) {
      spoilLinksOf(*node);
      continue;
    }
    const Writes writes = writesThroughArgument(layout_.body(), call, index);
    applyWrites(writes);
    for (const auto& [place, vertex] : layout_.places())
      if (std::ranges::any_of(
              writes, [&](const Write& one) { return self_.mayOverlap(one.region, place.at.region); }))
        spoil(vertex);
  }
}

bool Dataflow::isUntyped(const Instruction& call, std::size_t index) const {
  const std::vector<code::Type>& types = self_.module->types;
  const std::vector<code::Field>& parameters = types[call.record.value_or(0)].fields;
  return call.record && index <= parameters.size() &&
         pointsto::pointsToVoid(types, types[parameters[index - 1].type]);
}

bool Dataflow::callDefined(const Instruction& call, const pointsto::Callee& callee) {
  const pointsto::InstanceId id = callee.instance.value_or(0);
  Binding& binding = view_.calls.at(&callee);
  const View* view = callees_.usefulView(id, structure_);
  if (view == nullptr) {
    applyEffects(call, callee, callees_.writesOf(id), {});
    return callees_.instance(id).summary.atExit.has_value();
  }
  code_ = &binding.before;
  for (const Place& root : view->layout->interface().roots)
    binding.arguments.push_back(argumentFor(root, call, callee));
  if (view->mutates && !structure_.isRing()) {
    if (!callees_.isRecursive(id)) addCutpoints(binding.arguments);
    view = &callees_.viewIn(*view->layout, contextFor(*view->layout, state_.projected(binding.arguments)));
  }
  binding.callee = view;
  const std::vector<Vertex> bound = binding.arguments;
  if (!view->mutates && !view->layout->interface().result) prune(binding);
  view_.isTelling |= view->isTelling;
  if (!view->atExit) return false;
  code_ = &binding.after;
  while (binding.results.size() < view->results.size()) binding.results.push_back(addScratch());
  if (!view->mutates) {
    returnFromReader(binding);
  } else if (structure_.isRing()) {
    if (view->layout->interface().result)
      state_.add(binding.results.back(), unknownFacts(view->layout->interface().result->sort), any);
    forgetAll();
  } else {
    returnFromWriter(binding);
  }
  // A callee that gives sizes back has already counted what its own writes do to strays below them.
  if (view->mutates) settled_ = bound;
  applyEffects(call, callee, view->writes, bound);
  settled_.clear();
  return true;
}

Vertex Dataflow::argumentFor(const Place& root, const Instruction& call, const pointsto::Callee& callee) {
  const auto argument = shape::argumentFor(root, call);
  const Source source = argument ? sourceOf(argument->first, argument->second)
                                 : sourceAt(layout_.imageOf(root, call, callee), root.sort);
  // The size of a vertex that has moved along a ring is not the ring's.
  const bool isUsable = !structure_.isRing() || isAtStart(source);
  return known(isUsable ? source : Source(), root.sort,
               argument && argument->second == Role() ? std::optional(argument->first) : std::nullopt);
}

void Dataflow::prune(Binding& binding) {
  if (structure_.isList() || structure_.measure != Measure::Nodes) return;
  for (std::size_t root = 0; root < binding.arguments.size(); ++root) {
    const Vertex node = binding.arguments[root];
    std::set<Vertex> dropped;
    for (const Vertex part : layout_.partsOf(node))
      if (!binding.callee->followed.contains({root, part - node - 1})) dropped.insert(part);
    if (!dropped.empty())
      emit(update::Prune{binding.arguments[root] = addScratch(), node, std::move(dropped)});
  }
}

/// Such as the rest of a list whose first node the callee takes away.
void Dataflow::addCutpoints(std::vector<Vertex>& arguments) const {
  const std::vector<Vertex> roots = arguments;
  for (const auto& [vertex, facts] : state_.vertices())
    if (arguments.size() < roots.size() + limits::shapes::mostCutpoints && facts.isTree &&
        layout_.wholeOf(vertex) == vertex && std::ranges::count(roots, vertex) == 0 &&
        meetsAny(vertex, roots) && !soleArgumentBelow(vertex, roots))
      arguments.push_back(vertex);
}

void Dataflow::applyEffects(const Instruction& call, const pointsto::Callee& callee, const Writes& writes,
                            const std::vector<Vertex>& bound) {
  const pointsto::ModRefSummary& summary = callees_.instance(callee.instance.value_or(0)).summary;
  const Clobber level = callee.leaksCallbacks ? Clobber::Everything : summary.clobber;
  applyClobber(level);
  applyWrites(imageOf(writes, layout_.body(), call, callee));
  for (const auto& [place, vertex] : layout_.places()) {
    const auto isBound = [&](Vertex one) {
      return one == vertex ||
             (place.sort == Sort::Table && writes.empty() && state_.between(vertex, one) == above);
    };
    if (place.sort == Sort::Node || std::ranges::any_of(bound, isBound)) continue;
    const pointsto::ByteRange slot = layout_.slotsOf(place).front();
    bool isChanged = self_.isChangedBy(level, place.at.region);
    for (const auto& [region, image] : callee.images)
      isChanged |= region.kind() == pointsto::Region::Kind::Block &&
                   std::ranges::count(image, place.at.region, &pointsto::Target::region) > 0;
    for (const auto& [region, extents] : summary.writes)
      for (const pointsto::ByteRange& extent : extents)
        for (const pointsto::ByteRange& image : callee.imagesOf(extent))
          isChanged |= self_.mayOverlap(image, slot);
    if (isChanged) spoil(vertex);
  }
}

} // namespace tickbound::shape
