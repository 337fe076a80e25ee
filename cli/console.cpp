#include "cli/console.h"

#include "driver/files.h"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>
#include <unistd.h>

namespace tickbound::cli {
namespace {

constexpr std::string_view eraseLine = "\r\x1b[K";

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool isTerminal(int descriptor) { return isatty(descriptor) != 0 && environment("TERM") != "dumb"; }

} // namespace

bool usesColour(Colour choice, int descriptor) {
  if (choice != Colour::Auto) return choice == Colour::Always;
  return isTerminal(descriptor) && environment("NO_COLOR").empty();
}

Console::Console(Colour colour, bool showsTimings)
    : terminal_(usesColour(colour, STDERR_FILENO)), isInteractive_(isTerminal(STDERR_FILENO)),
      showsTimings_(showsTimings) {}

void Console::error(const Remark& remark) { print(terminal_.diagnostic(remark, "error", reports::Ink::Red)); }

void Console::warning(const Remark& remark) {
  // Runs under several metrics read the same sources.
  if (std::ranges::find(warnings_, remark) != warnings_.end()) return;
  warnings_.push_back(remark);
  print(terminal_.diagnostic(remark, "warning", reports::Ink::Yellow));
}

void Console::progress(const std::string& state) {
  constexpr std::size_t widest = 79;
  if (!isInteractive_) return;
  print(terminal_.paint(reports::Ink::Faint, state.substr(0, widest)));
  showsProgress_ = true;
}

Progress Console::counter() {
  return [this](std::string_view phase, std::size_t done, std::size_t total, std::string_view unit) {
    if (isInteractive_) progress(fmt::format("{}: {} of {} {} done", phase, done, total, unit));
  };
}

void Console::endPhase(const std::string& name, const std::string& note) {
  const Clock::time_point start = std::exchange(startOfPhase_, Clock::now());
  const std::chrono::duration<double> taken = startOfPhase_ - start;
  if (showsTimings_)
    print(fmt::format("{}: {:.3f} s{}{}\n", name, taken.count(), note.empty() ? "" : "; ", note));
}

void Console::close(const std::string& summary) {
  if (!isInteractive_) return;
  const std::chrono::duration<double> taken = Clock::now() - start_;
  print(fmt::format("\n{} ({:.1f} s)\n", terminal_.paint(reports::Ink::Bold, summary), taken.count()));
}

void Console::clearProgress() {
  if (std::exchange(showsProgress_, false)) driver::writeAll(STDERR_FILENO, eraseLine);
}

void Console::print(const std::string& text) {
  clearProgress();
  driver::writeAll(STDERR_FILENO, text);
}

} // namespace tickbound::cli
