#pragma once

#include "analyzer/lowering/checks.h"

namespace tickbound::verification {

/// The assertions that are checked on the runs of one function.
struct Question {
  ProcedureId procedure = 0;
  code::FunctionId function = 0;
  /// Otherwise globals are inputs too.
  bool isEntry = false;
  std::set<lowering::CheckId> assertions;
  /// Those that the runs may also reach through a function pointer that is not followed.
  std::set<lowering::CheckId> escaping = {};
  /// Those in functions that no entry names.
  std::set<lowering::CheckId> unreached = {};
};

/// Each entry gets the assertions that it may reach and those of its own file that no entry does. Any other
/// assertion goes to its own function, and so does one that a constructor or a destructor may reach.
std::vector<Question> planQuestions(const Program& program, const lowering::CheckedCode& code,
                                    const std::vector<ProcedureId>& entries,
                                    const std::set<lowering::CheckId>& assertions);

/// The reported procedure of the function that holds the check.
ProcedureId procedureOf(const Program& program, const lowering::CheckedCode& code, lowering::CheckId check);

} // namespace tickbound::verification
