#include "analyzer/models/listed_frames.h"
#include "analyzer/models/models.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::models {

using namespace code;
using frontend::StackUsage;

namespace {

/// What identical machine code implies of two functions, whatever else their sources differ in.
struct Shape {
  std::size_t parameters = 0;
  std::size_t calls = 0;
  /// Of the local variables that lie in memory.
  Bytes objectBytes = 0;
  /// Callees with a body may have been merged in their turn.
  std::set<std::string> bodilessCallees = {};
  friend bool operator==(const Shape&, const Shape&) = default;
};

Shape shapeOf(const Module& module, const Function& function) {
  Shape shape{function.parameters.size()};
  std::set<ObjectId> objects;
  forEachInstruction(function, [&](const Instruction& instruction) {
    if (instruction.op == Op::Call) ++shape.calls;
    if (const Function* callee = directCallee(module, instruction);
        callee != nullptr && !hasBody(module, *callee))
      shape.bodilessCallees.insert(callee->symbol);
    for (const Operand& operand : instruction.operands)
      if (operand.kind == Operand::Kind::Object && !module.objects[operand.id].isStatic &&
          objects.insert(operand.id).second)
        shape.objectBytes += module.types[module.objects[operand.id].type].size;
  });
  return shape;
}

class FrameAdder {
public:
  FrameAdder(Module& module, const std::vector<StackUsage>& usage)
      : module_(module), listed_(module, usage), withLines_(module.units.size()) {
    for (FunctionId id = 0; id < module.functions.size(); ++id) {
      shapes_.push_back(shapeOf(module, module.functions[id]));
      if (!listed_.ofFunction(id).empty()) withLines_[module.functions[id].unit].push_back(id);
    }
  }

