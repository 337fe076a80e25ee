#include "analyzer/binary/frame_analysis.h"

#include "analyzer/binary/early_exit.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::binary {
namespace {

using Kind = Value::Kind;

/// States with different stack pointers are kept apart. An instruction has several only after an alloca, a
/// predicated instruction, or a call that does not return; a loop that pushes would have no end of them.
constexpr std::size_t mostStackPointers = 12;
/// A loop that takes this much at a time probes the pages of a large frame, and is no `alloca`.
constexpr std::int64_t probedBytes = 1024;

/// What LLVM calls the sequences of instructions that it shares among functions.
constexpr std::string_view outlinedPrefix = "OUTLINED_FUNCTION";

void raise(std::optional<std::int64_t>& most, std::int64_t value) {
  most = std::max(most.value_or(0), value);
}

class FrameAnalysis {
public:
  FrameAnalysis(const Image& image, const Disassembly& code, Address entry,
                const std::function<bool(Address)>& mayReturn, std::set<Address>& allocas)
      : image_(image), code_(code), entry_(entry), mayReturn_(mayReturn), allocas_(allocas),
        pushedByCall_(code.set.linkRegister ? 0 : image.wordBytes) {}

  FrameFacts run(const std::vector<Value>& arguments) {
    routine_.frameBytes = pushedByCall_;
    routine_.mayReturn = false;
    MachineState start(image_, code_.set, arguments);
    if (constexpr Register t0 = 5;
        image_.architecture == Architecture::RiscV && hasName(entry_, outlinedPrefix))
      start.set(t0, {Kind::ReturnAddress});
    reach(entry_, start);
    do {
      while (!pending_.empty()) {
        const auto [address, index] = pending_.extract(pending_.begin()).value();
        way_ = {address, index, 0};
        execute(address, states_[address][index]);
      }
    } while (reachCodeBehindJumps());
    // A target that was a constant on the first way to a call may have become unknown.
    isFinal_ = true;
    std::map<Address, Passage> passages;
    for (const auto& [address, states] : states_) {
      passage_ = {};
      for (const MachineState& state : states) {
        hasCalled_ = false;
        take(-state.stackPointer().number);
        execute(address, state);
      }
      std::erase_if(passage_.successors, [this](Address next) { return !states_.contains(next); });
      passages[address] = passage_;
    }
    if (computedJumps_.empty() && !usesRedZone_)
      routine_.bytesWithoutCalls = bytesWithoutCalls(passages, entry_);
    if (usesRedZone_ && walksStack_)
      routine_.frameBytes = std::max(routine_.frameBytes, deepestPointer_ + code_.set.redZone);
    if (isUnbalanced_ && !isBalanced_ && !routine_.isDynamic && !routine_.switchesStack)
      routine_.fault = "it returns with the stack pointer below its caller's";
    routine_.mayReturn |= !routine_.fault.empty();
    return std::move(facts_);
  }

private:
  [[nodiscard]] Address addressOf(std::int64_t number) const {
    return image_.codeAddress(static_cast<Address>(truncated(number, image_.wordBytes, false)));
  }

  /// The start and the end of the function symbol at or before an address.
  [[nodiscard]] std::pair<Address, Address> extentAround(Address address) const {
    const auto next = image_.functions.upper_bound(address);
    const Address limit = next != image_.functions.end() ? next->first : ~Address{0};
    if (next == image_.functions.begin()) return {0, limit};
    const auto& [start, symbol] = *std::prev(next);
    return {start, symbol.size != 0 ? start + symbol.size : limit};
  }

  [[nodiscard]] bool hasName(Address function, std::string_view prefix) const {
    const auto symbol = image_.functions.find(function);
    return symbol != image_.functions.end() && symbol->second.names.front().starts_with(prefix);
  }

  [[nodiscard]] bool holdsNothing(const MachineState& state) const {
    return state.stackPointer() == Value{Kind::Stack, -pushedByCall_};
  }

  void take(std::int64_t bytes) {
    routine_.frameBytes = std::max(routine_.frameBytes, bytes);
    passage_.bytes = std::max(passage_.bytes, bytes);
  }

