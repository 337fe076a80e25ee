#include "analyzer/binary/executable.h"

#include "analyzer/binary/frame_analysis.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::binary {
namespace {

/// Registers often still hold a function's address where it is no argument.
constexpr unsigned mostSpecialisations = 24;
/// Keeps a chain of calls from exhausting our own stack.
constexpr unsigned deepestNesting = 500;

class RoutineFinder {
public:
  explicit RoutineFinder(const Image& image) : image_(image), code_(disassemble(image)) {}

  Executable run() {
    Executable result;
    for (const auto& [address, symbol] : image_.functions) routineAt(address, {});
    if (code_.instructions.contains(image_.entry)) result.entry = routineAt(image_.entry, {});
    result.vectors = readVectorTable();
    while (!postponed_.empty()) analyze(postponed_.extract(postponed_.begin()).value(), {});
    result.architecture = image_.architecture;
    result.wordBytes = image_.wordBytes;
    result.target = image_.architecture == Architecture::Thumb   ? "thumbv7em-none-eabi"
                    : image_.architecture == Architecture::RiscV ? image_.triple + "-none-elf"
                                                                 : "x86_64-linux-gnu";
    result.isDynamic = !image_.imports.empty();
    result.usesFloatingPoint = code_.usesFloatingPoint;
    result.routines = std::move(routines_);
    result.sourceFiles = image_.sourceFiles;
    if (const auto& symbols = image_.addresses;
        symbols.contains("__StackTop") && symbols.contains("__StackLimit"))
      result.mainStackBytes =
          static_cast<std::int64_t>(symbols.at("__StackTop") - symbols.at("__StackLimit"));
    return result;
  }

private:
  /// For each argument, the address of a function or 0.
  using Context = std::vector<std::int64_t>;

  RoutineId add(Routine routine) {
    routines_.push_back(std::move(routine));
    callsPointer_.push_back(false);
    return static_cast<RoutineId>(routines_.size() - 1);
  }

  RoutineId importAt(Address slot) {
    const std::string& name = image_.imports.at(slot);
    if (const auto own = image_.addresses.find(name); own != image_.addresses.end())
      return routineAt(own->second, {});
    if (const auto known = imported_.find(name); known != imported_.end()) return known->second;
    Routine routine;
    routine.names = {name};
    routine.isImported = true;
    return imported_[name] = add(std::move(routine));
  }

  RoutineId routineAt(Address address, const Context& context) {
    if (const auto known = ids_.find({address, context}); known != ids_.end()) return known->second;
    Routine routine;
    routine.address = address;
    const RoutineId id = ids_[{address, context}] = add(std::move(routine));
    if (nesting_ == deepestNesting)
      postponed_.insert(id);
    else
      analyze(id, context);
    return id;
  }

  [[nodiscard]] Address addressOf(const Value& value) const {
    return image_.codeAddress(static_cast<Address>(truncated(value.number, image_.wordBytes, false)));
  }

  /// A callee that calls through a pointer is analysed again with the functions that it is given.
  RoutineId calleeOf(const FrameFacts::Call& call) {
    const Address address = addressOf(call.target);
    if (call.target.kind == Value::Kind::Import) return importAt(address);
    const RoutineId general = routineAt(address, {});
    Context context;
    for (const Value& argument : call.arguments)
      context.push_back(argument.kind == Value::Kind::Constant &&
                                image_.functions.contains(addressOf(argument))
                            ? argument.number
                            : 0);
    if (!callsPointer_[general] || std::ranges::count(context, 0) == std::ssize(context)) return general;
    if (!ids_.contains({address, context}) && ++specialisations_[address] > mostSpecialisations)
      return general;
    return routineAt(address, context);
  }

  [[nodiscard]] std::vector<std::string> namesAt(Address address) const {
    for (const auto* symbols : {&image_.functions, &image_.objects})
      if (const auto symbol = symbols->find(address); symbol != symbols->end()) return symbol->second.names;
    return {fmt::format("{:#x}", address)};
  }

