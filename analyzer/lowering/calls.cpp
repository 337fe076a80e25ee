#include "analyzer/lowering/arithmetic.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"
#include "analyzer/models/library_state.h"
#include "analyzer/support/text.h"

#include <array>

namespace tickbound::lowering {

using code::Scalar;
using pointsto::Region;
using pointsto::Target;
using pointsto::Targets;

namespace {

/// The C standard sets no limit, but every known library keeps these.
struct ComparisonLimit {
  std::string_view names;
  /// The argument that counts the elements.
  std::size_t count;
  Term (*of)(const Term& elements);
  std::string_view text;
};
constexpr std::array comparisonLimits{
    ComparisonLimit{"qsort qsort_r", 1, [](const Term& n) { return n * n; }, "n^2"},
    ComparisonLimit{"bsearch", 2, [](const Term& n) { return Term::curved(Curve::logarithm(2), n + 1); },
                    "log2(n) + 1"}};

} // namespace

void ProcedureBuilder::lowerCall(const Instruction& call) {
  const pointsto::CallPlan& plan = self_.calls.at(&call);
  assumeOrder(call);
  emitter_.release([&](Symbol symbol) {
    return emitter_.variable(symbol).isGlobal || std::ranges::any_of(cells_, [&](const auto& cell) {
             return cell.second.number == symbol || cell.second.block == symbol;
           });
  });

  const Scalar type = call.result ? function_.registers[*call.result].type : Scalar();
  const std::optional<Slot> result =
      type.kind != Scalar::Kind::Untracked ? std::optional(addSlot(type, {}, {})) : std::nullopt;
  const std::vector<Operand> arguments(call.operands.begin() + 1, call.operands.end());
  emitter_.choose(plan.callees.size() + (plan.hasUnknownTarget ? 1 : 0), [&](std::size_t index) {
    if (index == plan.callees.size()) {
      emitter_.emit(action::CallMade{"*" + call.text});
      callUnknownTarget(call,
                        "calls through the pointer `" + call.text + "`, whose targets are not all known",
                        "list them under `indirect-calls` in a .tickbound file", &plan);
    } else {
      const pointsto::Callee& callee = plan.callees[index];
      const code::Function& target = self_.module->functions[callee.function];
      // A call of an alias is a call of that name.
      const bool isDirect = call.operands[0].kind == Operand::Kind::Function;
      if (call.amount == 0)
        emitter_.emit(
            action::CallMade{isDirect ? self_.module->functions[call.operands[0].id].name : target.name});
      if (callee.instance) return callDefined(frameFor(callee, arguments), result, type);
      callExternal(call, target, plan);
    }
    if (result) havoc(*result, "the result of `" + call.text + "`");
  });
  if (result && call.result) define(*call.result, read(*result));
}

void ProcedureBuilder::callUnknownTarget(const Instruction& call, const std::string& message,
                                         const std::string& help, const pointsto::CallPlan* plan) {
  const bool isJump = call.op == code::Op::ReturnsTwice;
  emitter_.emit(action::UnknownCost{Remark{
      {function_.place.file, emitter_.line()}, isJump ? "longjmp" : "indirect-call", message, help, {}}});
  const std::string origin = "may be changed during the call of `" + call.text + "`";
  if (plan == nullptr || plan->clobber != pointsto::Clobber::Statics)
    return clobber(pointsto::Clobber::Everything, origin);
  assume("confined-callback",
         "code behind an unknown pointer changes or hands out no input that it is not handed, and does not "
         "call back in",
         call.line);
  std::map<Cell, Slot> handed;
  for (const Target& at : plan->written)
    forEachCellIn({at}, [&](const Cell& cell, const Slot& slot) { handed.emplace(cell, slot); });
  for (const auto& [cell, slot] : handed) havoc(slot, origin);
  clobber(plan->clobber, origin, [&](const Cell& cell) { return handed.contains(cell); });
}

CallFrame ProcedureBuilder::frameFor(const pointsto::Callee& callee, const std::vector<Operand>& arguments) {
  return {callee, whole_.instance(callee.instance.value_or(0)), arguments,
          whole_.procedureOf(number_, callee)};
}

void ProcedureBuilder::callExternal(const Instruction& call, const code::Function& callee,
                                    const pointsto::CallPlan& plan) {
  if (callee.isWeak)
    assume("weak-symbol",
           "a definition that replaces the weak `" + callee.name + "` costs nothing beyond the call",
           call.line);
  else
    assume("external-function",
           "`" + callee.name + "` has no body here, and costs nothing beyond the call and what is configured",
           call.line);
  if (const auto kept = plan.callbacks.empty() && models::mayRunKeptCallbacks(callee) ? whole_.keptCallback()
                                                                                      : std::nullopt)
    assume("kept-callback",
           "`" + callee.name + "` spends nothing on functions that a library has kept, such as `" +
               kept->callback + "`, which is given to `" + kept->receiver + "`",
           call.line);
  const bool fillsStruct = !callee.parameters.empty() && callee.parameters[0].isPrivateCopy;
  const auto act = [&] {
    if (!callee.writesNothing || fillsStruct)
      clobber(pointsto::Clobber::Reachable,
              "may be changed by `" + callee.name + "`, which has no body here");
  };
  if (plan.hasUnknownCallback)
    callUnknownTarget(
        call, "`" + callee.name + "` may call a function pointer whose targets are not all known", {});
  act();
  if (plan.callbacks.empty()) return;

  std::optional<VariableId> callsLeft;
  for (const ComparisonLimit& limit : comparisonLimits) {
    if (!callee.isOfSystem || !isAmongWords(callee.name, limit.names) ||
        limit.count + 1 >= call.operands.size())
      continue;
    assume("comparisons",
           "`" + callee.name + "` compares at most " + std::string(limit.text) + " times for n elements",
           call.line);
    callsLeft = emitter_.addVariable(std::nullopt);
    emitter_.assign(*callsLeft, {limit.of(numberOf(call.operands[limit.count + 1]))});
  }
  const auto loop = static_cast<LoopId>(procedure_.loops.size());
  procedure_.loops.push_back({{function_.place.file, call.line}, false, {}});
  emitter_.emit(action::EnterLoop{loop});
  const NodeId head = emitter_.position();
  const Term goesOn = emitter_.unknown(Range{0, 1}, "whether `" + callee.name + "` calls back once more");
  const NodeId fork = emitter_.position();
  emitter_.emit(action::Assume{atLeast(goesOn, 1)});
  if (callsLeft) {
    emitter_.emit(action::Assume{atLeast(Term::of(*callsLeft), 1)});
    emitter_.assign(*callsLeft, {Term::of(*callsLeft) - 1});
  }
  emitter_.emit(action::StartBody{loop});
  emitter_.choose(plan.callbacks.size(), [&](std::size_t index) {
    const pointsto::Callee& callback = plan.callbacks[index];
    emitter_.emit(action::CallMade{self_.module->functions[callback.function].name});
    callDefined(frameFor(callback, {}), std::nullopt, {});
  });
  act();
  emitter_.emit(action::Turn{loop});
  emitter_.jump(head);
  emitter_.moveTo(fork);
  emitter_.emit(action::Assume{atMost(goesOn, 0)});
}

std::optional<pointsto::Cell> ProcedureBuilder::imageOf(const CallFrame& frame, const Cell& cell) {
  const Target* base = frame.callee.images.at(cell.region).sole();
  return base != nullptr && base->isExact() ? std::optional(cell.at(*base)) : std::nullopt;
}

std::optional<Term> ProcedureBuilder::originOf(const CallFrame& frame, Region region) {
  if (region.kind() == Region::Kind::Object) return 0;
  if (region.kind() != Region::Kind::Parameter) {
    const auto image = frame.callee.images.find(region);
    if (!region.isSingle() || image == frame.callee.images.end()) return std::nullopt;
    if (const Target* sole = image->second.sole();
        sole != nullptr && sole->isExact() && sole->region.isSingle())
      return Rational(sole->offset);
  }
  const std::optional<Value> pointer = pointerTo(frame, region);
  if (!pointer) return std::nullopt;
  return region.kind() == Region::Kind::Parameter ? pointer->number : emitter_.frozen(pointer->number);
}

std::optional<Value> ProcedureBuilder::pointerTo(const CallFrame& frame, Region region) {
  if (region.kind() == Region::Kind::Parameter)
    return region.index() < frame.arguments.size() ? std::optional(pointerOf(frame.arguments[region.index()]))
                                                   : std::nullopt;
  const Target* parent =
      region.kind() == Region::Kind::Pointee ? frame.callee.images.at(region.parent()).sole() : nullptr;
  if (parent == nullptr || !parent->isExact()) return std::nullopt;
  for (const auto& [cell, slot] : cells_)
    if (cell.type.isPointer() && cell.region == parent->region &&
        cell.offset == parent->offset + region.offset())
      return read(slot);
  return std::nullopt;
}

std::optional<Term> ProcedureBuilder::originOf(const CallFrame& frame, const Targets& pointer) {
  return pointer.sole() != nullptr ? originOf(frame, pointer.sole()->region) : std::nullopt;
}

std::vector<Term> ProcedureBuilder::argumentsFor(const CallFrame& frame) {
  const code::Function& callee = *frame.instance.function;
  const std::string origin = untrackedArgumentOf(frame);
  std::vector<Term> terms;
  const auto pass = [&](const Value& value, const Scalar& type) {
    terms.push_back(type.isPointer() ? value.block : emitter_.numberOf(value));
  };
  for (std::size_t index = 0; index < callee.parameters.size(); ++index)
    if (const Scalar type = callee.registers[callee.parameters[index].value].type;
        type.kind != Scalar::Kind::Untracked)
      pass(valueAs(index < frame.arguments.size() ? frame.arguments[index] : Operand(), type), type);
  for (const auto& [cell, use] : frame.instance.summary.cells) {
    if (cell.isString) {
      terms.push_back(ghostFor(frame, cell));
      continue;
    }
    const std::optional<Cell> own = imageOf(frame, cell);
    const std::optional<Slot> slot = own ? slotOf(*own) : std::nullopt;
    const code::Access access{cell.type, cell.size, cell.firstBit, cell.isBitField};
    std::optional<Value> value =
        slot ? std::optional(read(*slot))
             : loadConstant(frame.callee.imageOf({cell.region, cell.offset}), {}, access, origin);
    pass(value ? *value : unknownValue(cell.type, origin), cell.type);
  }
  for (const auto& [region, anchor] : frame.instance.summary.anchors)
    terms.push_back(distanceFor(frame, region, anchor, origin));
  return terms;
}

Term ProcedureBuilder::ghostFor(const CallFrame& frame, const Cell& cell) {
  for (const auto& ghost : ghosts_)
    if (std::optional<Term> value = ghost->argumentFor(frame, cell)) return *value;
  return emitter_.unknown(sizeRange(), untrackedArgumentOf(frame));
}

Term ProcedureBuilder::byteFor(const CallFrame& frame, const BytePlace& place,
                               const std::vector<Term>& arguments) {
  const std::vector<VariableId>& parameters = whole_.program().procedures[frame.procedure].parameters;
  const std::string origin = "a byte that `" + frame.instance.function->name + "` reads";
  const std::optional<Term> start = originOf(frame, place.region);
  if (!start || !frame.callee.images.contains(place.region))
    return emitter_.unknown(place.type.range(), origin);
  const Targets& image = frame.callee.images.at(place.region);
  const Term offset = *start + place.offset.substitute([&](Symbol parameter) {
    return arguments[std::ranges::find(parameters, parameter) - parameters.begin()];
  });
  if (const auto known =
          place.offset.isZero() ? loadConstant(image, {}, {place.type, 1}, origin) : std::nullopt)
    return known->number;
  Term byte = emitter_.unknown(place.type.range(), origin);
  if (const auto own = bytePlaceAt(image, offset, place.type))
    byteUses_.reads.emplace(*byte.symbols().begin(), *own);
  return byte;
}

std::optional<BytePlace> ProcedureBuilder::receiveByte(const CallFrame& frame, const BytePlace& place,
                                                       action::Call& call) {
  const std::vector<VariableId>& results = whole_.program().procedures[call.callee].results;
  const std::optional<VariableId> cursor =
      call.results[std::ranges::find(results, place.offset, &Term::of) - results.begin()];
  call.results.emplace_back(emitter_.addVariable(place.type.range()));
  const auto image = frame.callee.images.find(place.region);
  if (!cursor || image == frame.callee.images.end()) return std::nullopt;
  // A pointer comes back as an offset in the caller's own region; an index counts from the argument.
  const Target* start = image->second.sole();
  if (!emitter_.variable(*cursor).range) {
    const auto leadsThere = [&](const auto& cell) {
      return cell.second.sole() != nullptr && cell.second.sole()->region == place.region;
    };
    const auto& targets = frame.instance.finalTargets;
    return !targets.empty() && std::ranges::all_of(targets, leadsThere) &&
                   frame.instance.summary.returned.empty()
               ? bytePlaceAt(image->second, Term::of(*cursor), place.type)
               : std::nullopt;
  }
  return start != nullptr && start->isExact()
             ? bytePlaceAt(image->second, Term::of(*cursor) + Rational(start->offset), place.type)
             : std::nullopt;
}

Term ProcedureBuilder::distanceFor(const CallFrame& frame, pointsto::Region end,
                                   const pointsto::Anchor& anchor, const std::string& origin) {
  const Targets& ends = frame.callee.images.at(end);
  const Targets& bases = frame.callee.images.at(anchor.base);
  const std::optional<Term> to = originOf(frame, end);
  const std::optional<Term> from = originOf(frame, anchor.base);
  const auto argumentFor = [&](Region input) {
    return input.kind() == Region::Kind::Parameter && input.index() < frame.arguments.size()
               ? frame.arguments[input.index()]
               : Operand();
  };
  if (!to || !from ||
      !(shareOrigin(ends, bases) || self_.haveSameOrigin(argumentFor(end), argumentFor(anchor.base))))
    return emitter_.unknown(std::nullopt, origin);
  Term distance = Term::floor((*to - *from) / anchor.elementSize);
  if (!ends.mayBeNull() && !bases.mayBeNull()) return distance;
  // A null pointer lies at no known distance from another.
  const std::optional<Value> first = pointerTo(frame, end);
  const std::optional<Value> second = pointerTo(frame, anchor.base);
  const Formula areAlike = first && second ? areBothNullOrNeither(*first, *second) : Formula::truth(false);
  if (areAlike.isTrue()) return distance;
  return emitter_.unknown(std::nullopt, "the distance to a pointer that may be null",
                          [&](const Term& value) { return !areAlike || equal(value, distance); });
}

void ProcedureBuilder::callDefined(const CallFrame& frame, const std::optional<Slot>& result,
                                   const Scalar& resultType) {
  const code::Function& callee = *frame.instance.function;
  const pointsto::ModRefSummary& summary = frame.instance.summary;
  const Instruction described{.op = code::Op::Call, .text = callee.name};
  const auto admitCallbacks = [&] {
    if (frame.callee.leaksCallbacks)
      callUnknownTarget(described,
                        "`" + callee.name +
                            "` hands a function to code with no body, which may call it any number of times",
                        {});
  };
  admitCallbacks();
  action::Call call{frame.procedure, argumentsFor(frame), {}};
  // Offsets come back relative to the callee's regions.
  std::vector<std::pair<VariableId, std::optional<Term>>> offsets;
  const auto receive = [&](const std::optional<Slot>& slot, const Scalar& type, const Targets& pointer) {
    call.results.push_back(slot ? std::optional(slot->number) : std::nullopt);
    if (!type.isPointer()) return;
    call.results.push_back(slot ? slot->block : std::nullopt);
    if (slot) offsets.emplace_back(slot->number, originOf(frame, pointer));
  };
  const Scalar returned = callee.result ? callee.registers[*callee.result].type : Scalar();
  if (callee.result) receive(returned == resultType ? result : std::nullopt, returned, summary.returned);
  std::set<Cell> received;
  for (const auto& [cell, use] : summary.cells) {
    if (!use.isStored) continue;
    const std::optional<Cell> own = imageOf(frame, cell);
    const auto known = frame.instance.finalTargets.find(cell);
    Targets targets = known != frame.instance.finalTargets.end() ? known->second : Targets();
    if (isOutputOnly(frame.instance, cell))
      targets = pointsto::without(targets, frame.instance.pointeeOf(cell.region, cell.offset));
    if (const Target* sole = targets.sole();
        own && sole != nullptr && losesOffset(*own, frame.callee.imageOf(*sole)))
      targets = {};
    receive(own && received.insert(*own).second ? slotOf(*own) : std::nullopt, cell.type, targets);
  }
  for (const auto& ghost : ghosts_) ghost->extend(frame, call);
  for (const BytePlace& place : whole_.bytesOf(frame.procedure).parameters)
    call.arguments.push_back(byteFor(frame, place, call.arguments));
  std::optional<BytePlace> byte;
  for (const BytePlace& place : whole_.bytesOf(frame.procedure).results)
    byte = receiveByte(frame, place, call);
  const VariableId byteValue = byte ? call.results.back().value_or(0) : 0;
  emitter_.emit(std::move(call));
  if (!summary.atExit) {
    emitter_.emit(action::Halt{});
    return;
  }
  for (const auto& [offset, origin] : offsets) {
    if (origin)
      emitter_.assign(offset, {Term::of(offset) + *origin});
    else
      emitter_.havoc(offset, "a pointer that `" + callee.name + "` sets");
  }
  if (byte && std::ranges::all_of(offsets, [](const auto& offset) { return offset.second.has_value(); }))
    byteUses_.returned.emplace(*emitter_.frozen(Term::of(byteValue)).symbols().begin(), *byte);
  if (result && (!callee.result || returned != resultType))
    havoc(*result, "the result of `" + callee.name + "`, which is declared with another type");
  forgetWritten(frame, received);
  for (const auto& ghost : ghosts_) ghost->resume(frame);
  admitCallbacks();
}

void ProcedureBuilder::forgetWritten(const CallFrame& frame, const std::set<Cell>& returned) {
  const std::string origin = "may be changed by `" + frame.instance.function->name + "`";
  const auto isShared = [&](const Cell& cell) {
    return whole_.sharesWithCallers(frame.callee.instance.value_or(0), cell);
  };
  std::map<Cell, Slot> changed;
  for (const auto& [region, extents] : frame.instance.summary.writes) {
    // What the callee does to its globals other than through its inputs, its own actions show.
    const bool isThroughInput = region.isInput();
    for (const pointsto::ByteRange& extent : extents)
      for (const pointsto::ByteRange& image : frame.callee.imagesOf(extent))
        forEachCellIn(image, [&](const Cell& cell, const Slot& slot) {
          if (!returned.contains(cell) && (isThroughInput || !isShared(cell))) changed.emplace(cell, slot);
        });
  }
  for (const auto& [cell, slot] : changed) havoc(slot, origin);
  clobber(frame.instance.summary.clobber, origin, [&](const Cell& cell) {
    return isShared(cell) || returned.contains(cell) || changed.contains(cell);
  });
}

} // namespace tickbound::lowering
