#pragma once

#include "analyzer/ir/code/types.h"

// C as three-address code. It keeps pointers and memory, and is all that later steps know of the source.
namespace tickbound::inline ir::code {

using RegisterId = std::uint32_t;
using ObjectId = std::uint32_t;
using FunctionId = std::uint32_t;
using BlockId = std::uint32_t;
using UnitId = std::uint32_t;

struct Operand {
  enum class Kind : std::uint8_t { Unknown, Register, Constant, Null, Object, Function };
  Kind kind = Kind::Unknown;
  /// Of the register, or of the object or function whose address this is.
  std::uint32_t id = 0;
  Rational constant;

  static Operand ofRegister(RegisterId id) { return {Kind::Register, id, {}}; }
  static Operand ofConstant(Rational value) { return {Kind::Constant, 0, std::move(value)}; }
  static Operand null() { return {Kind::Null, 0, {}}; }
  static Operand ofObject(ObjectId id) { return {Kind::Object, id, {}}; }
  static Operand ofFunction(FunctionId id) { return {Kind::Function, id, {}}; }

  [[nodiscard]] bool isRegister() const { return kind == Kind::Register; }
  [[nodiscard]] std::optional<Bytes> smallConstant() const {
    constexpr Bytes limit = Bytes{1} << 40; // keeps sums of offsets from overflowing
    return kind == Kind::Constant && constant.abs() < limit ? constant.toLong() : std::nullopt;
  }
};

/// The comments call the operands a, b and c.
enum class Op : std::uint8_t {
  Copy,    ///< a, converted to the result's type
  Unknown, ///< any value, from a to b where those are given; if `amount` is 1, one that must not be used
  Add,     ///< this and the next five wrap if `amount` is 1; otherwise overflow is undefined
  Subtract,
  Multiply,
  Divide,
  Remainder,
  ShiftLeft,
  ShiftRight,
  And,
  Or,
  Xor,
  Less, ///< for pointers, `amount` is the size of what they point to, as in the next three
  LessOrEqual,
  Equal,
  NotEqual,
  Minimum,
  ZeroIfZero, ///< any value, but 0 if a is
  LowestBit,  ///< the number of the lowest set bit of a, or if there is none, any up to its width b
  SetBits,    ///< any number up to b, the width of a, and up to the length of a in bits

  Advance,      ///< the pointer a, moved by b times `amount` bytes
  Confine,      ///< the pointer a, which from now on stays within the next `amount` bytes; 0 sets no end
  Unconfine,    ///< the pointer a, which may have led out of its array member, or away from null
  Distance,     ///< (a - b) / `amount`, of pointers
  Address,      ///< the pointer a, as an integer
  Variadic,     ///< one of the pointers among the function's further arguments
  Load,         ///< *a
  Store,        ///< *a = b
  Overwrite,    ///< changes the b bytes at a; to zeros if c is 0
  CopyBytes,    ///< the c bytes at b go to a
  Expose,       ///< lets code that is not analysed reach what a points to
  CheckIndex,   ///< a is an index into an array of `amount` elements
  StringLength, ///< strlen(a)
  Search,       ///< null, or a pointer into the first b bytes at a
  Terminate,    ///< the string at a has a zero byte at index b
  Allocate,     ///< null, or a new block of a bytes, which replaces the block b
  Fallback,     ///< the pointer a, or b if a is null
  Fresh,        ///< a new block on the stack
  Release,      ///< frees the block a
  Private,      ///< a pointer to memory that the program does not otherwise use

