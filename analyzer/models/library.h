#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::models {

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
  /// Whether an argument is the address of a variable of 32 bits, which `loadInt` can read.
  [[nodiscard]] bool isAddressOfInt(std::size_t index) const;
  code::Operand loadInt(std::size_t index);
  /// In bits, of the parameter that takes the argument.
  [[nodiscard]] code::Operand widthOf(std::size_t index) const;
  /// The product of two arguments; a constant if both are.
  code::Operand product(std::size_t first, std::size_t second);

  void emit(code::Op op, std::vector<code::Operand> operands, code::Bytes amount = 0, std::string text = {});
  code::Operand number(code::Op op, std::vector<code::Operand> operands);
  /// For messages, the value is `description` followed by the callee.
  code::Operand describedNumber(code::Op op, std::vector<code::Operand> operands,
                                const std::string& description);
  /// In bytes.
  code::Operand distance(const code::Operand& to, const code::Operand& from);
  code::Operand pointer(code::Op op, std::vector<code::Operand> operands, code::Bytes amount = 0);
  /// Sets the call's result, which is otherwise unknown.
  void yield(code::Op op, std::vector<code::Operand> operands);
  /// Changes `size` bytes at an argument.
  void overwrite(std::size_t index, code::Operand size = {});
  void storePointer(const code::Operand& address, const code::Operand& value);
  void storeUnlessNull(const code::Operand& address, const code::Operand& value);
  /// Takes from the heap as many bytes as the library sees fit.
  void allocateAnySize();
  /// Stands for code of any cost and effect.
  void runUnknownCode(std::string kind, std::string reason);
  void finish();

  /// Notes how many bytes of its first argument the call has accepted.
  void consume(const code::Operand& bytes) { consumed_ = bytes; }
  [[nodiscard]] const std::optional<code::Operand>& consumed() const { return consumed_; }
  /// The result, once the model has given it as that of a search.
  [[nodiscard]] const std::optional<code::Operand>& foundPointer() const { return found_; }

private:
  code::Operand value(code::Scalar type, code::Op op, std::vector<code::Operand> operands,
                      code::Bytes amount);

  const code::Module& module_;
  code::Function& caller_;
  const code::Instruction& call_;
  std::vector<code::Instruction>& into_;
  bool hasYielded_ = false;
  std::optional<code::Operand> consumed_, found_;
};

/// What a function with no body is known to do.
struct LibraryModel {
  /// What it may touch. Each includes those before it.
  enum class Reach : std::uint8_t {
    Arguments,
    Globals, ///< the library's own, such as `errno`
    Files    ///< streams and descriptors
  };
  void (*expand)(CallSite&);
  Reach reach = Reach::Arguments;
  /// Whether the `iterations` metric leaves its calls out.
  bool isFree = false;
};

constexpr std::string_view errnoLocators = "__errno_location __errno __error";

/// Whether a type is `FILE *`.
bool isStream(const code::Module& module, const code::Type& type);

/// The model of a function with no body, if its declaration is the library's: firmware has its own `read`,
/// and a list its own `rewind`. Without a prototype, the count of a call's arguments is all there is to go
/// by.
std::optional<LibraryModel> modelOf(const code::Module& module, const code::Function& function,
                                    std::optional<std::size_t> argumentCount);

/// Whether it has no model, and hands its caller memory from the heap, as `getline` does.
bool allocatesForCaller(const code::Function& function);

/// That of `malloc`, `calloc`, `realloc` or `free`.
std::optional<LibraryModel> allocatorModel(std::string_view name);

} // namespace tickbound::models
