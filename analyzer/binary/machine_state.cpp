#include "analyzer/binary/machine_state.h"

#include <algorithm>
#include <bit>

namespace tickbound::binary {
namespace {

using Kind = Value::Kind;

std::int64_t wrappingSum(std::int64_t a, std::int64_t b) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
}

Value derivedFrom(const Value& a, const Value& b) {
  return {a.dependsOnStack() || b.dependsOnStack() ? Kind::FromStack : Kind::Unknown};
}

Value sum(Value a, Value b) {
  if (a.kind == Kind::Constant) std::swap(a, b);
  if (b.kind != Kind::Constant) return derivedFrom(a, b);
  if (b.number == 0) return a;
  // Of an index's own offset and the address of a table, the address is the larger.
  if (a.kind == Kind::Unknown || (a.kind == Kind::InTable && a.number < b.number && b.number > 0))
    return {Kind::InTable, b.number};
  if (a.kind == Kind::TableEntry)
    a.addend = wrappingSum(a.addend, b.number);
  else if (a.kind == Kind::Constant || a.kind == Kind::InTable || a.isOnStack())
    a.number = wrappingSum(a.number, b.number);
  else
    return derivedFrom(a, b);
  return a;
}

Value difference(const Value& a, const Value& b) {
  if (b.kind == Kind::Constant) return sum(a, Value::constant(wrappingSum(~b.number, 1)));
  return a.isOnStack() && !b.dependsOnStack() ? Value{Kind::Lowered, a.number} : derivedFrom(a, b);
}

/// Rounds an address on the stack down to a power of two.
Value alignedDown(const Value& address, std::int64_t alignment, unsigned wordBytes) {
  // The stack pointer is always a multiple of a word.
  const bool isWhole = address.kind != Kind::Lowered && address.number % wordBytes == 0;
  return {std::max(address.kind, Kind::Aligned),
          address.number - std::max<std::int64_t>(0, alignment - (isWhole ? wordBytes : 1))};
}

Value masked(Value a, Value b, unsigned wordBytes) {
  constexpr std::int64_t largestAlignment = 1 << 20;
  if (a.kind == Kind::Constant) std::swap(a, b);
  if (b.kind != Kind::Constant) return derivedFrom(a, b);
  if (a.kind == Kind::Constant) return Value::constant(a.number & b.number);
  const std::int64_t mask = truncated(b.number, wordBytes, true);
  return a.isOnStack() && mask < 0 && mask >= -largestAlignment &&
                 std::has_single_bit(static_cast<std::uint64_t>(-mask))
             ? alignedDown(a, -mask, wordBytes)
             : derivedFrom(a, b);
}

Value shifted(Value a, const Value& b, bool isLeft, unsigned wordBytes) {
  constexpr std::int64_t longest = 31;
  if (b.kind != Kind::Constant || b.number < 0 || b.number > longest) return derivedFrom(a, b);
  const auto count = static_cast<std::uint8_t>(b.number);
  const auto bits = static_cast<std::uint64_t>(truncated(a.number, wordBytes, false));
  if (count == 0) return a;
  if (a.kind == Kind::Constant)
    return Value::constant(static_cast<std::int64_t>(isLeft ? bits << count : bits >> count));
  // ARMv6-M has no mask for the stack pointer, and shifts it right and back.
  if (!isLeft && a.kind == Kind::Stack)
    return {.kind = Kind::ShiftedStack, .number = a.number, .shift = count};
  if (isLeft && a.kind == Kind::ShiftedStack && a.shift == count)
    return alignedDown({Kind::Stack, a.number}, std::int64_t{1} << count, wordBytes);
  if (!isLeft || a.kind != Kind::TableEntry || a.addend != 0 || a.shift != 0) return derivedFrom(a, b);
  a.shift = count;
  return a;
}

} // namespace

std::int64_t truncated(std::int64_t number, unsigned width, bool isSigned) {
  const unsigned excess = 64 - (8 * std::min(width, 8U));
  const std::uint64_t raised = static_cast<std::uint64_t>(number) << excess;
  return isSigned ? static_cast<std::int64_t>(raised) >> excess : static_cast<std::int64_t>(raised >> excess);
}

MachineState::MachineState(const Image& image, const InstructionSet& set, const std::vector<Value>& arguments)
    : image_(&image), set_(&set) {
  const std::int64_t word = image.wordBytes;
  registers_[set.stackPointer] = {Kind::Stack, set.linkRegister ? 0 : -word};
  (set.linkRegister ? registers_[*set.linkRegister] : slots_[-word]) = {Kind::ReturnAddress};
  for (std::size_t index = 0; index < arguments.size(); ++index)
    (index < set.arguments.size() ? registers_[set.arguments[index]]
                                  : slots_[static_cast<std::int64_t>(index - set.arguments.size()) * word]) =
        arguments[index];
  constexpr Register globalPointer = 3;
  if (const auto symbol = image.addresses.find("__global_pointer$");
      image.architecture == Architecture::RiscV && symbol != image.addresses.end())
    this->set(globalPointer, Value::constant(static_cast<std::int64_t>(symbol->second)));
}

Value MachineState::valueOf(const Operand& operand) const {
  if (!operand.source) return Value::constant(truncated(operand.number, image_->wordBytes, true));
  return operand.isPart ? derivedFrom(registers_[*operand.source], {}) : registers_[*operand.source];
}

