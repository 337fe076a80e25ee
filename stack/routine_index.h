#pragma once

#include "analyzer/binary/executable.h"
#include "stack/source_facts.h"

namespace tickbound::stack {

using binary::RoutineId;

/// Which machine code belongs to which function of the source.
class RoutineIndex {
public:
  using Functions = std::set<FunctionIdentity>;

  /// Throws InputError if the program was not built from these sources as they are.
  RoutineIndex(binary::Executable executable, const SourceFacts& source);

  [[nodiscard]] const binary::Executable& executable() const { return executable_; }
  [[nodiscard]] const binary::Routine& operator[](RoutineId id) const { return executable_.routines[id]; }
  /// None for code without source, and several where identical functions were folded.
  [[nodiscard]] const Functions& functionsOf(RoutineId id) const { return functions_[id]; }
  [[nodiscard]] const Functions& inlinedIn(RoutineId id) const { return inlined_[id]; }
  /// Its copies, clones and parts, as far as they may be called.
  [[nodiscard]] std::vector<RoutineId> routinesOf(const FunctionIdentity& function) const;
  /// Those that it was inlined into.
  [[nodiscard]] std::vector<RoutineId> hostsOf(const FunctionIdentity& function) const;
  /// By a symbol, or a glob.
  [[nodiscard]] std::vector<RoutineId> named(const std::string& pattern) const;
  /// Whether the compiler split it from its function.
  [[nodiscard]] bool isPart(RoutineId id) const;

private:
  void checkAgainst(const SourceFacts& source) const;

  binary::Executable executable_;
  std::vector<Functions> functions_, inlined_;
  std::map<FunctionIdentity, std::vector<RoutineId>> routines_, hosts_;
};

} // namespace tickbound::stack