  Call,     ///< calls a with the other operands; if `amount` is 1, it is counted elsewhere
  CallMade, ///< notes a call of the function `text` that other instructions stand for; free if `amount` is 0
  Assembly, ///< if `amount` is 1, may change all memory that unknown code can reach
  ReturnsTwice, ///< setjmp
  UnknownCode,  ///< may cost anything and run any function, for the reason `obstacles[amount]`
  Tick,         ///< a cost of a under the metric `text`
  GrowStack,  ///< up to a more bytes of stack are in use until the return; if `amount` is 1, or until it runs
              ///< again; if it is 2, they are never given back
  TouchStack, ///< up to a more bytes of stack are in use for a moment
  UnknownCost, ///< for the reason `text`
  Assume,      ///< only runs in which a is not 0 count
  Assert,      ///< the run ends if a is 0
  Halt,
  EnterLoop, ///< of the loop `amount`, as are the next two
  StartBody,
  Turn
};

/// For `And`, `Or` and `Xor`.
inline BitwiseOp bitwiseOpOf(Op op) {
  return op == Op::And ? BitwiseOp::And : op == Op::Or ? BitwiseOp::Or : BitwiseOp::Xor;
}

/// Says, of each operator whose operands C may evaluate in any order, in which operand an instruction lies.
using OperandPath = std::vector<std::pair<unsigned, unsigned>>;

struct Instruction {
  Op op = Op::Halt;
  std::optional<RegisterId> result = {};
  std::vector<Operand> operands = {};
  Bytes amount = 0;
  /// The source of the operation, for messages.
  std::string text = {};
  Access access = {};
  /// For `Advance` to a member: the struct that it belongs to. For a call through a pointer: the type of the
  /// function.
  std::optional<TypeId> record = {};
  /// For accesses and calls; only operators that have a call in some operand are listed.
  OperandPath path = {};
  unsigned line = 0;
  /// For a call through a pointer, which `text` names: the callee as the line writes it, perhaps by a macro.
  std::string written = {};
};

struct Block {
  std::vector<Instruction> instructions;
  std::vector<BlockId> successors;
  /// Without it, any successor may follow. With it, the successor i follows if its value lies in
  /// `cases[i]`, and the last one otherwise.
  std::optional<Operand> selector;
  std::vector<Range> cases;
  unsigned line = 0;
};

/// A local scalar whose address is never taken, or an intermediate value.
struct Register {
  Scalar type;
  /// Empty for an intermediate value. Only `Copy` reads and writes a named register.
  std::string name = {};
  std::string typeName = {};
};

struct Parameter {
  RegisterId value = 0;
  std::string name;
  TypeId type = 0;
  /// A struct arrives as a pointer to a copy that only the callee uses, and is returned through one.
  bool isPrivateCopy = false;
};

struct SourceLoop {
  SourcePlace place;
  /// Holds the annotated limit when the loop is entered.
  std::optional<RegisterId> limit = {};
  std::string limitText = {};
};

/// What functions and objects share: how the linker sees them. `parsed_file.cpp` lists the members of both.
struct Linkage {
  std::string name;
  /// What the linker calls it: its name, unless an assembler label says otherwise.
  std::string symbol;
  /// The symbol that it is another name of.
  std::string aliasOf;
  UnitId unit = 0;
  bool isExternal = false;
  bool isDefined = false;
  bool isWeak = false;
};

struct Function : Linkage {
  static constexpr BlockId entry = 0;
  static constexpr BlockId exit = 1;

  SourcePlace place;
  bool isInSystemHeader = false;
  bool isInline = false;
  /// Whether its body is one that a compiler may pass over for the external definition.
  bool isOnlyInline = false;
  /// Whether a system header declares it, whatever else does.
  bool isOfSystem = false;
  /// Whether it is an operation of the compiler's own, and no function of a library.
  bool isIntrinsic = false;
  bool hasPrototype = false;
  bool isVariadic = false;
  /// Declared `const` or `pure`.
  bool writesNothing = false;
  /// A constructor or a destructor.
  bool runsUncalled = false;
  bool isDestructor = false;
  /// Whether the hardware or assembly code may enter it, as an interrupt does its handler.
  bool isHandler = false;
  /// Set by linking.
  Callers callers = Callers::Visible;
  std::vector<Parameter> parameters;
  std::optional<RegisterId> result;
  std::vector<Register> registers;
  std::vector<Block> blocks;
  std::vector<SourceLoop> loops;
  /// The bytes of its parameters and local variables.
  Bytes declaredBytes = 0;
  /// The most that it may push for the arguments of a call.
  Bytes outgoingBytes = 0;
  /// The strictest alignment of its local variables.
  Bytes alignmentBytes = 0;
  /// Set for the metric `stack`.
  Bytes frameBytes = 0;
  std::vector<Remark> assumptions;
  /// The reasons for its `UnknownCode` instructions.
  std::vector<Remark> obstacles;
  /// Set by linking: the functions that a call of this one may run.
  std::vector<FunctionId> candidates;