  void reach(Address address, const MachineState& state) {
    if (isFinal_ && !hasCalled_) passage_.successors.insert(address);
    if (isFinal_) return;
    std::vector<MachineState>& known = states_[address];
    const auto same = std::ranges::find(known, state.stackPointer(), &MachineState::stackPointer);
    ++std::get<2>(way_);
    if (same != known.end()) {
      const Place place(address, same - known.begin());
      // Where no ways meet, a join would lose an entry of a table for the constant that it was at first.
      if (const auto sole = soleWays_.find(place); sole != soleWays_.end() && sole->second == way_) {
        *same = state;
        pending_.insert(place);
        return;
      }
      soleWays_.erase(place);
      if (same->join(state)) pending_.insert(place);
    } else if (known.size() < mostStackPointers) {
      soleWays_.emplace(Place(address, known.size()), way_);
      parents_.emplace(Place(address, known.size()), Place(std::get<0>(way_), std::get<1>(way_)));
      pending_.emplace(address, known.size());
      known.push_back(state);
    } else {
      joinExcess(address, state);
    }
  }

  void joinExcess(Address address, MachineState state) {
    std::vector<MachineState>& known = states_[address];
    const auto deepest = std::ranges::min_element(
        known, {}, [](const MachineState& one) { return one.stackPointer().number; });
    const std::int64_t growth = deepest->stackPointer().number - state.stackPointer().number;
    routine_.isDynamic |= growth > 0;
    if (growth >= probedBytes) routine_.fault = "it lowers the stack pointer in a loop";
    if (growth > 0 && growth < probedBytes) findAllocasOfTurn(address, state.stackPointer().number);
    state.set(code_.set.stackPointer, deepest->stackPointer());
    soleWays_.erase({address, deepest - known.begin()});
    if (deepest->join(state)) pending_.emplace(address, deepest - known.begin());
  }

  /// Goes back along the way by which a loop has just returned to `head`. An `alloca` on it takes bytes that
  /// are not given back, by an amount in a register; room for arguments is made with an immediate.
  void findAllocasOfTurn(Address head, std::int64_t highest) {
    std::set<Address> found;
    std::int64_t after = highest;
    for (Place place(std::get<0>(way_), std::get<1>(way_)); parents_.contains(place);
         place = parents_.at(place)) {
      const std::int64_t before = states_.at(place.first)[place.second].stackPointer().number;
      if (before > after && after == highest && computedLowerings_.contains(place.first))
        found.insert(place.first);
      if (place.first == head) return allocas_.merge(found);
      highest = std::max(highest, after = before);
    }
  }

  /// A safeguard for the tables that were not understood, and for computed gotos.
  bool reachCodeBehindJumps() {
    for (const auto& [from, state] : computedJumps_) {
      const auto [start, end] = extentAround(from);
      for (auto at = code_.instructions.lower_bound(start); at != code_.instructions.end() && at->first < end;
           ++at)
        if (at->second.isValid && !at->second.isPadding && !states_.contains(at->first)) {
          reach(at->first, state);
          return true;
        }
    }
    return false;
  }

  void execute(Address address, MachineState state) {
    const auto found = code_.instructions.find(address);
    if (found == code_.instructions.end() || !found->second.isValid) {
      routine_.fault = fmt::format("the instruction at {:#x} is not understood", address);
      return;
    }
    const Instruction& instruction = found->second;
    if (instruction.isConditional) fallTo(instruction.next, state);
    for (const Step& step : instruction.steps) {
      const Value a = state.valueOf(step.a);
      switch (step.kind) {
      case Step::Kind::Call: return call(address, a, instruction.next, state, false);
      case Step::Kind::Millicode:
        // `__riscv_save_4` is its caller's prologue.
        if (a.kind == Kind::Constant && hasName(addressOf(a.number), "__riscv_save_"))
          return reach(addressOf(a.number), state);
        return call(address, a, instruction.next, state, true);
      case Step::Kind::Jump:
      case Step::Kind::Return: return jump(address, a, step.kind == Step::Kind::Return, state);
      case Step::Kind::Stop: passage_.ends = true; return;
      case Step::Kind::Store:
        if (!precedesAlloca(address)) touch(a, state);
        state.store(a, state.valueOf(step.b), step.width);
        break;
      default: assign(address, step, state);
      }
    }
    fallTo(instruction.next, state);
  }

  void touch(const Value& address, const MachineState& state) {
    if (address.kind != Kind::Stack && address.kind != Kind::Aligned) return;
    usesRedZone_ |= address.number < state.stackPointer().number;
    take(-address.number);
  }

