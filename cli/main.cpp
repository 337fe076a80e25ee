#include "analyzer/support/input_error.h"
#include "cli/commands.h"
#include "cli/sanitized.h"
#include "driver/files.h"
#include "driver/workers.h"

#include <csignal>

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

namespace tickbound::cli {
namespace {

/// Clang and the analysis recurse over deep trees. Only the pages that are touched take memory.
constexpr std::size_t stackBytes = std::size_t{1} << 30U;
constexpr std::size_t guardBytes = std::size_t{1} << 20U;

ExitStatus run(const std::vector<std::string>& arguments) {
  Colour colour = Colour::Auto;
  try {
    const auto options = parseOptions(arguments);
    if (!options) return ExitStatus::Done;
    colour = options->colour;
    Console console(colour, options->showsTimings);
    return runCommand(*options, console);
  } catch (const InputError& error) {
    Console(colour).error(error.what());
    return ExitStatus::BadInput;
  } catch (const std::exception& error) {
    Console(colour).error(std::string("internal fault: ") + error.what());
    return ExitStatus::InternalFault;
  }
}

/// For a crash outside the workers, as in the parser. A shell would otherwise see no status of ours.
void reportCrash(int /*signal*/) {
  driver::writeAll(
      STDERR_FILENO,
      "tickbound: error: internal fault: the program crashed; please report it with the input\n");
  _exit(static_cast<int>(ExitStatus::InternalFault));
}

[[noreturn]] void runAndExit(int argc, char** argv) {
  const ExitStatus status = run({argv + 1, argv + argc});
  std::exit(static_cast<int>(status));
}

/// A second thread could have such a stack too, but would make every reference count atomic. Returns if a
/// limit on the address space leaves no room.
void runOnLargeStack(int argc, char** argv) {
  void* stack = mmap(nullptr, stackBytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
  if (stack == MAP_FAILED) return;
  mprotect(stack, guardBytes, PROT_NONE);
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {stack, 0, stackBytes};
  // glibc passes pointers whole on 64-bit machines.
  makecontext(&context, reinterpret_cast<void (*)()>(runAndExit), 2, argc, argv);
  setcontext(&context);
}

/// The handler needs a stack of its own, for an overflow of the large one.
void catchCrashes() {
  const stack_t stack{mmap(nullptr, guardBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
                      0, guardBytes};
  sigaltstack(&stack, nullptr);
  struct sigaction action{};
  action.sa_handler = reportCrash;
  action.sa_flags = SA_ONSTACK;
  for (const int signal : driver::crashSignals) sigaction(signal, &action, nullptr);
}

} // namespace
} // namespace tickbound::cli

int main(int argc, char** argv) {
  // A file size limit must fail the write, so that the temporary file is removed.
  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  // An ignored SIGCHLD is inherited, and would hide how a worker ended.
  std::ignore = std::signal(SIGCHLD, SIG_DFL);
  // ASan reports crashes itself, has its own allocator, and cannot follow a change of stacks.
  if (!tickbound::cli::isSanitized) {
    tickbound::cli::catchCrashes();
    tickbound::cli::runOnLargeStack(argc, argv);
  }
  tickbound::cli::runAndExit(argc, argv);
}