  void run(std::vector<Remark>& warnings) {
    // Before any frame is added, since those grow the stack too.
    std::vector<bool> growsStack;
    for (FunctionId id = 0; id < module_.functions.size(); ++id) {
      std::set<FunctionId> seen;
      growsStack.push_back(mayGrowStack(id, seen));
    }
    for (FunctionId id = 0; id < module_.functions.size(); ++id)
      if (module_.functions[id].isDefined) addFrame(id, growsStack[id]);
    for (UnitId unit = 0; unit < module_.units.size(); ++unit)
      for (const StackUsage* line : listed_.unclaimedIn(unit))
        warnings.push_back(
            {{line->listing},
             "input",
             fmt::format("`{}` is no function of the input, so its {} bytes count in every frame of {}",
                         line->function, line->bytes, module_.units[unit].file),
             "build again, give tickbound the compiler's flags, or use --elf",
             {}});
  }

private:
  /// Whether it or a callee that may be inlined into it has an `alloca` or an array of variable length.
  bool mayGrowStack(FunctionId id, std::set<FunctionId>& seen) const {
    bool grows = false;
    if (!seen.insert(id).second) return false;
    forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
      grows =
          grows || instruction.op == Op::GrowStack ||
          (directCallee(module_, instruction) != nullptr && mayGrowStack(instruction.operands[0].id, seen));
    });
    return grows;
  }

  /// The arguments that Clang's figures leave out, where calls and not prologues make room for them.
  [[nodiscard]] Bytes pushedBytes(const Function& function, bool hasFixedFrame) const {
    constexpr Bytes largestPushed = 128; // a fixed frame has room for the copy of a larger struct
    if (!module_.units[function.unit].pushesOnCalls) return hasFixedFrame ? 0 : function.outgoingBytes;
    Bytes most = 0;
    Bytes largest = 0;
    forEachInstruction(function, [&](const Instruction& call) {
      if (call.op != Op::Call) return;
      Bytes bytes = 0;
      for (const Operand& argument : call.operands) {
        const Object* copy = argument.kind == Operand::Kind::Object ? &module_.objects[argument.id] : nullptr;
        const Bytes size =
            copy != nullptr && copy->name.empty() && !copy->isStatic ? module_.types[copy->type].size : 0;
        largest = std::max(largest, size);
        bytes += size > largestPushed ? 0 : size + 2 * module_.units[function.unit].pointerBytes;
      }
      most = std::max(most, bytes);
    });
    return hasFixedFrame && largest > largestPushed ? std::min(most, function.outgoingBytes)
                                                    : function.outgoingBytes;
  }

  /// A function that takes further arguments, or a struct that lies partly on the stack, first stores the
  /// argument registers next to those. Neither compiler counts that everywhere.
  [[nodiscard]] Bytes spilledBytes(const Function& function) const {
    const Unit& unit = module_.units[function.unit];
    Bytes passed = 0;
    bool isSplit = false;
    for (const Parameter& parameter : function.parameters) {
      const Bytes size =
          parameter.isPrivateCopy && parameter.name.empty() ? 0 : module_.types[parameter.type].size;
      passed += std::max(size, unit.pointerBytes) + (size > unit.pointerBytes ? unit.pointerBytes : 0);
      isSplit |= size > unit.pointerBytes && (parameter.isPrivateCopy || passed > unit.spillBytes);
    }
    return function.isVariadic || (isSplit && passed > unit.spillBytes) ? unit.spillBytes : 0;
  }

  /// For variables that are aligned more strictly than the stack is.
  [[nodiscard]] Bytes realignedBytes(const Function& function) const {
    return function.alignmentBytes > 2 * module_.units[function.unit].pointerBytes ? function.alignmentBytes
                                                                                   : 0;
  }

  /// A call runs one clone of the whole function, which may call the parts that were split from it.
  [[nodiscard]] Bytes measured(FunctionId id) const {
    const Function& function = module_.functions[id];
    const Unit& unit = module_.units[function.unit];
    std::map<std::string, Bytes> pieces;
    for (const StackUsage* line : listed_.ofFunction(id)) {
      const Bytes omitted = line->isOfClang ? (unit.pushesOnCalls ? unit.pointerBytes : 0) +
                                                  pushedBytes(function, !line->isUnbounded)
                                            : 0;
      const bool isPart = line->suffix.find("part") != std::string::npos ||
                          line->suffix.find("cold") != std::string::npos ||
                          line->suffix.find("_omp_fn") != std::string::npos;
      Bytes& piece = pieces[isPart ? line->suffix : ""];
      piece = std::max(piece, line->bytes + omitted + spilledBytes(function) + realignedBytes(function));
    }
    Bytes sum = 0;
    for (const auto& [suffix, bytes] : pieces) sum += bytes;
    return sum;
  }

  /// The largest frame among the functions that GCC may have merged this one with. What is left of a merged
  /// function is nothing, or a thunk that only calls its twin.
  [[nodiscard]] Bytes ofTwins(FunctionId id) const {
    constexpr Bytes thunkWords = 2;
    const Function& function = module_.functions[id];
    const bool hasLine = !listed_.ofFunction(id).empty();
    const Bytes own = measured(id);
    if (own > thunkWords * module_.units[function.unit].pointerBytes + function.outgoingBytes +
                  realignedBytes(function))
      return 0;
    Bytes most = 0;
    for (const FunctionId other : withLines_[function.unit]) {
      const Function& twin = module_.functions[other];
      const bool isDeclaredAlike = twin.parameters.size() == function.parameters.size() &&
                                   twin.loops.size() == function.loops.size() &&
                                   twin.declaredBytes == function.declaredBytes;
      const bool isShapedAlike = shapes_[other] == shapes_[id];
      if (hasLine ? isShapedAlike && (isDeclaredAlike || shapes_[id].objectBytes > 0)
                  : isShapedAlike || isDeclaredAlike)
        most = std::max(most, measured(other));
    }
    return most > own ? most : 0;
  }

  [[nodiscard]] Bytes estimated(const Function& function) const {
    constexpr Bytes savedWords = 8; // the return address, and the registers that a callee saves
    constexpr Bytes alignment = 16;
    const Bytes bytes = function.declaredBytes + function.outgoingBytes + spilledBytes(function) +
                        realignedBytes(function) + savedWords * module_.units[function.unit].pointerBytes;
    return (bytes + alignment - 1) / alignment * alignment;
  }

  Bytes frameOf(FunctionId id) {
    Function& function = module_.functions[id];
    const UsageLines& ofUnit = listed_.ofUnit(function.unit);
    const bool hasLine = !listed_.ofFunction(id).empty();
    const bool mayBeInlined = !function.isExternal || function.isInline || function.isInSystemHeader;
    Bytes bytes = 0;
    for (const StackUsage* line : listed_.unclaimedIn(function.unit)) bytes += line->bytes;
    if (!ofUnit.empty() && !ofUnit.front()->isOfClang) bytes += ofTwins(id);
    if (hasLine) return bytes + measured(id);
    if (!ofUnit.empty() && mayBeInlined) {
      const bool hasFixedHosts = !module_.units[function.unit].pushesOnCalls &&
                                 std::ranges::none_of(ofUnit, &StackUsage::isUnbounded);
      return bytes + realignedBytes(function) +
             (ofUnit.front()->isOfClang ? pushedBytes(function, hasFixedHosts) : 0);
    }
    bytes = std::max(bytes, estimated(function));
    function.assumptions.push_back(
        {function.place,
         "estimated-frame",
         fmt::format("the frame of `{}` is an estimate from its declarations: {} bytes", function.name,
                     bytes),
         "compile with -fstack-usage, and give the .su files with --stack-usage",
         {}});
    return bytes;
  }

  void addFrame(FunctionId id, bool growsStack) {
    Function& function = module_.functions[id];
    function.frameBytes = frameOf(id);
    const bool isUnbounded = std::ranges::any_of(listed_.ofFunction(id), &StackUsage::isUnbounded);
    std::vector<Instruction> prologue{{Op::GrowStack, {}, {Operand::ofConstant(function.frameBytes)}}};
    // A leaf with a fixed frame may use the red zone, and inlining may have made a leaf of any function.
    if (!growsStack || !isUnbounded)
      prologue.push_back(
          {Op::TouchStack, {}, {Operand::ofConstant(module_.units[function.unit].redZoneBytes)}});
    if (!growsStack && isUnbounded)
      prologue.push_back({.op = Op::UnknownCost,
                          .text = "the compiler calls the frame of `" + function.name +
                                  "` dynamic, and the source does not show why"});
    for (const StackUsage* line : listed_.unclaimedIn(function.unit))
      if (line->isUnbounded)
        prologue.push_back({.op = Op::UnknownCost,
                            .text = "the compiler calls the frame of `" + line->function +
                                    "` dynamic, and the input has no such function"});
    std::vector<Instruction>& entry = function.blocks[Function::entry].instructions;
    entry.insert(entry.begin(), prologue.begin(), prologue.end());
    forEachInstruction(function, [&](const Instruction& call) {
      if (call.op == Op::CallMade && call.amount != 0)
        function.assumptions.push_back(
            {{function.place.file, call.line},
             "external-function",
             "`" + call.text + "` has no body here, and uses no stack beyond what is configured",
             {},
             {}});
    });
  }

  Module& module_;
  ListedFrames listed_;
  std::vector<Shape> shapes_;
  /// By unit.
  std::vector<std::vector<FunctionId>> withLines_;
};

} // namespace

void keepArraysBesideAlloca(Module& module) {
  for (Function& function : module.functions) {
    bool hasAlloca = false;
    forEachInstruction(function, [&](const Instruction& instruction) {
      hasAlloca = hasAlloca || (instruction.op == Op::GrowStack && instruction.amount == 0);
    });
    forEachInstruction(function, [&](Instruction& instruction) {
      if (hasAlloca && instruction.op == Op::GrowStack && instruction.amount == 1) instruction.amount = 0;
    });
  }
}

void addStackFrames(Module& module, const std::vector<StackUsage>& usage, std::vector<Remark>& warnings) {
  FrameAdder(module, usage).run(warnings);
}

} // namespace tickbound::models