  /// The size of an `alloca` may be a constant at first, as in a loop's first turn. The source counts each of
  /// its blocks, so the frame must not.
  Value withoutBlock(const Value& lowered, MachineState& state) const {
    const Value block{Kind::Lowered, state.stackPointer().number};
    if (!lowered.isOnStack() || lowered.number >= block.number) return lowered;
    for (Register index = 0; index < scratch; ++index)
      if (state.valueOf(Operand::of(index)) == lowered) state.set(index, block);
    return block;
  }

  /// GCC may store into a block just before it moves the stack pointer there.
  [[nodiscard]] bool precedesAlloca(Address address) const {
    const auto site = allocas_.upper_bound(address);
    if (site == allocas_.end()) return false;
    return std::all_of(code_.instructions.find(address), code_.instructions.find(*site), [](const auto& one) {
      return one.second.steps.empty() || one.second.steps.back().kind < Step::Kind::Call;
    });
  }

  void noteAddress(const Value& value) {
    if (value.kind == Kind::Import || (value.kind == Kind::Constant && value.number != 0 &&
                                       image_.functions.contains(addressOf(value.number))))
      facts_.addresses.push_back(value);
  }

  void assign(Address address, const Step& step, MachineState& state) {
    Value value = state.resultOf(step);
    if (isFinal_ && step.result < scratch) noteAddress(value);
    if (step.result == code_.set.stackPointer && allocas_.contains(address))
      value = withoutBlock(value, state);
    walksStack_ |= value.kind == Kind::FromStack || value.kind == Kind::Lowered;
    if (step.result == code_.set.stackPointer) {
      if (step.a.source != step.result || step.b.source) computedLowerings_.insert(address);
      if (value.kind == Kind::Lowered && computedLowerings_.contains(address)) allocas_.insert(address);
      routine_.isDynamic |= value.kind == Kind::Lowered || (value.dependsOnStack() && !value.isOnStack());
      routine_.switchesStack |=
          !value.dependsOnStack() && state.stackPointer().kind == Kind::Stack && isFinal_;
      if (!value.isOnStack()) value = {Kind::Aligned, state.stackPointer().number};
      deepestPointer_ = std::max(deepestPointer_, -value.number);
      take(-value.number);
    } else if (value.isOnStack() && value.number >= state.stackPointer().number - code_.set.redZone) {
      touch(value, state);
    }
    state.compute(step, value);
  }

  /// Code that runs into data is taken to be the end of assembly that left by an exception.
  void fallTo(Address next, const MachineState& state) {
    if (code_.instructions.contains(next))
      goTo(next, state);
    else
      routine_.mayReturn = passage_.ends = true;
  }

  void goTo(Address target, const MachineState& state) {
    const bool isOutside = !code_.instructions.contains(target);
    if (isOutside || (target != entry_ && image_.functions.contains(target) && holdsNothing(state)))
      tailCall(Value::constant(static_cast<std::int64_t>(target)), state);
    else
      reach(target, state);
  }

  void tailCall(const Value& target, const MachineState& state) {
    const std::int64_t top = state.stackPointer().number + pushedByCall_;
    if (!isFinal_) return;
    passage_.calls = true;
    facts_.calls.push_back({std::max<std::int64_t>(0, -top), target, state.arguments(top)});
    routine_.mayReturn |= target.kind == Kind::Import || mayReturn_(addressOf(target.number));
  }

  /// A compiler ends a function with a call only if that does not return.
  [[nodiscard]] bool endsFunction(Address call, Address next) const {
    const auto own = image_.functions.find(extentAround(call).first);
    auto at = code_.instructions.find(next);
    while (at != code_.instructions.end() && at->second.isPadding && !image_.functions.contains(at->first))
      at = code_.instructions.find(at->second.next);
    if (at == code_.instructions.end()) return true;
    const auto inProgress = image_.functions.find(entry_);
    const auto covers = [&](const auto& symbol) {
      return symbol != image_.functions.end() &&
             (symbol->second.size == 0 || at->first - symbol->first < symbol->second.size);
    };
    return own != image_.functions.end() && !covers(own) && !covers(inProgress);
  }

