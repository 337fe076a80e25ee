#pragma once

#include "analyzer/frontend/code/code.h"

namespace tickbound {

/// Writes the instructions that stand for one call.
class CallSite {
public:
  CallSite(const code::Module& module, code::Function& caller, const code::Instruction& call,
           std::vector<code::Instruction>& into)
      : module_(module), caller_(caller), call_(call), into_(into) {}

  /// Unknown if the call has too few.
  [[nodiscard]] code::Operand argument(std::size_t index) const;
  /// The text of an argument that is a string literal.
  [[nodiscard]] std::optional<std::string> literal(std::size_t index) const;
  [[nodiscard]] std::size_t argumentCount() const { return call_.operands.size() - 1; }
  [[nodiscard]] bool isPointer(std::size_t index) const;
  [[nodiscard]] bool givesInt() const;

  void emit(code::Op op, std::vector<code::Operand> operands, code::Bytes amount = 0, std::string text = {});
  code::Operand number(code::Op op, std::vector<code::Operand> operands);
  code::Operand pointer(code::Op op, std::vector<code::Operand> operands, code::Bytes amount = 0);
  /// Sets the call's result, which is otherwise unknown.
  void yield(code::Op op, std::vector<code::Operand> operands);
  /// Changes `size` bytes at an argument.
  void overwrite(std::size_t index, code::Operand size = {});
  void finish();

private:
  code::Operand value(code::Scalar type, code::Op op, std::vector<code::Operand> operands,
                      code::Bytes amount);

  const code::Module& module_;
  code::Function& caller_;
  const code::Instruction& call_;
  std::vector<code::Instruction>& into_;
  bool hasYielded_ = false;
};

/// What a function with no body is known to do.
struct LibraryModel {
  void (*expand)(CallSite&);
  /// Whether the `iterations` metric leaves its calls out.
  bool isFree = false;
};

/// Names of POSIX are known only where a system header declares them: firmware has its own `read` and `send`.
std::optional<LibraryModel> modelOf(std::string_view name, bool isOfSystem);

} // namespace tickbound