  RegisterId addRegister(Register added) {
    registers.push_back(std::move(added));
    return static_cast<RegisterId>(registers.size() - 1);
  }
  Instruction unknownCode(Remark reason) {
    const unsigned line = reason.place.file == place.file ? reason.place.line : 0;
    obstacles.push_back(std::move(reason));
    return {.op = Op::UnknownCode, .amount = static_cast<Bytes>(obstacles.size() - 1), .line = line};
  }
  BlockId addBlock() {
    blocks.emplace_back();
    return static_cast<BlockId>(blocks.size() - 1);
  }
};

/// A scalar in an object's initialiser.
struct Datum {
  Bytes size = 0;
  Operand value;
  /// For an address, the bytes added to it.
  Bytes displacement = 0;
};

/// A variable that lives in memory, or a literal.
struct Object : Linkage {
  TypeId type = 0;
  /// Otherwise each activation of its function has its own.
  bool isStatic = false;
  /// Whether the name means this object outside any function.
  bool isAtFileScope = false;
  /// By offset; bytes that it does not cover are zero. Missing if the value at the start is unknown.
  std::optional<std::map<Bytes, Datum>> contents;
  /// Whether it keeps its contents for ever.
  bool isConstant = false;
  /// Set by linking: whether pointers of unknown origin may point to it.
  bool isExposed = false;
  /// Set by linking: whether a variable or a parameter may point to it.
  bool isPointedTo = false;
  /// Set by linking: whether the program puts its address into memory.
  bool isStored = false;
  /// Set by linking: whether any code may write it.
  bool isWritten = true;
  /// Set by linking: whether a function that code outside the input may run writes it.
  bool isWrittenByCallback = false;
  /// Set by linking: whether a constructor may write it.
  bool isWrittenBeforeMain = false;
  /// Set by linking, if all that is ever stored in it is known: the addresses among that.
  std::optional<std::vector<Operand>> storedAddresses;
};

/// A translation unit, and how its target uses the stack.
struct Unit {
  std::string file;
  Bytes pointerBytes = 0;
  /// What a function may use below the stack pointer.
  Bytes redZoneBytes = 0;
  /// Whether a call itself pushes the return address and arguments, as on x86.
  bool pushesOnCalls = false;
  /// Whether the names of the C library are the program's own to use.
  bool isFreestanding = false;
  /// Of the argument registers, which a function may spill next to the arguments on the stack.
  Bytes spillBytes = 0;
};

struct Module {
  std::vector<Type> types;
  std::vector<Object> objects;
  std::vector<Function> functions;
  std::vector<Unit> units;
  /// The globals whose changes the metric counts.
  std::vector<ObjectId> watched;
};

/// Whether a call of the function may run a body of the input. Names must be resolved.
bool hasBody(const Module& module, const Function& function);

/// The function that an instruction calls by name, if it does.
const Function* directCallee(const Module& module, const Instruction& instruction);

/// Calls `visit` on each instruction of a function.
void forEachInstruction(auto& function, const auto& visit) {
  for (auto& block : function.blocks)
    for (auto& instruction : block.instructions) visit(instruction);
}

/// The blocks that the entry reaches, each before its successors except round cycles.
std::vector<BlockId> reversePostorder(const Function& function);

/// Marks the blocks that paths of one edge or more lead to from `start`, going on only from those that
/// `passes`.
std::vector<bool> reachableFrom(const Function& function, BlockId start,
                                const std::function<bool(BlockId)>& passes);

/// Lets edges pass by the blocks that do nothing.
void bypassEmptyBlocks(Function& function);

/// Puts a new, empty block on an edge.
BlockId splitEdge(Function& function, BlockId from, std::size_t successor);

} // namespace tickbound::inline ir::code
