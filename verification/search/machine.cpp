#include "verification/search/machine.h"
#include "analyzer/support/limits.h"

#include <algorithm>

namespace tickbound::verification::search {

using code::Op;
using Kind = Value::Kind;

namespace {

constexpr std::size_t mostCallsShown = 8;

/// Of the other library functions with unknown results, not every value within the limits can occur.
bool givesAnyValue(const std::string& name) {
  return name.starts_with("__VERIFIER_nondet_") || name == "nondet" || name == "getchar" || name == "rand";
}

} // namespace

Machine::Machine(Solver& solver, const code::Module& module, Start start, Alternatives alternatives)
    : solver_(solver), module_(module), start_(std::move(start)), metricName_(start_.metric.toString()),
      alternatives_(std::move(alternatives)) {}

Machine::Machine(Solver& solver, const code::Module& module, Start start, std::vector<Rational> script)
    : Machine(solver, module, std::move(start), Alternatives()) {
  script_ = std::move(script);
}

Stop Machine::run(State& state, long workLimit, std::size_t depthLimit) {
  state_ = &state;
  try {
    if (state.frames.empty()) begin();
    while (work_ < workLimit && state.depth < depthLimit) {
      step();
      if (start_.tracksPeak) state.peak = std::max(state.peak, state.path.exampleOf(state.cost));
    }
    return {Stop::Kind::Paused};
  } catch (const Stop& stop) {
    work_ += limits::execution::priceOfStop;
    return stop;
  }
}

results::Witness Machine::witness(const State& state) const {
  results::Witness witness{chosen_, {}};
  for (std::size_t index = 1; index < state.frames.size(); ++index) {
    if (index > mostCallsShown / 2 && index + (mostCallsShown / 2) < state.frames.size()) continue;
    const Frame& outer = *state.frames[index - 1];
    const code::Function& caller = module_.functions[outer.function];
    const code::Function& callee = module_.functions[state.frames[index]->function];
    if (!callee.isInSystemHeader)
      witness.calls.emplace_back(
          callee.name,
          SourcePlace{caller.place.file, caller.blocks[outer.block].instructions[outer.next].line});
  }
  return witness;
}

const code::Function& Machine::function() const { return module_.functions[state_->frames.back()->function]; }

Frame& Machine::frame() {
  std::shared_ptr<Frame>& top = state_->frames.back();
  if (top.use_count() > 1) {
    work_ += static_cast<long>(top->registers.size());
    top = std::make_shared<Frame>(*top);
  }
  return *top;
}

void Machine::begin() {
  const code::Function& root = module_.functions[start_.function];
  const Metric::Kind metric = start_.metric.kind;
  state_->isCostKnown = start_.tracksPeak || metric == Metric::Kind::Ticks ||
                        metric == Metric::Kind::Iterations || metric == Metric::Kind::Calls;
  state_->nextBlock = static_cast<BlockId>(module_.objects.size());
  state_->frames.push_back(std::make_shared<Frame>(Frame{start_.function}));
  frame().registers.resize(root.registers.size());
  line_ = root.place.line;
  const bool isMain = root.name == "main";
  for (const code::Parameter& parameter : root.parameters) {
    const Scalar& type = root.registers[parameter.value].type;
    Value& value = frame().registers[parameter.value];
    if (parameter.isPrivateCopy) {
      value = addBlock({.contents = Contents(Kind::Unset),
                        .size = Rational(module_.types[parameter.type].size),
                        .name = parameter.name,
                        .type = parameter.type,
                        .isInput = true});
    } else if (type.isPointer() && !isMain) {
      value = inputPointer(parameter.name, module_.types[parameter.type].element);
    } else if (type.isNumber()) {
      Range range = rangeOf(type);
      if (isMain && parameter.name == "argc") range.low = 0;
      value = Value::of(choose(range, "input", [&] { return parameter.name; }));
    }
  }
}

void Machine::step() {
  ++work_;
  const Frame& top = *state_->frames.back();
  const code::Function& running = module_.functions[top.function];
  const code::Block& block = running.blocks[top.block];
  if (top.next == block.instructions.size())
    return top.block == code::Function::exit ? leaveFunction() : leaveBlock(block);
  const Instruction& instruction = block.instructions[top.next];
  if (instruction.line != 0) line_ = instruction.line;
  if (instruction.op == Op::Call) return call(instruction);
  if (instruction.result) {
    Value value = evaluate(instruction, running.registers[*instruction.result].type);
    frame().registers[*instruction.result] = std::move(value);
  } else {
    perform(instruction);
  }
  ++frame().next;
}

void Machine::leaveBlock(const code::Block& block) {
  if (block.line != 0) line_ = block.line;
  if (block.successors.size() != (block.selector ? block.cases.size() : 0) + 1)
    giveUp("the target of a jump is not modelled");
  std::size_t taken = 0;
  if (block.selector) {
    const Term value = numberOf(*block.selector);
    const auto isMet = [&](const Range& range) {
      if (value.isConstant()) return range.low <= value.constant() && value.constant() <= range.high;
      if (range.low == range.high) return isZero(value - range.low);
      return isNonNegative(value - range.low) && isNonNegative(range.high - value);
    };
    taken = static_cast<std::size_t>(std::ranges::find_if(block.cases, isMet) - block.cases.begin());
  }
  frame().block = block.successors[taken];
  frame().next = 0;
}

void Machine::perform(const Instruction& instruction) {
  const std::vector<Operand>& operands = instruction.operands;
  switch (instruction.op) {
  case Op::Store: return store(valueOf(operands[0]), instruction.access, valueOf(operands[1]));
  case Op::Overwrite:
  case Op::CopyBytes:
  case Op::Terminate: return overwrite(instruction);
  case Op::Release: return release(valueOf(operands[0]));
  case Op::GrowStack: return declareArray(instruction);
  case Op::CheckIndex:
    if (const Term index = numberOf(operands[0]);
        !isNonNegative(index) || isNonNegative(index - Rational(instruction.amount)))
      giveUp("`" + instruction.text + "` can lie outside its array");
    return;
  case Op::Assume:
    if (!isTrue(operands[0])) throw Stop{Stop::Kind::Ended};
    return;
  case Op::Assert:
    if (isTrue(operands[0])) return;
    if (const std::optional<lowering::CheckId> check = lowering::checkMarkedBy(instruction.text))
      throw Stop{Stop::Kind::Failed, *check};
    throw Stop{Stop::Kind::Ended};
  case Op::Halt: throw Stop{Stop::Kind::Ended};
  case Op::CallMade: return charge(instruction.text, instruction.amount == 0);
  case Op::Tick:
    if (instruction.text != metricName_) return;
    if (const Value amount = valueOf(operands[0]); amount.isNumber()) {
      state_->cost += amount.number;
    } else {
      if (start_.tracksPeak) giveUp("the cost of `" + modelledCallee() + "` is not known exactly");
      state_->isCostKnown = false;
      ++state_->effects;
    }
    return;
  case Op::Turn:
    if (start_.metric.countsIterations()) state_->cost += 1;
    return;
  case Op::EnterLoop:
  case Op::StartBody: return countExecution(instruction);
  case Op::Expose:
  case Op::TouchStack: return;
  case Op::ReturnsTwice: giveUp("`" + instruction.text + "` may return again");
  default: giveUp("a statement is not modelled exactly");
  }
}

Value Machine::evaluate(const Instruction& instruction, const Scalar& type) {
  const std::vector<Operand>& operands = instruction.operands;
  switch (instruction.op) {
  case Op::Copy: return converted(valueOf(operands[0]), type);
  case Op::Unconfine:
  case Op::Confine: return valueOf(operands[0]);
  case Op::Unknown: return unknownValue(instruction, type);
  case Op::Load:
    return mayBeOvertaken(instruction) ? Value() : load(valueOf(operands[0]), instruction.access);
  case Op::Advance: {
    Value address = valueOf(operands[0]);
    const Value count = valueOf(operands[1]);
    if (address.kind != Kind::Address || !count.isNumber()) return {};
    address.number = address.number.plusMultiple(count.number, instruction.amount);
    return address;
  }
  case Op::StringLength: return Value::of(stringLength(valueOf(operands[0])));
  case Op::Allocate: return allocate(instruction);
  case Op::Search:
  case Op::Fresh:
  case Op::Fallback:
  case Op::Private:
  case Op::ZeroIfZero:
  case Op::Address:
  case Op::Variadic:
  case Op::LowestBit:
  case Op::SetBits: return {};
  default: return compute(instruction, type);
  }
}

Value Machine::unknownValue(const Instruction& instruction, const Scalar& type) {
  if (!type.isNumber()) return {};
  if (instruction.amount == 1) return {Kind::Unset};
  if (instruction.text == lowering::runningCostOrigin) {
    ++state_->effects;
    return state_->isCostKnown ? converted(Value::of(state_->path.resolved(state_->cost)), type) : Value();
  }
  // Its work has only a limit because it may fail, which it does not in the search for the dearest run.
  if (start_.tracksPeak && instruction.operands.size() == 2 && modelledCallee() == "calloc")
    return valueOf(instruction.operands[1]);
  const std::size_t next = frame().next;
  const Instruction* before = next > 0 ? &function().blocks[frame().block].instructions[next - 1] : nullptr;
  if (before == nullptr || before->op != Op::CallMade || !givesAnyValue(before->text)) return {};
  Range range = rangeOf(type);
  if (!instruction.operands.empty()) {
    range.low = std::max(range.low, instruction.operands[0].constant);
    if (instruction.operands[1].kind == Operand::Kind::Constant)
      range.high = std::min(range.high, instruction.operands[1].constant);
  }
  return Value::of(choose(range, "call", [&] { return before->text; }));
}

void Machine::charge(const std::string& callee, bool isFree) {
  const Metric& metric = start_.metric;
  if (metric.kind == Metric::Kind::Calls ? callee == metric.subject : metric.countsIterations() && !isFree)
    state_->cost += 1;
}

const std::string& Machine::modelledCallee() const {
  // The note of the call comes before the instructions that stand for it.
  const Frame& top = *state_->frames.back();
  const std::vector<Instruction>& instructions = function().blocks[top.block].instructions;
  std::size_t note = top.next;
  while (note > 0 && instructions[note].op != Op::CallMade) --note;
  return instructions[note].text;
}

void Machine::countExecution(const Instruction& instruction) {
  const auto loop = static_cast<LoopId>(instruction.amount);
  const std::optional<code::RegisterId>& limit = function().loops[loop].limit;
  if (!limit) return;
  if (instruction.op == Op::EnterLoop) {
    frame().allowances[loop] = numberOf(Operand::ofRegister(*limit));
    return;
  }
  const Term left = frame().allowances[loop] - 1;
  if (!keepNonNegative(left)) throw Stop{Stop::Kind::Ended};
  frame().allowances[loop] = left;
}

void Machine::call(const Instruction& instruction) {
  const Value target = valueOf(instruction.operands[0]);
  if (target.kind != Kind::Function) giveUp("the target of `" + instruction.text + "` is not known");
  const code::Function& named = module_.functions[target.id];
  if (named.candidates.size() != 1) giveUp("`" + named.name + "` has several definitions");
  const code::FunctionId id = named.candidates.front();
  const code::Function& callee = module_.functions[id];
  if (!callee.isDefined) giveUp("`" + named.name + "` has no body");
  if (instruction.operands.size() <= callee.parameters.size()) giveUp("`" + named.name + "` lacks arguments");
  if (state_->frames.size() == limits::execution::mostFrames) giveUp("the calls nest too deeply");

  Frame entered{id};
  entered.registers.resize(callee.registers.size());
  // A remembered call has no peak.
  if (!start_.tracksPeak) entered.call.emplace().first = id;
  for (std::size_t index = 0; index < callee.parameters.size(); ++index) {
    const code::RegisterId parameter = callee.parameters[index].value;
    const Value& value = entered.registers[parameter] =
        converted(valueOf(instruction.operands[index + 1]), callee.registers[parameter].type);
    if (!value.isNumber() || !value.number.isConstant()) entered.call.reset();
    if (entered.call) entered.call->second.push_back(value.number.constant());
  }
  work_ += 10 + static_cast<long>(callee.registers.size() / 2);
  if (instruction.amount == 0) charge(named.name, false);
  if (const auto known = entered.call ? results_.find(*entered.call) : results_.end();
      known != results_.end()) {
    state_->cost += known->second.second;
    return finishCall(known->second.first,
                      callee.result ? std::optional(callee.registers[*callee.result].type) : std::nullopt);
  }
  entered.effectsOnEntry = state_->effects;
  entered.costOnEntry = state_->cost;
  state_->frames.push_back(std::make_shared<Frame>(std::move(entered)));
}

void Machine::leaveFunction() {
  if (state_->frames.size() == 1) throw Stop{Stop::Kind::Ended};
  const code::Function& callee = function();
  const std::shared_ptr<const Frame> left = std::move(state_->frames.back());
  state_->frames.pop_back();
  const Value result = callee.result ? left->registers[*callee.result] : Value();
  for (const auto& [object, block] : left->locals) state_->blocks.erase(block);
  if (left->call && left->effectsOnEntry == state_->effects)
    results_.try_emplace(*left->call, result, state_->path.resolved(state_->cost - left->costOnEntry));
  finishCall(result, callee.result ? std::optional(callee.registers[*callee.result].type) : std::nullopt);
}

void Machine::finishCall(const Value& result, const std::optional<Scalar>& type) {
  Frame& caller = frame();
  if (const auto& target = function().blocks[caller.block].instructions[caller.next++].result)
    caller.registers[*target] = function().registers[*target].type == type ? result : Value();
}

Value Machine::valueOf(const Operand& operand) {
  switch (operand.kind) {
  case Operand::Kind::Unknown: return {};
  case Operand::Kind::Constant: return Value::of(operand.constant);
  case Operand::Kind::Null: return {Kind::Null};
  case Operand::Kind::Function: return {Kind::Function, operand.id};
  case Operand::Kind::Object: return addressOf(operand.id);
  case Operand::Kind::Register: break;
  }
  const Value& value = state_->frames.back()->registers[operand.id];
  if (!value.number.isConstant()) {
    work_ += 2 * static_cast<long>(value.number.summands().size());
    return {value.kind, value.id, state_->path.resolved(value.number)};
  }
  if (value.kind != Kind::Unset) return value;
  const code::Register& declared = function().registers[operand.id];
  if (declared.name.empty()) return value;
  return frame().registers[operand.id] =
             Value::of(choose(rangeOf(declared.type), "uninitialised", [&] { return declared.name; }));
}

Term Machine::numberOf(const Operand& operand) {
  Value value = valueOf(operand);
  if (!value.isNumber()) giveUp("the run depends on a value that is not modelled exactly");
  return std::move(value.number);
}

bool Machine::isTrue(const Operand& operand) {
  const Value value = valueOf(operand);
  return value.isPointer() ? !isNull(value) : !isZero(numberOf(operand));
}

} // namespace tickbound::verification::search
