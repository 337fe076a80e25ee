#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

// What the machine code of a linked program does with the stack.
namespace tickbound::binary {

using Address = std::uint64_t;
using RoutineId = std::uint32_t;

enum class Architecture : std::uint8_t { Thumb, RiscV, X86 };

/// A function of the source, as the debugging information has it.
struct Origin {
  std::string name;
  std::string file;
  unsigned line = 0;
  friend auto operator<=>(const Origin&, const Origin&) = default;
};

/// The code that runs from one address until it returns. Depths are bytes below the caller's stack pointer.
struct Routine {
  struct Call {
    /// 0 for a tail call.
    std::int64_t depth = 0;
    RoutineId callee = 0;
    friend auto operator<=>(const Call&, const Call&) = default;
  };

  /// Its symbols, the global ones first; or else its address.
  std::vector<std::string> names;
  /// Those that other files can name.
  std::vector<std::string> globalNames;
  Address address = 0;
  /// Whether it was analysed for the addresses of functions that some caller passes.
  bool isSpecialised = false;
  /// Whether its code is in a shared library.
  bool isImported = false;
  /// Without what it takes at run time.
  std::int64_t frameBytes = 0;
  /// The most of that in a run that returns without having made a call, if that is known.
  std::optional<std::int64_t> bytesWithoutCalls;
  bool isDynamic = false;
  bool mayReturn = true;
  /// Whether it loads the stack pointer with a value that is not known to lie on this stack.
  bool switchesStack = false;
  std::vector<Call> calls;
  /// The depth of the deepest call, and jump, whose target the code does not show.
  std::optional<std::int64_t> pointerCall, pointerJump;
  /// If it has either: the functions whose addresses it takes.
  std::vector<RoutineId> addressed;
  /// Why none of this can be relied on, if so.
  std::string fault;
  /// Several if the linker folded identical code.
  std::vector<Origin> origins;
  std::vector<Origin> inlined;
};

struct Executable {
  std::string path;
  Architecture architecture = Architecture::Thumb;
  unsigned wordBytes = 4;
  /// A triple for Clang to read its sources with.
  std::string target;
  /// Whether it calls into shared libraries.
  bool isDynamic = false;
  /// Then an exception or a switch of tasks saves those registers too.
  bool usesFloatingPoint = false;
  std::vector<Routine> routines;
  std::optional<RoutineId> entry;
  /// A Cortex-M's vector table, from the reset handler on. Empty slots are left out.
  std::vector<RoutineId> vectors;
  /// Between CMSIS's symbols `__StackLimit` and `__StackTop`.
  std::optional<std::int64_t> mainStackBytes;
  /// Those that its line tables name, each with the checksums that they record for it.
  std::map<std::string, std::set<std::string>> sourceFiles;
};

/// Throws InputError for a file that is no linked ELF program of a known architecture, or is stripped.
Executable readExecutable(const std::string& path);

/// As line tables record it: the MD5 of the contents. Nothing if the file cannot be read.
std::optional<std::string> checksumOf(const std::string& file);

} // namespace tickbound::binary
