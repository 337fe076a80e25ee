#pragma once

#include "analyzer/models/library.h"

#include <array>

namespace tickbound::models {

/// The bytes that one call of the C library reads or writes, for the metric `work`. docs/work.md has the
/// table.
class LibraryWork {
public:
  /// Nothing if the call touches no bytes worth counting, or if the function is not the library's.
  static std::optional<LibraryWork> of(const code::Function& callee, bool hasModel, CallSite& site);

  [[nodiscard]] bool isConstant() const;
  /// Before the call's effects, which may change the strings.
  void measureArguments();
  /// After them, since a search costs only as far as it gets.
  void charge();

  /// One summand of the cost, over the arguments `first` and `second`.
  struct Part {
    enum class Kind : std::uint8_t {
      None,
      Count,
      Product,
      String,        ///< with its terminator
      ShorterString, ///< of two
      Prefix,        ///< a string, but no more than a count
      SearchedString,
      SearchedBytes,
      Span,   ///< a string, as far as the result says
      Number, ///< a string, as far as it was parsed
      Printed,
      Unlimited
    };
    Kind kind = Kind::None;
    std::size_t first = 0, second = 0;
    /// Otherwise the call may stop sooner.
    bool isExact = true;
  };
  using Parts = std::array<Part, 2>;

private:
  LibraryWork(const Parts& parts, CallSite& site) : parts_(parts), site_(&site) {}

  [[nodiscard]] bool isConstant(const Part& part) const;
  code::Operand sum(const code::Operand& first, const code::Operand& second);
  code::Operand upTo(const code::Operand& limit);
  code::Operand lengthOf(std::size_t argument);
  code::Operand printed(std::size_t format);
  /// The most that a part can cost.
  code::Operand limitOf(const Part& part);
  code::Operand costOf(const Part& part, const code::Operand& limit);

  Parts parts_;
  CallSite* site_;
  std::vector<code::Operand> limits_;
  /// The first argument, as it was before the call.
  code::Operand start_;
};

} // namespace tickbound::models