  void analyze(RoutineId id, const Context& context) {
    const Address address = routines_[id].address;
    std::vector<Value> arguments;
    for (const std::int64_t function : context)
      arguments.push_back(function != 0 ? Value::constant(function) : Value());
    ++nesting_;
    FrameFacts facts = analyzeFrame(image_, code_, address, arguments, [this](Address callee) {
      const RoutineId general = routineAt(callee, {});
      return routines_[general].mayReturn;
    });
    Routine& routine = facts.routine;
    bool callsPointer = routine.pointerCall || routine.pointerJump;
    std::set<Routine::Call> calls;
    for (const FrameFacts::Call& call : facts.calls) {
      const RoutineId callee = calleeOf(call);
      callsPointer = callsPointer || callsPointer_[callee];
      calls.insert({call.depth, callee});
    }
    std::set<RoutineId> addressed;
    if (routine.pointerCall || routine.pointerJump)
      for (const Value& target : facts.addresses) addressed.insert(calleeOf({0, target, {}}));
    routine.addressed.assign(addressed.begin(), addressed.end());
    --nesting_;
    routine.calls.assign(calls.begin(), calls.end());
    routine.names = namesAt(address);
    if (const auto symbol = image_.functions.find(address); symbol != image_.functions.end())
      routine.globalNames = symbol->second.globalNames;
    routine.address = address;
    routine.isSpecialised = !context.empty();
    if (!code_.instructions.contains(address))
      routine.fault = "its code is not in the file, or is of another instruction set";
    if (const auto entry = image_.debugEntries.find(address); entry != image_.debugEntries.end()) {
      routine.origins = entry->second.origins;
      routine.inlined.assign(entry->second.inlined.begin(), entry->second.inlined.end());
    }
    routines_[id] = std::move(routine);
    callsPointer_[id] = callsPointer;
  }

  /// The table holds the first stack pointer, and then the addresses of Thumb code, the reset handler's
  /// first.
  [[nodiscard]] std::vector<Address> handlersAt(Address table, std::uint64_t size) const {
    constexpr std::uint64_t word = 4;
    constexpr std::uint64_t mostVectors = 512;
    std::vector<Address> handlers;
    for (std::uint64_t index = 1; index < std::min(size / word, mostVectors); ++index) {
      const std::uint64_t value = image_.initialValue(table + (index * word), word).value_or(0);
      // Vendors keep checksums and boot flags in reserved slots.
      if (value % 2 == 1 && code_.instructions.contains(value - 1))
        handlers.push_back(value - 1);
      else if (index == 1)
        break;
    }
    return handlers;
  }

  std::vector<RoutineId> readVectorTable() {
    if (image_.architecture != Architecture::Thumb) return {};
    for (const auto& [start, section] : image_.sections) {
      const bool isNamed = section.name.find("vector") != std::string::npos;
      if (!isNamed && image_.initialValue(start + 4, 4) != image_.entry + 1) continue;
      // Within another section, it lasts until the first function.
      const auto code = image_.functions.lower_bound(start);
      std::uint64_t size = section.bytes.size();
      if (code != image_.functions.end()) size = std::min(size, code->first - start);
      std::vector<RoutineId> vectors;
      for (const Address handler : handlersAt(start, size)) vectors.push_back(routineAt(handler, {}));
      if (!vectors.empty()) return vectors;
    }
    return {};
  }

  const Image& image_;
  Disassembly code_;
  std::vector<Routine> routines_;
  /// Whether the routine or a callee has a call whose target is not known.
  std::vector<bool> callsPointer_;
  std::map<std::pair<Address, Context>, RoutineId> ids_;
  std::map<std::string, RoutineId> imported_;
  std::map<Address, unsigned> specialisations_;
  std::set<RoutineId> postponed_;
  unsigned nesting_ = 0;
};

} // namespace

Executable readExecutable(const std::string& path) {
  const Image image = readImage(path);
  Executable executable = RoutineFinder(image).run();
  executable.path = path;
  return executable;
}

} // namespace tickbound::binary
