#include "analyzer/pointsto/dataflow.h"

#include <algorithm>
#include <ranges>

// What calls do to pointers, and which instance of its callee each call needs.
namespace tickbound::pointsto {

using code::FunctionId;
using Kind = Region::Kind;

namespace {

/// Whether a function of that type takes a number, and gives `void*`.
bool isAllocator(const std::vector<code::Type>& types, code::TypeId function) {
  return pointsToVoid(types, types[types[function].element]) &&
         std::ranges::any_of(types[function].fields, [&](const code::Field& parameter) {
           return types[parameter.type].scalar.isNumber();
         });
}

bool givesOnlyNewBlock(const ModRefSummary& summary) {
  const Target* result = summary.returned.sole();
  return result != nullptr && result->region.kind() == Kind::Block && summary.exposed.empty();
}

} // namespace

bool Dataflow::stepCall(const code::Instruction& instruction, const Region& block) {
  CallPlan plan;
  std::vector<Targets> arguments;
  for (std::size_t index = 1; index < instruction.operands.size(); ++index)
    arguments.push_back(read(instruction.operands[index]));
  std::set<FunctionId> functions = functionsIn(read(instruction.operands[0]), plan.hasUnknownTarget);
  plan.hasUnknownTarget |= functions.empty();
  const bool isConfined = plan.hasUnknownTarget && analysis_.confinesCallbacks() && instruction.record &&
                          self_.returningTwice.empty() && !self_.isCutOff;
  // A target with no body, such as a hook's default `free`, is one more of the unknown ones.
  if (isConfined)
    std::erase_if(functions, [&](FunctionId id) { return !self_.module->functions[id].isDefined; });
  std::size_t waysLeft = functions.size() + (plan.hasUnknownTarget ? 1 : 0);
  const StoredPointers before = waysLeft > 1 ? state_.memory : StoredPointers();
  std::optional<StoredPointers> after;
  const auto comeBack = [&](const std::optional<Targets>& result) {
    if (result) define(instruction.result, *result);
    if (result && after)
      after->join(state_.memory);
    else if (result)
      after = std::exchange(state_.memory, {});
    if (--waysLeft > 0) state_.memory = before;
  };
  for (const FunctionId function : functions) {
    Site site{arguments, block, {function}, instruction.operands};
    if (const code::Function& callee = self_.module->functions[function]; callee.isDefined) {
      if (functions.size() > 1) site.block = block.repeated();
      comeBack(callDefined(site));
    } else {
      callUnknown(&callee, arguments, block, plan);
      comeBack(Targets::anywhereIn(Region::unknown));
    }
    plan.callees.push_back(std::move(site.callee));
  }
  if (plan.hasUnknownTarget) {
    Targets result = Targets::anywhereIn(Region::unknown);
    if (isConfined)
      callConfined(instruction, arguments, plan);
    else
      callUnknown(nullptr, arguments, block, plan);
    if (isConfined && isAllocator(self_.module->types, instruction.record.value_or(0))) {
      result = Targets::anywhereIn(block.repeated());
      expose(result);
      result.add(Target());
      for (const auto& [index, handed] : plan.handed) result.add(handed);
      plan.allocates = plan.handed.empty() && std::ranges::all_of(plan.callees, [&](const Callee& known) {
                         return givesOnlyNewBlock(analysis_[known.instance.value_or(0)].summary);
                       });
    }
    comeBack(limited(result));
  }
  self_.calls[&instruction] = std::move(plan);
  if (after) state_.memory = std::move(*after);
  return after.has_value();
}

std::set<FunctionId> Dataflow::functionsIn(const Targets& pointer, bool& mayBeUnknown) {
  std::set<FunctionId> functions;
  for (const Target& target : pointer) {
    const Region region = target.region;
    if (region.kind() == Kind::Function && region != Region::anyFunction) {
      const std::vector<FunctionId>& candidates = self_.module->functions[region.index()].candidates;
      functions.insert(candidates.begin(), candidates.end());
    } else if (region.kind() != Kind::Null) {
      mayBeUnknown = true;
      if (region.isInput()) found_.called.insert(target.region);
    }
  }
  return functions;
}

/// Returns the functions with a body that can be found from the pointer.
std::set<FunctionId> Dataflow::handOut(const Targets& pointer, bool& mayBeUnknown) {
  expose(pointer);
  Targets reached = reachableFrom(pointer);
  reached.add(pointer);
  std::set<FunctionId> functions;
  for (const Target& target : reached) {
    const Region region = target.region;
    const auto leadsHere = [&](const Target& start) { return region.descendsFrom(start.region); };
    if (region.isInput() && std::ranges::none_of(pointer, leadsHere)) found_.handedOut.insert(target.region);
    // The callers of an opaque instance do not look at what it hands out.
    mayBeUnknown |= region == Region::anyFunction || (self_.context.isOpaque && region.isInput());
    if (region.kind() != Kind::Function || region == Region::anyFunction) continue;
    for (const FunctionId candidate : self_.module->functions[region.index()].candidates)
      if (self_.module->functions[candidate].isDefined) functions.insert(candidate);
  }
  return functions;
}

void Dataflow::callConfined(const code::Instruction& call, const std::vector<Targets>& arguments,
                            CallPlan& plan) {
  using Shape = code::Type::Shape;
  const std::vector<code::Type>& types = self_.module->types;
  const std::vector<code::Field>& parameters = types[call.record.value_or(0)].fields;
  // A struct that is returned comes first, and shifts the others.
  const bool areDeclared = parameters.size() == arguments.size();
  std::vector<std::pair<Target, Region>> stores;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const code::Operand& operand = call.operands[index + 1];
    if (operand.isRegister() ? !function_.registers[operand.id].type.isPointer()
                             : operand.kind != code::Operand::Kind::Object)
      continue;
    const code::Type* declared = areDeclared ? &types[parameters[index].type] : nullptr;
    const code::Type* pointee =
        declared != nullptr && declared->shape == Shape::Pointer ? &types[declared->element] : nullptr;
    expose(arguments[index]);
    Targets reached = pointee != nullptr && pointee->scalar.isNumber()
                          ? Targets()
                          : reachableFrom(arguments[index], {Region::unknown, Region::escaped});
    const bool isWritable = pointee == nullptr || !pointee->isConst;
    for (const Target& target : isWritable ? arguments[index] : Targets()) reached.add(target.moved(0, 1));
    // What unknown code has stored or returned is taken to be none of the inputs. All else is clobbered
    // anyway.
    reached = without(without(reached, Region::unknown), Region::escaped);
    // What it links to a `void*` context becomes part of that, so its next call is handed no more than this
    // one.
    const bool isContext = declared != nullptr && pointsToVoid(types, *declared);
    if (isWritable) plan.handed[index + 1] = reached;
    for (const Target& target : reached)
      if (const code::Object* object = self_.objectOf(target.region);
          target.region.kind() != Kind::Function && (object == nullptr || !object->isConstant)) {
        plan.written.add(target);
        stores.emplace_back(target,
                            isContext && target.region.isInput() ? target.region.beyond() : Region::escaped);
      }
  }
  for (const auto& [target, value] : stores) {
    noteWrite({target, 0, true});
    store({target, 0, true}, Targets::anywhereIn(value), false);
  }
  clobber(plan.clobber = Clobber::Statics);
}

