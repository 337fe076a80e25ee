#include "analyzer/models/library_state.h"

#include "analyzer/support/text.h"

#include <algorithm>

namespace tickbound::models {

using namespace code;

namespace {

/// Handlers that the C library keeps.
struct Event {
  std::string_view name;
  std::string_view registrars;
  /// Besides the functions on streams, for the event "streams".
  std::string_view triggers;
};

constexpr std::array events{
    Event{"exit", "atexit at_quick_exit on_exit __cxa_atexit",
          "exit quick_exit err errx verr verrx error error_at_line"},
    Event{"signal", "signal sigaction sigset bsd_signal sysv_signal",
          "raise kill killpg pthread_kill sigqueue pause sigsuspend sigprocmask pthread_sigmask"},
    Event{"streams", "fopencookie funopen register_printf_specifier register_printf_function", ""},
    Event{"context", "makecontext", "swapcontext setcontext"},
    Event{"fork", "pthread_atfork", "fork daemon"},
};

/// ISO C, POSIX and glibc let the library write these during calls of the functions that have models.
constexpr std::string_view libraryGlobals =
    "errno daylight timezone tzname __daylight __timezone __tzname _daylight _timezone _tzname signgam";

bool takesStream(const Module& module, const Function& function) {
  return function.isOfSystem && std::ranges::any_of(function.parameters, [&](const Parameter& parameter) {
           return isStream(module, module.types[parameter.type]);
         });
}

} // namespace

bool callsBackOnlyAtOnce(const Function& function) {
  return function.isOfSystem &&
         isAmongWords(function.name,
                      "qsort qsort_r bsearch lfind lsearch tsearch tfind tdelete twalk tdestroy ftw "
                      "nftw scandir glob pthread_once call_once");
}

bool mayRunKeptCallbacks(const Function& function) {
  const auto isKnown = [&](const Event& event) {
    return isAmongWords(function.name, event.registrars) || isAmongWords(function.name, event.triggers);
  };
  return !function.writesNothing && !callsBackOnlyAtOnce(function) && std::ranges::none_of(events, isKnown);
}

bool isLibraryHook(const Function& function) {
  return function.isDefined && function.isExternal &&
         isAmongWords(function.name,
                      "_write _read _open _close _lseek _fstat _isatty _sbrk _exit _kill _getpid "
                      "_times _gettimeofday _unlink _link _write_r _read_r _sbrk_r __malloc_lock "
                      "__malloc_unlock");
}

LibraryState::LibraryState(const Module& module) : module_(module) {
  for (ObjectId id = 0; id < module.objects.size(); ++id)
    if (module.objects[id].isExternal && isAmongWords(module.objects[id].name, libraryGlobals))
      globals_.push_back(id);
  // The module has only the functions that the program defines or names.
  for (const Function& function : module.functions) {
    hasHooks_ |= isLibraryHook(function);
    if (function.isDestructor) registrars_.emplace("exit", "the attribute `destructor`");
    forEachInstruction(function, [&](const Instruction& instruction) { noteCall(function, instruction); });
    if (hasBody(module, function)) continue;
    hasFilesInMemory_ |= isAmongWords(function.name, "fmemopen open_memstream open_wmemstream mmap mmap64");
    for (const Event& event : events)
      if (isAmongWords(function.name, event.registrars))
        registrars_.emplace(event.name, "`" + function.name + "`");
  }
}

void LibraryState::noteCall(const Function& caller, const Instruction& call) {
  const Function* callee = directCallee(module_, call);
  if (callee == nullptr) return;
  hasFilesInMemory_ |= isAmongWords(callee->name, "setvbuf setbuf setbuffer") && call.operands.size() > 2 &&
                       call.operands[2].kind != Operand::Kind::Null;
  if (!call.result || !isAmongWords(callee->name, errnoLocators)) return;
  forEachInstruction(caller, [&](const Instruction& use) {
    for (std::size_t index = use.op == Op::Load || use.op == Op::Store ? 1 : 0; index < use.operands.size();
         ++index)
      isErrnoPointedTo_ |= use.operands[index].isRegister() && use.operands[index].id == call.result;
  });
}

void LibraryState::addEffects(const Function& callee, const std::optional<LibraryModel>& model,
                              CallSite& site) const {
  using Reach = LibraryModel::Reach;
  const bool usesFiles = model ? model->reach == Reach::Files : takesStream(module_, callee);
  for (const Event& event : events) {
    const auto registrar = registrars_.find(event.name);
    if (registrar == registrars_.end() ||
        !(isAmongWords(callee.name, event.triggers) || (usesFiles && event.triggers.empty())))
      continue;
    site.runUnknownCode("kept-callback", "`" + callee.name +
                                             "` may run the functions that are registered with " +
                                             registrar->second);
    return;
  }
  if (!model || model->reach == Reach::Arguments) return;
  // A store through an unknown pointer changes all that code outside the input can reach.
  if (isErrnoPointedTo_ || hasHooks_ || (usesFiles && hasFilesInMemory_))
    site.emit(Op::Overwrite, {{}, {}, {}});
  for (const ObjectId id : globals_) site.emit(Op::Overwrite, {Operand::ofObject(id), {}, {}});
}

} // namespace tickbound::models
