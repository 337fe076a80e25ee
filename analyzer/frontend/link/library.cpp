#include "analyzer/frontend/link/library.h"

#include <array>

namespace tickbound {

using code::Op;
using code::Operand;

namespace {

Operand constant(int value) { return Operand::ofConstant(value); }

void nothing(CallSite& /*call*/) {}
void halt(CallSite& call) { call.emit(Op::Halt, {}); }
void passOn(CallSite& call) { call.yield(Op::Copy, {call.argument(0)}); }

/// Changes whatever the arguments from `First` on point to.
template <std::size_t First>
void writeArguments(CallSite& call) {
  for (std::size_t index = First; index < call.argumentCount(); ++index)
    if (call.isPointer(index)) call.overwrite(index);
}

/// Only %n lets printf write.
bool storesCount(std::string_view format) {
  for (std::size_t at = format.find('%'); at != std::string_view::npos; at = format.find('%', at + 1)) {
    at = format.find_first_not_of("-+ #'0123456789.*$hljztL", at + 1);
    if (at == std::string_view::npos) break;
    if (format[at] == 'n') return true;
  }
  return false;
}

template <std::size_t Format>
void print(CallSite& call) {
  if (storesCount(call.literal(Format).value_or("%n"))) writeArguments<Format + 1>(call);
}

void copyMemory(CallSite& call) {
  call.emit(Op::CopyBytes, {call.argument(0), call.argument(1), call.argument(2)});
  passOn(call);
}

void copyString(CallSite& call, const Operand& to, const Operand& from) {
  const Operand length = call.number(Op::StringLength, {from});
  call.emit(Op::Overwrite, {to, call.number(Op::Add, {length, constant(1)}), {}});
  call.emit(Op::Terminate, {to, length});
}

void allocate(CallSite& call, const Operand& size) { call.yield(Op::Allocate, {size, Operand::null()}); }

void duplicate(CallSite& call, const Operand& length) {
  allocate(call, call.number(Op::Add, {length, constant(1)}));
}

Operand lengthUpTo(CallSite& call) {
  return call.number(Op::Minimum, {call.number(Op::StringLength, {call.argument(0)}), call.argument(1)});
}

void absolute(CallSite& call) {
  const Operand negated = call.number(Op::Subtract, {constant(0), call.argument(0)});
  call.yield(Op::Subtract, {constant(0), call.number(Op::Minimum, {call.argument(0), negated})});
}

/// strtol and the like, which may store a pointer into their string.
void parseNumber(CallSite& call) {
  call.emit(Op::Expose, {call.argument(0)});
  call.overwrite(1);
}

/// Keeps to the type in its name even where the function is not declared, and so returns an int.
template <int Least, int Most>
void anyBetween(CallSite& call) {
  if (call.givesInt()) call.yield(Op::Unknown, {constant(Least), constant(Most)});
}

struct Entry {
  /// Each stands between spaces.
  std::string_view names;
  void (*expand)(CallSite&);
};

constexpr std::array freeEntries{
    Entry{" tick ", [](CallSite& call) { call.emit(Op::Tick, {call.argument(0)}, 0, "ticks"); }},
    Entry{
        " assume tickbound_assume __tickbound_assume __VERIFIER_assume __builtin_assume assume_abort_if_not ",
        [](CallSite& call) { call.emit(Op::Assume, {call.argument(0)}); }},
    Entry{" assert __VERIFIER_assert ", [](CallSite& call) { call.emit(Op::Assert, {call.argument(0)}); }},
    Entry{" __assert_fail __assert_func __assert __assert_rtn __VERIFIER_error reach_error ",
          [](CallSite& call) { call.emit(Op::Assert, {constant(0)}); }},
    Entry{" nondet __tickbound_loop_bound __builtin_va_start __builtin_va_end __builtin_va_copy "
          "__builtin_prefetch __tickbound_assert __tickbound_cost __VERIFIER_print_hull ",
          nothing},
    Entry{" __VERIFIER_nondet_bool __VERIFIER_nondet__Bool ", anyBetween<0, 1>},
    Entry{" __VERIFIER_nondet_char ", anyBetween<-128, 127>},
    Entry{" __VERIFIER_nondet_uchar ", anyBetween<0, 255>},
    Entry{" __VERIFIER_nondet_short ", anyBetween<-32768, 32767>},
    Entry{" __VERIFIER_nondet_ushort ", anyBetween<0, 65535>},
    Entry{" __builtin_expect __builtin_expect_with_probability __builtin_assume_aligned ", passOn},
    Entry{" __builtin_unreachable __builtin_trap ", halt},
    Entry{" __errno_location __errno __error ", [](CallSite& call) { call.yield(Op::Private, {}); }},
    Entry{" alloca __builtin_alloca __builtin_alloca_with_align ",
          [](CallSite& call) {
            call.emit(Op::GrowStack, {call.argument(0)});
            call.yield(Op::Fresh, {});
          }},
    Entry{" __builtin_clz __builtin_ctz __builtin_popcount __builtin_ffs ",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(0), constant(32)}); }},
    Entry{" __builtin_clzl __builtin_ctzl __builtin_popcountl __builtin_ffsl __builtin_clzll __builtin_ctzll "
          "__builtin_popcountll __builtin_ffsll ",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(0), constant(64)}); }},
};