void Dataflow::callUnknown(const code::Function* callee, const std::vector<Targets>& arguments,
                           const Region& block, CallPlan& plan) {
  // What follows `setjmp` counts as unknown code anyway, and callers are not to be blamed for its buffer.
  if (callee == nullptr || self_.returningTwice.contains(callee->name)) {
    std::ranges::for_each(arguments, [&](const Targets& argument) { expose(argument); });
    clobber(plan.clobber = Clobber::Everything);
    return;
  }
  std::set<FunctionId> callbacks;
  const std::vector<code::Type>& types = self_.module->types;
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    // Numbers arrive as unknown pointers, and nothing is known to lie behind those.
    if (arguments[index] == Targets::anywhereIn(Region::unknown) && index >= callee->parameters.size())
      continue;
    const code::Type* type =
        index < callee->parameters.size() ? &types[callee->parameters[index].type] : nullptr;
    if (type != nullptr && type->shape == code::Type::Shape::Plain) continue;
    callbacks.merge(handOut(arguments[index], plan.hasUnknownCallback));
    if (type != nullptr && type->shape == code::Type::Shape::Pointer &&
        types[type->element].shape == code::Type::Shape::Function &&
        arguments[index] != Targets::anywhereIn(Region::privateMemory))
      functionsIn(arguments[index], plan.hasUnknownCallback);
  }
  const bool fillsStruct = !callee->parameters.empty() && callee->parameters[0].isPrivateCopy;
  if (plan.hasUnknownCallback)
    clobber(plan.clobber = Clobber::Everything);
  else if (!callee->writesNothing || fillsStruct)
    clobber(plan.clobber = plan.clobber | Clobber::Reachable);
  // In the second round each callback meets what the others have stored.
  for (const bool isLast : {false, true}) {
    for (const FunctionId callback : callbacks) {
      const StoredPointers before = state_.memory;
      Site site{{}, block.repeated(), {callback}};
      if (const std::optional<Targets> result = callDefined(site)) expose(*result);
      state_.memory.join(before);
      if (isLast) plan.callbacks.push_back(std::move(site.callee));
    }
  }
}

