#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tickbound::measure {

using Words = std::vector<std::string>;

/// The command line of a compiler that takes GCC's options.
class CompilerCommand {
public:
  /// Throws InputError if a response file cannot be read.
  explicit CompilerCommand(const Words& words);

  /// The C files that it makes code of.
  [[nodiscard]] const Words& sources() const { return sources_; }
  /// The flags that bear on parsing once the preprocessor has run.
  [[nodiscard]] const Words& dialect() const { return dialect_; }

  /// Preprocesses one source as the analysis saw it.
  [[nodiscard]] Words preprocessing(const std::string& source, const std::string& output) const;
  /// The same work with a preprocessed file in the place of each source, and with no warnings or dependency
  /// files.
  [[nodiscard]] Words compiling(const Words& replacements) const;

private:
  enum class Role : std::uint8_t { Common, Source, OtherSource, Language, Output, Dependencies };
  struct Part {
    Role role;
    Words words;
  };

  std::vector<Part> parts_;
  Words sources_;
  Words dialect_;
};

} // namespace tickbound::measure