constexpr std::array standardEntries{
    Entry{" abort exit _Exit quick_exit longjmp _longjmp siglongjmp ", halt},
    Entry{
        " memcmp strcmp strncmp strcoll atoi atol atoll atof srand clock difftime puts fputs putchar putc "
        "fputc "
        "fflush fclose fseek ftell rewind feof ferror clearerr ungetc perror remove rename vprintf vfprintf "
        "sin cos tan asin acos atan atan2 sinh cosh tanh exp exp2 log log2 log10 pow sqrt cbrt hypot ceil "
        "floor "
        "round trunc fabs fmod fmin fmax ldexp sinf cosf tanf atan2f expf logf powf sqrtf ceilf floorf "
        "roundf "
        "fabsf fmodf iscntrl ",
        nothing},
    Entry{" fopen tmpfile getenv strerror ", [](CallSite& call) { call.yield(Op::Private, {}); }},
    Entry{" malloc ", [](CallSite& call) { allocate(call, call.argument(0)); }},
    Entry{" aligned_alloc ", [](CallSite& call) { allocate(call, call.argument(1)); }},
    Entry{" calloc ",
          [](CallSite& call) {
            allocate(call, call.number(Op::Multiply, {call.argument(0), call.argument(1)}));
          }},
    Entry{" realloc ",
          [](CallSite& call) { call.yield(Op::Allocate, {call.argument(1), call.argument(0)}); }},
    Entry{" free ", [](CallSite& call) { call.emit(Op::Release, {call.argument(0)}); }},
    Entry{" strdup ",
          [](CallSite& call) { duplicate(call, call.number(Op::StringLength, {call.argument(0)})); }},
    Entry{" strndup ", [](CallSite& call) { duplicate(call, lengthUpTo(call)); }},
    Entry{" memcpy memmove ", copyMemory},
    Entry{" memset ",
          [](CallSite& call) {
            call.emit(Op::Overwrite, {call.argument(0), call.argument(2), call.argument(1)});
            passOn(call);
          }},
    Entry{" strlen ",
          [](CallSite& call) { call.yield(Op::Copy, {call.number(Op::StringLength, {call.argument(0)})}); }},
    Entry{" strnlen ", [](CallSite& call) { call.yield(Op::Copy, {lengthUpTo(call)}); }},
    Entry{" strspn strcspn ",
          [](CallSite& call) {
            call.yield(Op::Unknown, {constant(0), call.number(Op::StringLength, {call.argument(0)})});
          }},
    Entry{" strchr strrchr ",
          [](CallSite& call) { // only a search for the terminator finds it
            const Operand length = call.number(Op::StringLength, {call.argument(0)});
            const Operand isZero = call.number(
                Op::Equal, {call.number(Op::And, {call.argument(1), constant(255)}), constant(0)});
            call.yield(Op::Search, {call.argument(0), call.number(Op::Add, {length, isZero})});
          }},
    Entry{" strpbrk ",
          [](CallSite& call) {
            call.yield(Op::Search, {call.argument(0), call.number(Op::StringLength, {call.argument(0)})});
          }},
    Entry{" strstr ",
          [](CallSite& call) {
            const Operand spare =
                call.number(Op::Subtract, {call.number(Op::StringLength, {call.argument(0)}),
                                           call.number(Op::StringLength, {call.argument(1)})});
            call.yield(Op::Search, {call.argument(0), call.number(Op::Add, {spare, constant(1)})});
          }},
    Entry{" memchr ", [](CallSite& call) { call.yield(Op::Search, {call.argument(0), call.argument(2)}); }},
    Entry{" strcpy ",
          [](CallSite& call) {
            copyString(call, call.argument(0), call.argument(1));
            passOn(call);
          }},
    Entry{" strcat ",
          [](CallSite& call) {
            const Operand length = call.number(Op::StringLength, {call.argument(0)});
            copyString(call, call.pointer(Op::Advance, {call.argument(0), length}, 1), call.argument(1));
            passOn(call);
          }},
    Entry{" strncpy ",
          [](CallSite& call) {
            call.overwrite(0, call.argument(2));
            passOn(call);
          }},
    Entry{" strncat ",
          [](CallSite& call) {
            call.overwrite(0);
            passOn(call);
          }},
    Entry{" isalnum isalpha isblank isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower "
          "toupper ",
          [](CallSite& call) { call.yield(Op::ZeroIfZero, {call.argument(0)}); }},
    Entry{" abs labs llabs ", absolute},
    Entry{" rand ", [](CallSite& call) { call.yield(Op::Unknown, {constant(0), {}}); }},
    Entry{" getchar getc fgetc ",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(-1), constant(255)}); }},
    Entry{" strtol strtoul strtoll strtoull strtod strtof ", parseNumber},
    Entry{" printf ", print<0>},
    Entry{" fprintf ", print<1>},
    Entry{" sprintf ",
          [](CallSite& call) {
            call.overwrite(0);
            print<1>(call);
          }},
    Entry{" snprintf ",
          [](CallSite& call) {
            call.overwrite(0, call.argument(1));
            print<2>(call);
          }},
    Entry{" vsprintf vsnprintf strftime time ", [](CallSite& call) { call.overwrite(0); }},
    Entry{" scanf frexp modf ", writeArguments<1>},
    Entry{" fscanf sscanf ", writeArguments<2>},
    Entry{" fgets ",
          [](CallSite& call) {
            call.overwrite(0, call.argument(1));
            call.yield(Op::Search, {call.argument(0), constant(1)});
          }},
    Entry{" fread ",
          [](CallSite& call) {
            call.overwrite(0);
            call.yield(Op::Unknown, {constant(0), call.argument(2)});
          }},
    Entry{" fwrite ", [](CallSite& call) { call.yield(Op::Unknown, {constant(0), call.argument(2)}); }},
};