std::optional<Targets> Dataflow::callDefined(Site& site) {
  const InstanceId id = chooseInstance(site);
  site.callee.instance = id;
  const Instance& callee = analysis_[id];
  // The call would change its own instance's summary under way.
  const std::optional<ModRefSummary> copy = id == id_ ? std::optional(callee.summary) : std::nullopt;
  const ModRefSummary& summary = copy ? *copy : callee.summary;
  for (std::size_t index = 0; index < site.arguments.size(); ++index) {
    const std::vector<code::Parameter>& parameters = callee.function->parameters;
    if (index >= parameters.size() || !callee.function->registers[parameters[index].value].type.isPointer())
      expose(site.arguments[index]);
  }
  for (const Region region : summary.exposed)
    if (region.kind() == Kind::Parameter) expose(imageOf(site, region));
  for (const Region region : summary.handedOut)
    if (!handOut(imageOf(site, region), site.callee.leaksCallbacks).empty())
      site.callee.leaksCallbacks = true;
  for (const Region region : summary.called)
    for (const Target& target : imageOf(site, region))
      if (target.region.isInput()) found_.called.insert(target.region);
  takeEffects(site, callee);
  takeCells(site, callee);
  if (site.callee.leaksCallbacks) clobber(Clobber::Everything);
  if (!summary.atExit) return std::nullopt;

  // Images are of the state before the call, so all are taken before any store.
  const auto imageOfAll = [&](const Targets& targets) {
    Targets result;
    for (const Target& target : targets) addImage(site, target, result);
    return limited(std::move(result));
  };
  std::vector<std::tuple<bool, ByteRange, Targets>> stores;
  for (const auto& [extent, entry] : *summary.atExit->entries) {
    const Targets places = imageOf(site, extent.at);
    const Target* sole = places.sole();
    const bool isStrong =
        entry.isDefinite && sole != nullptr && sole->isExact() && self_.isTrackable(sole->region);
    const Targets value = places.empty() ? Targets() : imageOfAll(entry.value);
    for (const Target& at : places)
      if (const std::optional<ByteRange> place = extent.seenAt(at))
        stores.emplace_back(isStrong, *place, value);
  }
  const Targets result = imageOfAll(summary.returned);
  clobber(summary.atExit->clobber);
  state_.memory.blocksLeadAnywhere |= summary.atExit->blocksLeadAnywhere;
  for (const bool isStrongTurn : {false, true})
    for (const auto& [isStrong, extent, value] : stores)
      if (isStrong == isStrongTurn) store(extent, value, isStrong);
  if (site.callee.leaksCallbacks) clobber(Clobber::Everything);
  const bool returnsPointer =
      callee.function->result && callee.function->registers[*callee.function->result].type.isPointer();
  return returnsPointer ? result : Targets::anywhereIn(Region::unknown);
}

