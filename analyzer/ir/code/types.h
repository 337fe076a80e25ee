#pragma once

#include "analyzer/ir/program.h"

namespace tickbound::inline ir::code {

using TypeId = std::uint32_t;
using Bytes = std::int64_t;

/// The type of a value that fits a register.
struct Scalar {
  enum class Kind : std::uint8_t {
    Untracked, ///< floating-point numbers, vectors, `void`
    Integer,
    Pointer,
    Counter ///< an unbounded integer that the front end made up
  };
  Kind kind = Kind::Untracked;
  /// `_Bool` has 1, and a bit-field its width.
  unsigned bits = 0;
  bool isSigned = false;

  static Scalar integer(unsigned bits, bool isSigned) { return {Kind::Integer, bits, isSigned}; }
  static Scalar truth() { return integer(1, false); }
  static Scalar pointer() { return {Kind::Pointer}; }
  static Scalar counter() { return {Kind::Counter}; }

  [[nodiscard]] bool isPointer() const { return kind == Kind::Pointer; }
  [[nodiscard]] bool isNumber() const { return kind == Kind::Integer || kind == Kind::Counter; }
  [[nodiscard]] std::optional<Range> range() const {
    if (kind != Kind::Integer) return std::nullopt;
    const Rational count = Rational(2).pow(bits);
    return isSigned ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
  }
  friend auto operator<=>(const Scalar&, const Scalar&) = default;
};

struct Field {
  /// Empty for an anonymous struct or union.
  std::string name;
  TypeId type = 0;
  Bytes offset = 0;
  /// Its width and its place in the first byte, if it is a bit-field.
  unsigned bits = 0;
  unsigned firstBit = 0;
};

/// A C type, as far as it is needed to name the parts of an object.
struct Type {
  enum class Shape : std::uint8_t { Plain, Pointer, Array, Record, Function };
  Shape shape = Shape::Plain;
  std::string name;
  /// For a struct or a union: a name that is the same under every typedef, and in every file.
  std::string tag;
  Scalar scalar;
  /// 0 if it is incomplete.
  Bytes size = 0;
  bool isConst = false;
  /// What it points to, or is an array of.
  TypeId element = 0;
  /// A struct's members, or a function's parameters.
  std::vector<Field> fields;
};

/// How a load or a store sees memory.
struct Access {
  Scalar type;
  Bytes size = 0;
  /// Where a bit-field starts in its first byte. For a counter, which one it is.
  unsigned firstBit = 0;
  bool isBitField = false;
  bool isVolatile = false;
  /// Whether it names a member of a struct that lies in no union.
  bool isOwnField = false;
  /// Whether it is a byte that may end a string.
  bool isCharacter = false;
};

} // namespace tickbound::inline ir::code
