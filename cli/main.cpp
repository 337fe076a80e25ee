#include "cli/commands.h"
#include "cli/files.h"
#include "cli/workers.h"
#include "reports/input_error.h"

#include <csignal>

#include <malloc.h>
#include <pthread.h>
#include <unistd.h>

namespace tickbound::cli {
namespace {

/// Clang and the analysis recurse over deep trees. Only the pages that are touched take memory.
constexpr std::size_t stackBytes = std::size_t{1} << 30U;

struct Invocation {
  std::vector<std::string> arguments;
  ExitStatus status = ExitStatus::InternalFault;
};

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
  writeAll(STDERR_FILENO,
           "tickbound: error: internal fault: the program crashed; please report it with the input\n");
  _exit(static_cast<int>(ExitStatus::InternalFault));
}

void* runInvocation(void* pointer) {
  auto* invocation = static_cast<Invocation*>(pointer);
  invocation->status = run(invocation->arguments);
  return nullptr;
}

void runOnLargeStack(Invocation& invocation) {
  // Only one thread works at a time, and the main arena is the fastest.
  mallopt(M_ARENA_MAX, 1);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stackBytes);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, runInvocation, &invocation) == 0)
    pthread_join(thread, nullptr);
  else
    runInvocation(&invocation); // A limit on the address space leaves us the ordinary stack.
  pthread_attr_destroy(&attributes);
}

} // namespace
} // namespace tickbound::cli

int main(int argc, char** argv) {
  // A file size limit must fail the write, so that the temporary file is removed.
  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  // An ignored SIGCHLD is inherited, and would hide how a worker ended.
  std::ignore = std::signal(SIGCHLD, SIG_DFL);
  for (const int signal : tickbound::cli::crashSignals)
    std::ignore = std::signal(signal, tickbound::cli::reportCrash);
  tickbound::cli::Invocation invocation{{argv + 1, argv + argc}};
  tickbound::cli::runOnLargeStack(invocation);
  return static_cast<int>(invocation.status);
}