InstanceId Dataflow::chooseInstance(Site& site) {
  for (Context context = self_.isCutOff ? Context::opaque() : Context();;) {
    const InstanceId id = analysis_.calleeOf(id_, site.callee.function, context);
    site.callee.instance = id;
    site.callee.images.eraseIf([&](const auto& image) { return image.first.kind() == Kind::Block; });
    if (analysis_[id].context.isOpaque) return id;
    Context next = refined(site, analysis_[id]);
    if (next == context) return id;
    context = std::move(next);
  }
}

Context Dataflow::refined(Site& site, const Instance& callee) {
  Context context = callee.context;
  for (const Region region : callee.summary.called) {
    std::set<FunctionId> functions;
    const bool isKnown = std::ranges::all_of(imageOf(site, region), [&](const Target& target) {
      if (target.region == Region::anyFunction) return false;
      if (target.region.kind() == Kind::Function) functions.insert(target.region.index());
      return target.region.kind() == Kind::Function || target.region == Region::null;
    });
    if (isKnown && !functions.empty() && region.isSingle())
      context.functions.try_emplace(region, std::move(functions));
  }
  bindTables(site, callee, context);
  if (context != callee.context && analysis_.admitsMoreContexts(site.callee.function, context))
    return context;
  context = callee.context;
  if (callee.summary.isCoarse) {
    context.mayOverlap = context.isUnanchored = true;
    return context;
  }
  for (const auto& [region, anchored] : std::map(callee.summary.anchors))
    checkAnchor(site, region, anchored, context);
  if (context != callee.context || context.mayOverlap) return context;
  const std::optional<Overlap> overlap = overlapAt(site, callee);
  if (!overlap) return context;
  if (!context.hasEscapedInputs && overlap->written == Region::escaped) {
    context.hasEscapedInputs = true;
  } else if (editsInPlace(site, callee, *overlap)) {
    context.writers.emplace(overlap->read, overlap->written);
  } else {
    context.mayOverlap = true;
    context.hasEscapedInputs = false;
    context.writers.clear();
  }
  return context;
}

/// Whether the two are cursors in one string. The callee can then be given their distance, and keeps its
/// other inputs apart.
bool Dataflow::editsInPlace(Site& site, const Instance& callee, const Overlap& overlap) {
  const auto [read, written] = overlap;
  const auto isCursor = [&](Region region) {
    return region.isInput() && region.isSingle() && callee.elementSizeOf(region) == 1 &&
           std::ranges::all_of(callee.summary.cells, [&](const auto& cell) {
             return cell.first.region != region || cell.first.isString;
           });
  };
  if (callee.isRecursive || callee.context.isUnanchored || !callee.summary.anchors.empty() ||
      !isCursor(read) || !isCursor(written) || read == written || read.descendsFrom(written) ||
      written.descendsFrom(read) || !callee.summary.cells.contains(Cell::stringAt({read})))
    return false;
  const Targets sources = imageOf(site, read);
  const Targets destinations = imageOf(site, written);
  const Target* source = sources.sole();
  const Target* destination = destinations.sole();
  return source != nullptr && destination != nullptr && source->region == destination->region &&
         source->region.isSingle();
}

