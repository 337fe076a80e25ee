#pragma once

#include "analyzer/binary/instruction.h"

#include <array>

// The abstract domain for machine code: constants, addresses on the stack, and entries of jump tables.
namespace tickbound::binary {

struct Value {
  enum class Kind : std::uint8_t {
    Unknown,
    Constant,
    ReturnAddress,
    Import,       ///< what the dynamic linker stores at the address `number`
    Stack,        ///< `number` bytes from the caller's stack pointer
    Aligned,      ///< at least that
    Lowered,      ///< at least that, less an amount that is computed at run time
    ShiftedStack, ///< an address on the stack without its lowest `shift` bits
    FromStack,    ///< any other value that is computed from such an address
    InTable,      ///< `number` plus an unknown index
    TableEntry    ///< an entry of the table at `number`, shifted left, plus `addend`
  };
  Kind kind = Kind::Unknown;
  std::int64_t number = 0;
  std::int64_t addend = 0;
  std::uint8_t width = 0;
  std::uint8_t shift = 0;
  bool isSigned = false;

  static Value constant(std::int64_t number) { return {Kind::Constant, number}; }
  /// Whether `number` says where on the stack it points.
  [[nodiscard]] bool isOnStack() const { return kind >= Kind::Stack && kind <= Kind::Lowered; }
  [[nodiscard]] bool dependsOnStack() const { return kind >= Kind::Stack && kind <= Kind::FromStack; }
  friend bool operator==(const Value&, const Value&) = default;
};

/// Keeps the lowest `width` bytes of a number.
std::int64_t truncated(std::int64_t number, unsigned width, bool isSigned);

/// What is known of the registers and of the frame at one instruction.
class MachineState {
public:
  /// The words at the top of the caller's frame that are followed as arguments.
  static constexpr std::size_t stackArguments = 4;

  /// At a routine's entry. `arguments` may be empty.
  MachineState(const Image& image, const InstructionSet& set, const std::vector<Value>& arguments);

  [[nodiscard]] Value valueOf(const Operand& operand) const;
  [[nodiscard]] const Value& stackPointer() const { return registers_[set_->stackPointer]; }
  /// Those in registers, and then those on the stack from `offset` on.
  [[nodiscard]] std::vector<Value> arguments(std::int64_t offset) const;

  /// For a step that does not transfer control.
  [[nodiscard]] Value resultOf(const Step& step) const;
  void set(Register target, const Value& value);
  /// Sets the step's result.
  void compute(const Step& step, const Value& result);
  void store(const Value& address, const Value& value, unsigned width);
  /// Forgets what a callee may change.
  void passCall();
  /// Forgets what code that keeps to no calling convention may change, too.
  void passOutlinedCode();
  /// Keeps what holds in both states, whose stack pointers are equal. Returns whether this one changed.
  bool join(const MachineState& other);

private:
  [[nodiscard]] Value loaded(const Value& address, const Step& step) const;
  void noteEscape(const Value& value);
  void forgetEscaped();

  const Image* image_;
  const InstructionSet* set_;
  std::array<Value, registerCount> registers_ = {};
  /// The words of the stack whose values are known, by offset.
  std::map<std::int64_t, Value> slots_;
  /// Objects of the frame extend upward, so the words below this are out of the reach of pointers.
  std::int64_t lowestEscaped_ = 0;
  bool hasEscapedArguments_ = false;
};

} // namespace tickbound::binary