constexpr std::array posixEntries{
    Entry{" _exit ", halt},
    Entry{" open close lseek lseek64 unlink sleep usleep strcasecmp strncasecmp htons htonl ntohs ntohl ",
          nothing},
    Entry{
        " bzero ",
        [](CallSite& call) { call.emit(Op::Overwrite, {call.argument(0), call.argument(1), constant(0)}); }},
    Entry{" read pread recv ",
          [](CallSite& call) {
            call.overwrite(1, call.argument(2));
            call.yield(Op::Unknown, {constant(-1), call.argument(2)});
          }},
    Entry{" write pwrite send ",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(-1), call.argument(2)}); }},
};

std::optional<LibraryModel> find(const auto& entries, std::string_view name, bool isFree) {
  const std::string word = " " + std::string(name) + " ";
  for (const Entry& entry : entries)
    if (entry.names.find(word) != std::string_view::npos) return LibraryModel{entry.expand, isFree};
  return std::nullopt;
}

/// The compiler's other operations touch only what their arguments point to.
void builtIn(CallSite& call) {
  for (std::size_t index = 0; index < call.argumentCount(); ++index)
    if (call.isPointer(index)) call.emit(Op::Expose, {call.argument(index)});
  writeArguments<0>(call);
}

} // namespace

std::optional<LibraryModel> modelOf(std::string_view name, bool isOfSystem) {
  constexpr std::string_view prefix = "__builtin_";
  if (auto model = find(freeEntries, name, true)) return model;
  if (name.starts_with("__VERIFIER_nondet_")) return LibraryModel{nothing, true};
  if (auto model = find(standardEntries, name.starts_with(prefix) ? name.substr(prefix.size()) : name, false))
    return model;
  if (name.starts_with(prefix) || name.starts_with("__sync_") || name.starts_with("__atomic_") ||
      name.starts_with("__c11_atomic_"))
    return LibraryModel{builtIn, true};
  return isOfSystem ? find(posixEntries, name, false) : std::nullopt;
}

} // namespace tickbound