void Dataflow::bindTables(Site& site, const Instance& callee, Context& context) {
  for (const Region region : std::set(callee.summary.scanned)) {
    const Targets image = imageOf(site, region);
    const Target* start = image.sole();
    if (start == nullptr || image.mayBeNull() || !start->isExact() || start->offset != 0) continue;
    if (start->region.isInput()) self_.summary.scanned.insert(start->region);
    // The callee takes offsets from an anchor, where it would take the table's own.
    const code::Object* object = self_.objectOf(start->region);
    if (object != nullptr && object->isConstant && region.kind() == Kind::Parameter &&
        callee.summary.anchors.empty())
      context.tables.try_emplace(region, start->region.index());
  }
}

void Dataflow::checkAnchor(Site& site, Region region, const Anchor& anchored, Context& context) {
  const Targets ends = imageOf(site, region);
  const Targets bases = imageOf(site, anchored.base);
  if (ends.empty() || bases.empty()) return;
  const auto argumentFor = [&](Region input) {
    return input.kind() == Kind::Parameter && input.index() + 1 < site.operands.size()
               ? site.operands[input.index() + 1]
               : code::Operand();
  };
  if (ends.sole() != nullptr && bases.sole() != nullptr)
    anchor(*bases.sole(), *ends.sole());
  else if (!self_.haveSameOrigin(argumentFor(region), argumentFor(anchored.base)))
    context.isUnanchored = true;
  for (const Target& end : ends) {
    if (end.region == Region::null) continue;
    // The callee takes all that it reaches through the end to lie in the base's array.
    const Target* base = std::ranges::find(bases, end.region, &Target::region);
    if (base == bases.end() || (base->isConfined() && (end.low < base->low || end.high > base->high)))
      context.isUnanchored = true;
    if (context.isUnanchored) return;
    const Bytes size = anchored.elementSize;
    context.measuresBytes |=
        end.stride % size != 0 || base->stride % size != 0 || (end.offset - base->offset) % size != 0;
  }
}

std::optional<Dataflow::Overlap> Dataflow::overlapAt(Site& site, const Instance& callee) {
  const auto mayMeet = [&](const Targets& first, const Targets& second) {
    return std::ranges::any_of(first, [&](const Target& a) {
      return std::ranges::any_of(
          second, [&](const Target& b) { return self_.mayOverlap(asRead(a).region, b.region); });
    });
  };
  const auto doMeet = [&](const ByteRange& written, const ByteRange& read) {
    for (const Target& a : imageOf(site, written.at))
      for (const Target& b : imageOf(site, read.at))
        if (const std::optional<ByteRange> seen = written.seenAt(a);
            seen && self_.mayOverlap(*seen, ByteRange{asRead(b), read.size}))
          return true;
    return false;
  };
  for (const auto& [region, reads] : callee.summary.relied) {
    const auto isClobbered = [&](const Target& target) {
      return self_.isChangedBy(callee.summary.clobber, target.region);
    };
    if (callee.isProtected(region) && std::ranges::any_of(imageOf(site, region), isClobbered))
      return Overlap{region, region};
    for (const auto& [other, writes] : callee.summary.writes) {
      if (!callee.isAssumedSeparate(region, other) || !mayMeet(imageOf(site, region), imageOf(site, other)))
        continue;
      for (const ByteRange& written : writes)
        if (std::ranges::any_of(reads, [&](const ByteRange& read) { return doMeet(written, read); }))
          return Overlap{region, other};
    }
  }
  return std::nullopt;
}

void Dataflow::takeEffects(Site& site, const Instance& callee) {
  found_.clobber = found_.clobber | callee.summary.clobber;
  for (const auto& [region, extents] : callee.summary.writes)
    for (const Target& base : imageOf(site, region))
      for (const ByteRange& extent : extents)
        if (const std::optional<ByteRange> seen = extent.seenAt(imageAt(site, base, extent.at)))
          noteWrite(*seen);
  for (const auto& [region, extents] : callee.summary.relied)
    for (const Target& base : imageOf(site, region))
      for (auto extent = extents.begin(); extent != extents.end() && !self_.context.mayOverlap; ++extent)
        noteReliance({imageAt(site, base, extent->at), extent->size});
  for (const auto& [region, view] :
       callee.summary.isCoarse ? FlatMap<Region, code::TypeId>() : callee.summary.views) {
    const Targets image = imageOf(site, region);
    if (const Target* at = image.sole();
        at != nullptr && at->isExact() && at->offset == 0 && at->region.isInput())
      self_.summary.views.try_emplace(at->region, view);
  }
  for (const auto& [cell, targets] : callee.finalTargets)
    for (const Target& target : targets) imageOf(site, target.region);
}

