#pragma once

#include "cli/options.h"
#include "reports/terminal.h"

#include <chrono>

namespace tickbound::cli {

/// Whether to colour what goes to the descriptor. Left to itself, it follows NO_COLOR and TERM.
bool usesColour(Colour choice, int descriptor);

/// All that goes to standard error.
class Console {
public:
  explicit Console(Colour colour, bool showsTimings = false);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clearProgress(); }

  void error(const Remark& remark);
  void error(const std::string& message) { error({{}, "", message, "", {}}); }
  void warning(const Remark& remark);
  void warning(const std::string& message) { warning({{}, "", message, "", {}}); }
  [[nodiscard]] const std::vector<Remark>& warnings() const { return warnings_; }
  /// In a terminal, keeps one line up to date until something else is printed.
  void progress(const std::string& state);
  [[nodiscard]] Progress counter();
  void clearProgress();
  /// If timings were asked for, prints the time since the last phase ended, and the note.
  void endPhase(const std::string& name, const std::string& note = {});
  /// In a terminal, ends the run with this line and the time taken.
  void close(const std::string& summary);

private:
  using Clock = std::chrono::steady_clock;

  void print(const std::string& text);

  reports::Terminal terminal_;
  std::vector<Remark> warnings_;
  bool isInteractive_;
  bool showsTimings_;
  bool showsProgress_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point startOfPhase_ = start_;
};

} // namespace tickbound::cli
