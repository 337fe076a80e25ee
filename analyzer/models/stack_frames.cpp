#include "analyzer/models/models.h"

#include <algorithm>
#include <filesystem>

namespace tickbound::models {

using namespace code;

namespace {

namespace fs = std::filesystem;
using Lines = std::vector<const frontend::StackUsage*>;

/// How many folders and names two paths share at their ends.
std::size_t likeness(const fs::path& first, const fs::path& second) {
  const std::vector<fs::path> a(first.begin(), first.end());
  const std::vector<fs::path> b(second.begin(), second.end());
  return static_cast<std::size_t>(std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first -
                                  a.rbegin());
}

class FrameAdder {
public:
  FrameAdder(Module& module, const std::vector<frontend::StackUsage>& usage) : module_(module) {
    for (const frontend::StackUsage& line : usage) {
      byFunction_[line.function].push_back(&line);
      bySource_[fs::path(line.source).filename()].push_back(&line);
    }
  }

  void run() {
    // Before any frame is added, since those grow the stack too.
    std::vector<bool> growsStack;
    for (FunctionId id = 0; id < module_.functions.size(); ++id) {
      std::set<FunctionId> seen;
      growsStack.push_back(mayGrowStack(id, seen));
    }
    for (FunctionId id = 0; id < module_.functions.size(); ++id)
      if (module_.functions[id].isDefined) addFrame(module_.functions[id], growsStack[id]);
  }

private:
  /// Those whose source is most like the file; files of one name in several folders are told apart so.
  static Lines closest(const Lines& lines, const std::string& file) {
    Lines best;
    std::size_t most = 1;
    for (const frontend::StackUsage* line : lines) {
      const std::size_t shared =
          likeness(fs::path(line->source).lexically_normal(), fs::absolute(file).lexically_normal());
      if (shared > most) best.clear();
      if (shared >= most) best.push_back(line);
      most = std::max(most, shared);
    }
    return best;
  }

  Lines linesOf(const Function& function) {
    const Lines lines = closest(byFunction_[function.name], function.place.file);
    return lines.empty() ? closest(byFunction_[function.name], module_.units[function.unit].file) : lines;
  }

  /// Whether it or a callee that may be inlined into it has an `alloca` or an array of variable length.
  bool mayGrowStack(FunctionId id, std::set<FunctionId>& seen) const {
    bool grows = false;
    if (!seen.insert(id).second) return false;
    forEachInstruction(module_.functions[id], [&](const Instruction& instruction) {
      const bool isDirectCall =
          instruction.op == Op::Call && instruction.operands[0].kind == Operand::Kind::Function;
      grows = grows || instruction.op == Op::GrowStack ||
              (isDirectCall && mayGrowStack(instruction.operands[0].id, seen));
    });
    return grows;
  }

  /// What Clang's figures leave out on x86, where calls and not prologues push.
  [[nodiscard]] Bytes pushedBytes(const Function& function, bool hasFixedFrame) const {
    constexpr Bytes largestPushed = 128; // a fixed frame has room for the copy of a larger struct
    if (!module_.units[function.unit].pushesOnCalls) return 0;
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

  /// A call runs one clone of the whole function, which may call the parts that were split from it.
  [[nodiscard]] Bytes measured(const Function& function, const Lines& lines) const {
    const Unit& unit = module_.units[function.unit];
    std::map<std::string, Bytes> pieces;
    for (const frontend::StackUsage* line : lines) {
      const Bytes omitted = line->isOfClang && unit.pushesOnCalls
                                ? unit.pointerBytes + pushedBytes(function, !line->isUnbounded)
                                : 0;
      Bytes& piece = pieces[line->suffix.find("part") != std::string::npos ||
                                    line->suffix.find("cold") != std::string::npos
                                ? line->suffix
                                : ""];
      piece = std::max(piece, line->bytes + omitted);
    }
    Bytes sum = 0;
    for (const auto& [suffix, bytes] : pieces) sum += bytes;
    return sum;
  }

  /// A function with no line was inlined everywhere, or merged with an identical one.
  Bytes inlined(const Function& function, bool isOfClang) {
    Bytes bytes = isOfClang ? pushedBytes(function, false) : 0;
    for (const Function& twin : module_.functions)
      if (!isOfClang && twin.isDefined && twin.unit == function.unit &&
          twin.parameters.size() == function.parameters.size() &&
          twin.loops.size() == function.loops.size() && twin.declaredBytes == function.declaredBytes)
        bytes = std::max(bytes, measured(twin, linesOf(twin)));
    return bytes;
  }

  [[nodiscard]] Bytes estimated(const Function& function) const {
    constexpr Bytes savedWords = 8; // the return address, and the registers that a callee saves
    constexpr Bytes alignment = 16;
    const Bytes bytes = function.declaredBytes + function.outgoingBytes +
                        savedWords * module_.units[function.unit].pointerBytes;
    return (bytes + alignment - 1) / alignment * alignment;
  }

  void addFrame(Function& function, bool growsStack) {
    const Unit& unit = module_.units[function.unit];
    const Lines lines = linesOf(function);
    const Lines ofUnit = closest(bySource_[fs::path(unit.file).filename()], unit.file);
    if (!lines.empty()) {
      function.frameBytes = measured(function, lines);
    } else if (!ofUnit.empty() && (!function.isExternal || function.isInline || function.isInSystemHeader)) {
      function.frameBytes = inlined(function, ofUnit.front()->isOfClang);
    } else {
      function.frameBytes = estimated(function);
      function.assumptions.push_back(
          {function.place,
           "estimated-frame",
           "the frame of `" + function.name +
               "` is an estimate from its declarations: " + std::to_string(function.frameBytes) + " bytes",
           "compile with -fstack-usage, and give the .su files with --stack-usage",
           {}});
    }
    std::vector<Instruction> prologue{{Op::GrowStack, {}, {Operand::ofConstant(function.frameBytes)}}};
    // A leaf with a fixed frame may use the red zone, and inlining may have made a leaf of any function.
    if (!growsStack || std::ranges::none_of(lines, &frontend::StackUsage::isUnbounded))
      prologue.push_back({Op::TouchStack, {}, {Operand::ofConstant(unit.redZoneBytes)}});
    if (!growsStack && std::ranges::any_of(lines, &frontend::StackUsage::isUnbounded))
      prologue.push_back({.op = Op::UnknownCost,
                          .text = "the compiler calls the frame of `" + function.name +
                                  "` dynamic, and the source does not show why"});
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
  std::map<std::string, Lines> byFunction_;
  std::map<fs::path, Lines> bySource_;
};

} // namespace

void addStackFrames(Module& module, const std::vector<frontend::StackUsage>& usage) {
  FrameAdder(module, usage).run();
}

} // namespace tickbound::models