void Dataflow::takeCells(Site& site, const Instance& callee) {
  for (const auto& [cell, use] : callee.summary.cells) {
    const Targets image = imageOf(site, cell.region);
    const Target* base = image.sole();
    if (base == nullptr || !self_.isTrackable(base->region)) continue;
    if (cell.isString) {
      useString(Targets(base->composed(cell.start())), found_.calleeCells);
    } else if (base->isExact() && (!callee.isRecursive || base->offset == 0 || !base->region.isInput())) {
      CellUse& known = found_.calleeCells[cell.at(*base)];
      known = {known.isRead || use.isRead, known.isStored || use.isStored};
    }
  }
}

Targets Dataflow::imageOf(Site& site, Region region) {
  if (const auto known = site.callee.images.find(region); known != site.callee.images.end())
    return known->second;
  analysis_.spend(1);
  Targets image(
      {region, 0, region.isSingle() || region.kind() == Kind::Function || region == Region::null ? 0 : 1});
  if (region.kind() == Kind::Parameter) {
    image = region.index() < site.arguments.size() ? site.arguments[region.index()]
                                                   : Targets::anywhereIn(Region::unknown);
  } else if (region.kind() == Kind::Pointee) {
    Targets slots;
    for (const Target& parent : imageOf(site, region.parent())) slots.add(parent.moved(region.offset()));
    image = load(slots);
  } else if (const Instance& callee = analysis_[site.callee.instance.value_or(0)];
             region == callee.variadicRegion()) {
    image = site.operands.empty() ? Targets::anywhereIn(Region::unknown) : Targets();
    for (const Targets& argument : site.arguments | std::views::drop(callee.function->parameters.size()))
      for (const Target& target : argument) image.add(target.escaped().moved(0, 1));
    image.add(reachableFrom(image));
    image = limited(image);
  } else if (region.kind() == Kind::Beyond) {
    image = reachableFrom(imageOf(site, region.parent()));
  } else if (region.kind() == Kind::Block) {
    // Only a block that is returned and kept nowhere else stays one object.
    const ModRefSummary& summary = analysis_[site.callee.instance.value_or(0)].summary;
    const bool isKept = summary.exposed.contains(region);
    const bool isRepeated = region.isRepeated() || isKept || summary.returned.sole() == nullptr;
    const Region block = isRepeated ? site.block.repeated() : site.block;
    image = Targets({block, 0, block.isRepeated() ? 1 : 0});
    if (isKept) expose(image);
  } else if (self_.isLocal(region)) {
    image = Targets::anywhereIn(Region::unknown);
  }
  return site.callee.images[region] = std::move(image);
}

Targets Dataflow::imageOf(Site& site, const Target& target) {
  Targets result;
  addImage(site, target, result);
  return result;
}

void Dataflow::addImage(Site& site, const Target& target, Targets& result) {
  for (const Target& base : imageOf(site, target.region)) result.add(imageAt(site, base, target));
}

Target Dataflow::imageAt(const Site& site, const Target& base, const Target& target) {
  analysis_.spend(1);
  // Recursion that moves a pointer on would otherwise find a new offset in each round.
  const bool isMoved = base.region.isInput() && analysis_[site.callee.instance.value_or(0)].isRecursive;
  return (isMoved ? base.moved(0, base.isExact() ? base.offset : 0) : base).composed(target);
}

} // namespace tickbound::pointsto