std::vector<Value> MachineState::arguments(std::int64_t offset) const {
  std::vector<Value> values;
  for (const Register source : set_->arguments) values.push_back(registers_[source]);
  for (std::size_t count = 0; count < stackArguments; ++count, offset += image_->wordBytes) {
    const auto slot = slots_.find(offset);
    values.push_back(slot != slots_.end() && stackPointer().kind == Kind::Stack ? slot->second : Value());
  }
  return values;
}

Value MachineState::loaded(const Value& address, const Step& step) const {
  const auto place = static_cast<Address>(truncated(address.number, image_->wordBytes, false));
  if (address.kind == Kind::Stack) {
    const auto slot = slots_.find(address.number);
    return slot != slots_.end() && step.width == image_->wordBytes ? slot->second : Value();
  }
  if (address.kind == Kind::InTable || address.kind == Kind::TableEntry) // the index may be from memory too
    return {Kind::TableEntry,
            address.kind == Kind::InTable ? address.number : address.addend,
            0,
            static_cast<std::uint8_t>(step.width),
            0,
            step.isSigned};
  if (address.kind != Kind::Constant) return {};
  if (image_->imports.contains(place)) return {Kind::Import, address.number};
  const auto bits = image_->constantAt(place, step.width);
  return bits ? Value::constant(truncated(static_cast<std::int64_t>(*bits), step.width, step.isSigned))
              : Value();
}

Value MachineState::resultOf(const Step& step) const {
  Value a = valueOf(step.a);
  const Value b = valueOf(step.b);
  const unsigned word = image_->wordBytes;
  switch (step.kind) {
  case Step::Kind::Add: return sum(a, b);
  case Step::Kind::Subtract: return difference(a, b);
  case Step::Kind::And: return masked(a, b, word);
  case Step::Kind::ShiftLeft:
  case Step::Kind::ShiftRight: return shifted(a, b, step.kind == Step::Kind::ShiftLeft, word);
  case Step::Kind::SetHighHalf:
    return a.kind == Kind::Constant ? Value::constant(truncated(a.number, 2, false) | (b.number << 16))
                                    : derivedFrom(a, b);
  case Step::Kind::SignExtend:
    if (a.kind != Kind::TableEntry || a.width != step.width || a.addend != 0 || a.shift != 0)
      return derivedFrom(a, b);
    a.isSigned = true;
    return a;
  case Step::Kind::Load: return loaded(a, step);
  default: return derivedFrom(a, b);
  }
}

void MachineState::set(Register target, const Value& value) {
  if (target == untracked) return;
  registers_[target] = value;
  registers_[target].number = truncated(value.number, image_->wordBytes, true);
}

void MachineState::compute(const Step& step, const Value& result) {
  // Where the result points within the frame is lost.
  if (result.kind == Kind::FromStack)
    for (const Operand* operand : {&step.a, &step.b}) noteEscape(valueOf(*operand));
  set(step.result, result);
}

void MachineState::noteEscape(const Value& value) {
  if (!value.isOnStack()) return;
  lowestEscaped_ = std::min(lowestEscaped_, value.kind == Kind::Lowered ? INT64_MIN : value.number);
  hasEscapedArguments_ |= value.number >= 0;
}

void MachineState::forgetEscaped() {
  std::erase_if(slots_, [this](const auto& slot) {
    return slot.second.kind != Kind::ReturnAddress && slot.first >= lowestEscaped_ &&
           (slot.first < 0 || hasEscapedArguments_);
  });
}

void MachineState::store(const Value& address, const Value& value, unsigned width) {
  noteEscape(value);
  if (address.kind != Kind::Stack || width == 0) {
    noteEscape(address);
    return forgetEscaped();
  }
  slots_.erase(slots_.upper_bound(address.number - image_->wordBytes),
               slots_.lower_bound(address.number + width));
  if (width == image_->wordBytes && value.kind != Kind::Unknown) slots_[address.number] = value;
}

void MachineState::passCall() {
  for (const Register source : set_->arguments) noteEscape(registers_[source]);
  for (const Register target : set_->callerSaved) registers_[target] = {};
  slots_.erase(slots_.begin(), slots_.lower_bound(stackPointer().number));
  forgetEscaped();
}

void MachineState::passOutlinedCode() {
  lowestEscaped_ = INT64_MIN;
  hasEscapedArguments_ = true;
  forgetEscaped();
  // It changes neither the stack pointer nor the frame pointer.
  for (Value& value : registers_)
    if (!value.dependsOnStack() && value.kind != Kind::ReturnAddress) value = {};
}

bool MachineState::join(const MachineState& other) {
  const std::pair escapedBefore(lowestEscaped_, hasEscapedArguments_);
  bool hasChanged = false;
  lowestEscaped_ = std::min(lowestEscaped_, other.lowestEscaped_);
  hasEscapedArguments_ |= other.hasEscapedArguments_;
  for (Register index = 0; index < scratch; ++index) {
    Value& own = registers_[index];
    const Value& theirs = other.registers_[index];
    if (const Value joined = derivedFrom(own, theirs); own != theirs && own != joined) {
      noteEscape(own);
      own = joined;
      hasChanged = true;
    }
    if (own != theirs) noteEscape(theirs);
  }
  const std::size_t lost = std::erase_if(slots_, [&](const auto& slot) {
    const auto theirs = other.slots_.find(slot.first);
    return theirs == other.slots_.end() || theirs->second != slot.second;
  });
  return hasChanged || lost > 0 || escapedBefore != std::pair(lowestEscaped_, hasEscapedArguments_);
}

} // namespace tickbound::binary
