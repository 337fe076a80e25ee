#pragma once

#include "analyzer/ir/code/code.h"

namespace tickbound::verification::search {

using BlockId = std::uint32_t;

/// What a register or a stretch of memory holds.
struct Value {
  enum class Kind : std::uint8_t {
    Opaque, ///< not modelled exactly; a run that depends on it is given up
    Unset,  ///< becomes a choice when it is first read
    Zeros,  ///< bytes of memory
    Number,
    Null,
    Address,
    Function
  };
  Kind kind = Kind::Opaque;
  /// Of the block or the function.
  std::uint32_t id = 0;
  /// For an address, its offset in bytes.
  Term number = {};

  static Value of(Term number) { return {Kind::Number, 0, std::move(number)}; }
  [[nodiscard]] bool isNumber() const { return kind == Kind::Number; }
  [[nodiscard]] bool isPointer() const { return kind >= Kind::Null; }
  /// Whether each of its bytes is like the whole.
  [[nodiscard]] bool isUniform() const { return kind <= Kind::Zeros; }
};

/// The bytes of one object. A value that is read in parts, or together with others, is opaque.
class Contents {
public:
  explicit Contents(Value::Kind everywhere);

  [[nodiscard]] Value read(code::Bytes offset, code::Bytes size) const;
  void write(code::Bytes offset, code::Bytes size, Value value);
  void copy(code::Bytes offset, code::Bytes size, const Contents& source, code::Bytes sourceOffset);
  [[nodiscard]] std::size_t size() const { return stretches_.size(); }

private:
  void cutAt(code::Bytes offset);

  /// Each reaches to the start of the next, and the last has no end.
  std::map<code::Bytes, Value> stretches_;
};

struct Block {
  Contents contents;
  /// In bytes. That of an input is not known.
  std::optional<Term> size = {};
  /// A C expression for it, or for a pointer to it if `isPointee`.
  std::string name = {};
  std::optional<code::TypeId> type = {};
  bool isPointee = false;
  /// Whether what is unset in it is an input of the run.
  bool isInput = false;
  bool isConstant = false;
  bool isOnHeap = false;
  /// For what an input points to: 1 if the pointer is null instead. Missing until it is tested or followed.
  std::optional<Term> isAbsent = {};
};

/// A scalar within a block, as the source would name it.
struct Part {
  std::string source;
  std::optional<code::TypeId> type;
};

Part partOf(const std::vector<code::Type>& types, const Block& block, code::Bytes offset, code::Bytes size);

} // namespace tickbound::verification::search
