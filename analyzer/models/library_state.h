#pragma once

#include "analyzer/models/library.h"

// What the C library remembers from one call to the next, and so may do in a call whose arguments do not show
// it.
namespace tickbound::models {

/// Whether the function is known to drop a callback when it returns, as `qsort` does.
bool callsBackOnlyAtOnce(const code::Function& function);

/// Whether a function with no body may belong to a library that keeps callbacks in ways that are not known.
bool mayRunKeptCallbacks(const code::Function& function);

/// Whether it is one of the program's that a C library for bare metal calls by name, such as `_write`.
bool isLibraryHook(const code::Function& function);

class LibraryState {
public:
  /// Names must be resolved, and calls not yet expanded.
  explicit LibraryState(const code::Module& module);

  /// Adds what a call of a function with no body may do on account of the rest of the program.
  void addEffects(const code::Function& callee, const std::optional<LibraryModel>& model,
                  CallSite& site) const;
  /// Whether the address of `errno` is used for more than one access on the spot.
  [[nodiscard]] bool isErrnoPointedTo() const { return isErrnoPointedTo_; }

private:
  void noteCall(const code::Function& caller, const code::Instruction& call);

  const code::Module& module_;
  /// Those of the library's own variables that the program names.
  std::vector<code::ObjectId> globals_;
  /// By the event on which handlers run: the function that registers one.
  std::map<std::string_view, std::string> registrars_;
  /// Whether a stream or a file may be the program's own memory.
  bool hasFilesInMemory_ = false;
  bool hasHooks_ = false;
  bool isErrnoPointedTo_ = false;
};

} // namespace tickbound::models
