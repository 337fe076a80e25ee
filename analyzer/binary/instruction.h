#pragma once

#include "analyzer/binary/image.h"

#include <string_view>

// Machine instructions, first as LLVM decodes them and then as steps that are alike on all architectures.
namespace tickbound::binary {

/// The general registers have their numbers in the architecture's manual.
using Register = std::uint8_t;
/// Holds what one step of an instruction hands to the next.
constexpr Register scratch = 32;
constexpr Register secondScratch = 33;
/// Any other register; its value is never known.
constexpr Register untracked = 34;
constexpr std::size_t registerCount = 35;

/// A register or a number.
struct Operand {
  std::optional<Register> source;
  std::int64_t number = 0;
  /// For a part of an x86 register.
  bool isPart = false;

  static Operand of(Register source) { return {source}; }
  static Operand constant(std::int64_t number) { return {std::nullopt, number}; }
};

struct Decoded {
  /// LLVM's, such as `tPUSH`.
  std::string_view name;
  Address address = 0;
  Address next = 0;
  /// Without predicates and flags. A register that is left out, as an index may be, is the number 0.
  std::vector<Operand> operands;
  std::vector<Register> written, read;
  /// Of a direct branch or call.
  std::optional<Address> target;
  /// Where the five operands of an x86 address start.
  std::optional<std::size_t> memory;
  bool isPredicated = false;
  bool isConditionalBranch = false;
  bool isCall = false;
  bool mayStore = false;
};

struct Step {
  /// The comments call the operands a and b.
  enum class Kind : std::uint8_t {
    Add,
    Subtract,
    And,
    ShiftLeft,
    ShiftRight,
    SetHighHalf, ///< the low 16 bits of a, below b
    SignExtend,  ///< from `width` bytes
    Derive,      ///< a value that may depend on a and b in any way
    Load,        ///< from the address a
    Store,       ///< b goes to the address a; a width of 0 is not known
    Call,        ///< of a
    Millicode,   ///< a call of a, with the return address in another register than the usual one
    Jump,        ///< to a
    Return,      ///< to a, which is the return address unless it is known to be another
    Stop
  };
  Kind kind = Kind::Stop;
  Register result = untracked;
  Operand a = {}, b = {};
  unsigned width = 0;
  bool isSigned = false;
};

struct Instruction {
  Address next = 0;
  /// One that transfers control comes last.
  std::vector<Step> steps;
  /// Whether control may also pass it by.
  bool isConditional = false;
  bool isPadding = false;
  bool isValid = true;

  void compute(Step::Kind kind, Register result, Operand a, Operand b) {
    steps.push_back({kind, result, a, b});
  }
  void move(Register result, Operand value) { compute(Step::Kind::Add, result, value, {}); }
  void load(Register result, Operand base, Operand offset, unsigned width, bool isSigned = false) {
    compute(Step::Kind::Add, scratch, base, offset);
    steps.push_back({Step::Kind::Load, result, Operand::of(scratch), {}, width, isSigned});
  }
  void store(Operand value, Operand base, Operand offset, unsigned width) {
    compute(Step::Kind::Add, scratch, base, offset);
    steps.push_back({Step::Kind::Store, untracked, Operand::of(scratch), value, width});
  }
  void transfer(Step::Kind kind, Operand target) { steps.push_back({kind, untracked, target}); }
};

/// How an architecture makes calls, and what its instructions do.
struct InstructionSet {
  /// LLVM's, by number.
  std::vector<std::string> registerNames;
  Register stackPointer = 0;
  /// Without one, a call pushes the return address.
  std::optional<Register> linkRegister;
  std::vector<Register> arguments, callerSaved;
  /// The bytes that a leaf may use below the stack pointer.
  std::int64_t redZone = 0;
  /// Returns false for an instruction of which only the registers that it reads and writes matter.
  bool (*translate)(const Decoded&, const Image&, Instruction&) = nullptr;
  bool (*isFloatingPoint)(std::string_view name) = nullptr;
};

InstructionSet thumbInstructions();
InstructionSet riscVInstructions();
InstructionSet x86Instructions();

struct Disassembly {
  InstructionSet set;
  std::map<Address, Instruction> instructions;
  bool usesFloatingPoint = false;
};

/// Of all the code in the image.
Disassembly disassemble(const Image& image);

} // namespace tickbound::binary