  void call(Address from, const Value& target, Address next, MachineState& state, bool isMillicode) {
    const std::int64_t top = state.stackPointer().number;
    const Address address = addressOf(target.number);
    const auto [start, end] = extentAround(from);
    const bool isDirect = target.kind == Kind::Constant;
    if (isDirect && address > start && address < end && code_.set.linkRegister &&
        image_.functions.contains(start)) {
      // A subroutine within assembly code, or ARMv6-M's far jump.
      MachineState inside = state;
      inside.set(*code_.set.linkRegister, Value::constant(static_cast<std::int64_t>(next)));
      reach(address, inside);
    } else if (!isDirect && target.kind != Kind::Import) {
      if (isFinal_) raise(routine_.pointerCall, -top);
      passage_.calls = hasCalled_ = true;
    } else if (address != 0 || image_.functions.contains(0)) { // else a weak function that is not linked
      if (isFinal_) facts_.calls.push_back({std::max<std::int64_t>(0, -top), target, state.arguments(top)});
      passage_.calls = hasCalled_ = true;
      if (isDirect && !mayReturn_(address)) return;
    }
    state.passCall();
    if (isMillicode || (isDirect && hasName(address, outlinedPrefix))) state.passOutlinedCode();
    if (!endsFunction(from, next)) goTo(next, state);
  }

  /// The table's length is not known, so it ends at the first entry that leads out of the function.
  bool jumpThroughTable(Address from, const Value& entry, const MachineState& state) {
    const auto [start, end] = extentAround(from);
    std::size_t count = 0;
    for (auto place = static_cast<Address>(truncated(entry.number, image_.wordBytes, false));;
         place += entry.width, ++count) {
      const auto bits = image_.constantAt(place, entry.width);
      if (!bits || code_.instructions.contains(place)) break;
      const std::int64_t value = truncated(static_cast<std::int64_t>(*bits), entry.width, entry.isSigned);
      const Address target = addressOf(static_cast<std::int64_t>(
          (static_cast<std::uint64_t>(value) << entry.shift) + static_cast<std::uint64_t>(entry.addend)));
      if (target <= start || target >= end || !code_.instructions.contains(target)) break;
      reach(target, state);
    }
    return count > 0;
  }

  void jump(Address from, const Value& target, bool mayBeReturn, const MachineState& state) {
    if (target.kind == Kind::Constant) {
      if (const Address address = addressOf(target.number); address != 0 || image_.functions.contains(0))
        goTo(address, state);
      else
        passage_.ends = true;
    } else if (target.kind == Kind::Import) {
      tailCall(target, state);
    } else if (mayBeReturn || target.kind == Kind::ReturnAddress) {
      routine_.mayReturn = passage_.ends = true;
      (state.stackPointer().kind == Kind::Stack && state.stackPointer().number < -pushedByCall_
           ? isUnbalanced_
           : isBalanced_) = true;
    } else {
      computedJumps_.insert_or_assign(from, state);
      if (target.kind == Kind::TableEntry && jumpThroughTable(from, target, state)) return;
      routine_.mayReturn = true;
      if (isFinal_) raise(routine_.pointerJump, -state.stackPointer().number - pushedByCall_);
    }
  }

  const Image& image_;
  const Disassembly& code_;
  Address entry_;
  const std::function<bool(Address)>& mayReturn_;
  /// The instructions that take a dynamic block, as far as they have been found.
  std::set<Address>& allocas_;
  /// Those that set the stack pointer from another register.
  std::set<Address> computedLowerings_;
  std::int64_t pushedByCall_;
  FrameFacts facts_;
  Routine& routine_ = facts_.routine;
  std::map<Address, std::vector<MachineState>> states_;
  /// An instruction, and one of its states.
  using Place = std::pair<Address, std::size_t>;
  std::set<Place> pending_;
  /// The place that is executed, and how many successors it has had.
  std::tuple<Address, std::size_t, unsigned> way_ = {~Address{0}, 0, 0};
  std::map<Place, decltype(way_)> soleWays_;
  /// From where each place was first reached.
  std::map<Place, Place> parents_;
  std::map<Address, MachineState> computedJumps_;
  /// Whether the states are a fixed point.
  bool isFinal_ = false;
  /// Then: of the instruction that is executed.
  Passage passage_;
  bool hasCalled_ = false;
  std::int64_t deepestPointer_ = pushedByCall_;
  bool usesRedZone_ = false;
  bool walksStack_ = false;
  bool isBalanced_ = false;
  bool isUnbalanced_ = false;
};

} // namespace

FrameFacts analyzeFrame(const Image& image, const Disassembly& code, Address entry,
                        const std::vector<Value>& arguments, const std::function<bool(Address)>& mayReturn) {
  std::set<Address> allocas;
  FrameFacts facts = FrameAnalysis(image, code, entry, mayReturn, allocas).run(arguments);
  if (allocas.empty() || !facts.routine.fault.empty()) return facts;
  return FrameAnalysis(image, code, entry, mayReturn, allocas).run(arguments);
}

} // namespace tickbound::binary
