#include "analyzer/models/library.h"

#include "analyzer/support/text.h"

#include <algorithm>
#include <array>

namespace tickbound::models {

using code::Op;
using code::Operand;

namespace {

constexpr std::string_view builtinPrefix = "__builtin_";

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

template <std::size_t First>
void exposeArguments(CallSite& call) {
  for (std::size_t index = First; index < call.argumentCount(); ++index)
    if (call.isPointer(index)) call.emit(Op::Expose, {call.argument(index)});
}

/// Whether a format of printf or scanf has a directive with that letter. A format that is not known may.
bool mayHave(char letter, const std::optional<std::string>& format) {
  if (!format) return true;
  for (std::size_t at = format->find('%'); at != std::string::npos; at = format->find('%', at + 1)) {
    at = format->find_first_of("%[aAbBcCdeEfFgGimnopsSuxX", at + 1);
    if (at == std::string::npos) break;
    if ((*format)[at] == letter) return true;
  }
  return false;
}

/// Only %n lets printf write. What %p has printed, scanf can read back.
template <std::size_t Format>
void print(CallSite& call) {
  if (mayHave('n', call.literal(Format))) writeArguments<Format + 1>(call);
  if (mayHave('p', call.literal(Format))) exposeArguments<Format + 1>(call);
}

/// The pointers in a `va_list` may be any that were passed to a variadic function, all of which are exposed.
template <std::size_t Format>
void printList(CallSite& call) {
  if (mayHave('n', call.literal(Format))) call.emit(Op::Overwrite, {{}, {}, {}});
}

/// %ms allocates.
template <std::size_t Format>
void scan(CallSite& call) {
  writeArguments<Format + 1>(call);
  if (mayHave('m', call.literal(Format))) call.allocateAnySize();
}

/// How many conversions a format such as "%d,%d%n" has before its `%n`. Each must take a byte at least, and
/// nothing may fail between the last and the `%n`.
std::optional<int> conversionsBeforeCount(std::string_view format) {
  if (!format.ends_with("%n") || format.find('\0') != std::string_view::npos) return std::nullopt;
  format.remove_suffix(2);
  int count = 0;
  for (; !format.empty(); ++count) {
    const std::size_t start = format.find('%');
    const std::size_t end =
        start == std::string_view::npos ? start : format.find_first_not_of("0123456789hljztL", start + 1);
    if (end == std::string_view::npos || format.substr(end, 1).find_first_of("diouxXaefgs") != 0)
      return std::nullopt;
    format.remove_prefix(end + 1);
  }
  return count > 0 ? std::optional(count) : std::nullopt;
}

/// Where all of sscanf's conversions succeed, a last `%n` tells how far they got.
void scanString(CallSite& call) {
  const std::optional<int> conversions = conversionsBeforeCount(call.literal(1).value_or(""));
  const std::size_t last = call.argumentCount() - 1;
  if (!conversions || last != 2U + *conversions || !call.isAddressOfInt(last)) return scan<1>(call);
  const Operand length = call.number(Op::StringLength, {call.argument(0)});
  scan<1>(call);
  const Operand result = call.number(Op::Unknown, {constant(-1), constant(*conversions)});
  const Operand used = call.loadInt(last);
  const Operand slack = call.number(Op::Minimum, {call.number(Op::Subtract, {used, constant(1)}),
                                                  call.number(Op::Subtract, {length, used})});
  const Operand isAmiss = call.number(Op::Minimum, {call.number(Op::Equal, {result, constant(*conversions)}),
                                                    call.number(Op::Less, {slack, constant(0)})});
  call.emit(Op::Assume, {call.number(Op::Equal, {isAmiss, constant(0)})});
  call.yield(Op::Copy, {result});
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

/// strtol and the like, which store where the number ends.
void parseNumber(CallSite& call) {
  if (call.argument(1).kind == Operand::Kind::Null) return;
  // Nothing is stored through a null pointer, nor for a base that is not supported.
  const std::optional<code::Bytes> base = call.argumentCount() > 2 ? call.argument(2).smallConstant() : 0;
  if (call.argument(1).kind != Operand::Kind::Object || !base || *base < 0 || *base == 1 || *base > 36) {
    call.emit(Op::Expose, {call.argument(0)});
    call.overwrite(1);
    return;
  }
  const Operand digits =
      call.number(Op::Unknown, {constant(0), call.number(Op::StringLength, {call.argument(0)})});
  call.consume(digits);
  call.storePointer(call.argument(1), call.pointer(Op::Advance, {call.argument(0), digits}, 1));
}

void anyByteOrEnd(CallSite& call) { call.yield(Op::Unknown, {constant(-1), constant(255)}); }

/// Keeps to the type in its name even where the function is not declared, and so returns an int.
template <int Least, int Most>
void anyBetween(CallSite& call) {
  if (call.givesInt()) call.yield(Op::Unknown, {constant(Least), constant(Most)});
}

/// posix_memalign gives 0 just if it has stored a block.
void alignAndAllocate(CallSite& call) {
  const Operand block = call.pointer(Op::Allocate, {call.argument(2), Operand::null()});
  const Operand hasFailed = call.number(Op::Equal, {block, Operand::null()});
  const Operand error =
      call.number(Op::Unknown, {hasFailed, call.number(Op::Multiply, {hasFailed, constant(4095)})});
  call.storeUnlessNull(call.argument(0), block);
  call.yield(Op::Copy, {error});
}

/// With MSG_TRUNC the result is the length of the whole datagram.
void receive(CallSite& call) {
  call.overwrite(1, call.argument(2));
  call.yield(Op::Unknown,
             {constant(-1), call.argument(3).smallConstant() == 0 ? call.argument(2) : Operand()});
}

using Reach = LibraryModel::Reach;

struct Entry {
  std::string_view names;
  /// A letter for each parameter: an (i)nteger, a (f)loating-point number, a (p)ointer to plain data or to a
  /// pointer, a (s)tream, or (a)nything. A dot stands for any further ones.
  std::string_view signature;
  void (*expand)(CallSite&);
  Reach reach = Reach::Arguments;
};

/// tickbound's own names, and the compiler's.
constexpr std::array freeEntries{
    Entry{"tick", "i", [](CallSite& call) { call.emit(Op::Tick, {call.argument(0)}, 0, "ticks"); }},
    Entry{"assume tickbound_assume __tickbound_assume __VERIFIER_assume __builtin_assume assume_abort_if_not",
          "a", [](CallSite& call) { call.emit(Op::Assume, {call.argument(0)}); }},
    Entry{"assert __VERIFIER_assert", "a", [](CallSite& call) { call.emit(Op::Assert, {call.argument(0)}); }},
    Entry{"__assert_fail __assert_func __assert __assert_rtn __VERIFIER_error reach_error", ".",
          [](CallSite& call) { call.emit(Op::Assert, {constant(0)}); }},
    Entry{"nondet", ".", writeArguments<0>},
    Entry{"__tickbound_loop_bound __builtin_va_start __builtin_va_end __builtin_va_copy __builtin_prefetch "
          "__tickbound_assert __tickbound_cost __VERIFIER_print_hull",
          ".", nothing},
    Entry{"__VERIFIER_nondet_bool __VERIFIER_nondet__Bool", ".", anyBetween<0, 1>},
    Entry{"__VERIFIER_nondet_char", ".", anyBetween<-128, 127>},
    Entry{"__VERIFIER_nondet_uchar", ".", anyBetween<0, 255>},
    Entry{"__VERIFIER_nondet_short", ".", anyBetween<-32768, 32767>},
    Entry{"__VERIFIER_nondet_ushort", ".", anyBetween<0, 65535>},
    Entry{"__builtin_expect __builtin_expect_with_probability __builtin_assume_aligned", ".", passOn},
    Entry{"__builtin_unreachable __builtin_trap __builtin_longjmp", ".", halt},
    Entry{errnoLocators, "", [](CallSite& call) { call.yield(Op::Private, {}); }},
    Entry{"alloca __builtin_alloca __builtin_alloca_uninitialized __builtin_alloca_with_align "
          "__builtin_alloca_with_align_uninitialized",
          "i.",
          [](CallSite& call) {
            call.emit(Op::GrowStack, {call.argument(0)});
            call.yield(Op::Fresh, {});
          }},
    Entry{"__builtin_ffs", ".", [](CallSite& call) { call.yield(Op::Unknown, {constant(0), constant(32)}); }},
    Entry{"__builtin_ffsl __builtin_ffsll", ".",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(0), constant(64)}); }},
    Entry{"__builtin_ctz __builtin_ctzl __builtin_ctzll", "i",
          [](CallSite& call) { call.yield(Op::LowestBit, {call.argument(0), call.widthOf(0)}); }},
    Entry{"__builtin_popcount __builtin_popcountl __builtin_popcountll", "i",
          [](CallSite& call) { call.yield(Op::SetBits, {call.argument(0), call.widthOf(0)}); }},
    Entry{"__builtin_clz __builtin_clzl __builtin_clzll", "i",
          [](CallSite& call) {
            call.yield(Op::Subtract,
                       {call.widthOf(0), call.number(Op::SetBits, {call.argument(0), call.widthOf(0)})});
          }},
};

/// Of ISO C, those that keep no state. A freestanding program that declares one means it.
constexpr std::array statelessEntries{
    Entry{"abort", "", halt},
    Entry{"longjmp _longjmp siglongjmp", "ai", halt},
    Entry{"memcmp strncmp", "ppi", nothing},
    Entry{"strcmp", "pp", nothing},
    Entry{"iscntrl", "i", nothing},
    Entry{"memcpy memmove", "ppi", copyMemory},
    Entry{"memset", "pii",
          [](CallSite& call) {
            call.emit(Op::Overwrite, {call.argument(0), call.argument(2), call.argument(1)});
            passOn(call);
          }},
    Entry{"strlen", "p",
          [](CallSite& call) { call.yield(Op::Copy, {call.number(Op::StringLength, {call.argument(0)})}); }},
    Entry{"strnlen", "pi", [](CallSite& call) { call.yield(Op::Copy, {lengthUpTo(call)}); }},
    Entry{"strspn strcspn", "pp",
          [](CallSite& call) {
            const Operand span =
                call.number(Op::Unknown, {constant(0), call.number(Op::StringLength, {call.argument(0)})});
            call.consume(span);
            call.yield(Op::Copy, {span});
          }},
    Entry{"strchr strrchr", "pi",
          [](CallSite& call) { // only a search for the terminator finds it
            const Operand length = call.number(Op::StringLength, {call.argument(0)});
            const Operand isZero = call.number(
                Op::Equal, {call.number(Op::And, {call.argument(1), constant(255)}), constant(0)});
            call.yield(Op::Search, {call.argument(0), call.number(Op::Add, {length, isZero})});
          }},
    Entry{"strpbrk", "pp",
          [](CallSite& call) {
            call.yield(Op::Search, {call.argument(0), call.number(Op::StringLength, {call.argument(0)})});
          }},
    Entry{"strstr", "pp",
          [](CallSite& call) {
            const Operand spare =
                call.number(Op::Subtract, {call.number(Op::StringLength, {call.argument(0)}),
                                           call.number(Op::StringLength, {call.argument(1)})});
            call.yield(Op::Search, {call.argument(0), call.number(Op::Add, {spare, constant(1)})});
          }},
    Entry{"memchr", "pii",
          [](CallSite& call) { call.yield(Op::Search, {call.argument(0), call.argument(2)}); }},
    Entry{"strcpy", "pp",
          [](CallSite& call) {
            copyString(call, call.argument(0), call.argument(1));
            passOn(call);
          }},
    Entry{"strcat", "pp",
          [](CallSite& call) {
            const Operand length = call.number(Op::StringLength, {call.argument(0)});
            copyString(call, call.pointer(Op::Advance, {call.argument(0), length}, 1), call.argument(1));
            passOn(call);
          }},
    Entry{"strncpy", "ppi",
          [](CallSite& call) {
            call.overwrite(0, call.argument(2));
            passOn(call);
          }},
    Entry{"strncat", "ppi",
          [](CallSite& call) {
            call.overwrite(0);
            passOn(call);
          }},
    Entry{"isalnum isalpha isblank isdigit isgraph islower isprint ispunct isspace isupper isxdigit tolower "
          "toupper",
          "i", [](CallSite& call) { call.yield(Op::ZeroIfZero, {call.argument(0)}); }},
    Entry{"abs labs llabs", "i", absolute},
};

/// The rest of ISO C.
constexpr std::array hostedEntries{
    Entry{"exit _Exit quick_exit", "i", halt},
    Entry{"srand", "i", nothing},
    Entry{"rand", "", [](CallSite& call) { call.yield(Op::Unknown, {constant(0), {}}); }},
    Entry{"clock", "", nothing, Reach::Globals},
    Entry{"difftime", "ii", nothing},
    Entry{"strcoll rename", "pp", nothing, Reach::Globals},
    Entry{"atoi atol atoll atof remove", "p", nothing, Reach::Globals},
    Entry{"sin cos tan asin acos atan sinh cosh tanh exp exp2 log log2 log10 sqrt cbrt ceil floor round "
          "trunc fabs "
          "sinf cosf tanf expf logf sqrtf ceilf floorf roundf fabsf",
          "f", nothing, Reach::Globals},
    Entry{"atan2 pow hypot fmod fmin fmax ldexp atan2f powf fmodf", "fa", nothing, Reach::Globals},
    Entry{"frexp modf", "fp", writeArguments<1>, Reach::Globals},
    // `putenv` makes the program's own memory a part of the environment.
    Entry{"getenv", "p", nothing},
    Entry{"strerror", "i", [](CallSite& call) { call.yield(Op::Private, {}); }, Reach::Globals},
    Entry{"localeconv", "", [](CallSite& call) { call.yield(Op::Private, {}); }, Reach::Globals},
    Entry{"malloc", "i", [](CallSite& call) { allocate(call, call.argument(0)); }, Reach::Globals},
    Entry{"aligned_alloc", "ii", [](CallSite& call) { allocate(call, call.argument(1)); }, Reach::Globals},
    Entry{"calloc", "ii", [](CallSite& call) { allocate(call, call.product(0, 1)); }, Reach::Globals},
    Entry{"realloc", "pi",
          [](CallSite& call) { call.yield(Op::Allocate, {call.argument(1), call.argument(0)}); },
          Reach::Globals},
    Entry{"free", "p", [](CallSite& call) { call.emit(Op::Release, {call.argument(0)}); }, Reach::Globals},
    Entry{"strdup", "p",
          [](CallSite& call) { duplicate(call, call.number(Op::StringLength, {call.argument(0)})); },
          Reach::Globals},
    Entry{"strndup", "pi", [](CallSite& call) { duplicate(call, lengthUpTo(call)); }, Reach::Globals},
    Entry{"strtol strtoul strtoll strtoull strtod strtof", "pp.", parseNumber, Reach::Globals},
    Entry{"time", "p", [](CallSite& call) { call.overwrite(0); }, Reach::Globals},
    Entry{"strftime", "pipa", [](CallSite& call) { call.overwrite(0); }, Reach::Globals},
    Entry{"sprintf", "pp.",
          [](CallSite& call) {
            call.overwrite(0);
            print<1>(call);
          },
          Reach::Globals},
    Entry{"snprintf", "pip.",
          [](CallSite& call) {
            call.overwrite(0, call.argument(1));
            print<2>(call);
          },
          Reach::Globals},
    Entry{"vsprintf", "ppa",
          [](CallSite& call) {
            call.overwrite(0);
            printList<1>(call);
          },
          Reach::Globals},
    Entry{"vsnprintf", "pipa",
          [](CallSite& call) {
            call.overwrite(0, call.argument(1));
            printList<2>(call);
          },
          Reach::Globals},
    Entry{"sscanf", "pp.", scanString, Reach::Globals},
    Entry{"scanf", "p.", scan<0>, Reach::Files},
    Entry{"fscanf", "sp.", scan<1>, Reach::Files},
    Entry{"printf", "p.", print<0>, Reach::Files},
    Entry{"fprintf", "sp.", print<1>, Reach::Files},
    Entry{"vprintf", "pa", printList<0>, Reach::Files},
    Entry{"vfprintf", "spa", printList<1>, Reach::Files},
    Entry{"puts perror", "p", nothing, Reach::Files},
    Entry{"putchar", "i", nothing, Reach::Files},
    Entry{"fputs", "ps", nothing, Reach::Files},
    Entry{"putc fputc ungetc", "is", nothing, Reach::Files},
    Entry{"fflush fclose ftell rewind feof ferror clearerr", "s", nothing, Reach::Files},
    Entry{"fseek", "sii", nothing, Reach::Files},
    Entry{"fopen", "pp", [](CallSite& call) { call.yield(Op::Private, {}); }, Reach::Files},
    Entry{"tmpfile", "", [](CallSite& call) { call.yield(Op::Private, {}); }, Reach::Files},
    Entry{"getchar", "", anyByteOrEnd, Reach::Files},
    Entry{"getc fgetc", "s", anyByteOrEnd, Reach::Files},
    Entry{"fgets", "pis",
          [](CallSite& call) {
            call.overwrite(0, call.argument(1));
            call.yield(Op::Search, {call.argument(0), constant(1)});
          },
          Reach::Files},
    Entry{"fread", "piis",
          [](CallSite& call) {
            call.overwrite(0, call.product(1, 2));
            call.yield(Op::Unknown, {constant(0), call.argument(2)});
          },
          Reach::Files},
    Entry{"fwrite", "piis", [](CallSite& call) { call.yield(Op::Unknown, {constant(0), call.argument(2)}); },
          Reach::Files},
};

/// Their names are not reserved, so only a system header makes them the library's.
constexpr std::array posixEntries{
    Entry{"_exit", "i", halt},
    Entry{"htons htonl ntohs ntohl", "i", nothing},
    Entry{"strcasecmp strncasecmp", "pp.", nothing},
    Entry{"sleep usleep", "i", nothing, Reach::Globals},
    Entry{"open unlink", "p.", nothing, Reach::Files},
    Entry{"close lseek lseek64", "i.", nothing, Reach::Files},
    Entry{
        "bzero", "pi",
        [](CallSite& call) { call.emit(Op::Overwrite, {call.argument(0), call.argument(1), constant(0)}); }},
    Entry{"read pread", "ipi.",
          [](CallSite& call) {
            call.overwrite(1, call.argument(2));
            call.yield(Op::Unknown, {constant(-1), call.argument(2)});
          },
          Reach::Files},
    Entry{"recv", "ipii", receive, Reach::Files},
    Entry{"write pwrite send", "ipi.",
          [](CallSite& call) { call.yield(Op::Unknown, {constant(-1), call.argument(2)}); }, Reach::Files},
    Entry{"posix_memalign", "pii", alignAndAllocate, Reach::Globals},
    Entry{"memalign", "ii", [](CallSite& call) { allocate(call, call.argument(1)); }, Reach::Globals},
    Entry{"valloc", "i", [](CallSite& call) { allocate(call, call.argument(0)); }, Reach::Globals},
    Entry{"reallocarray", "pii",
          [](CallSite& call) { call.yield(Op::Allocate, {call.product(1, 2), call.argument(0)}); },
          Reach::Globals},
};

bool fits(const code::Module& module, const code::Type& type, char letter) {
  using Shape = code::Type::Shape;
  switch (letter) {
  case 'i': return type.scalar.isNumber();
  case 'f': return type.shape == Shape::Plain && !type.scalar.isNumber();
  case 'p':
    return type.shape == Shape::Pointer && (module.types[type.element].shape == Shape::Plain ||
                                            module.types[type.element].shape == Shape::Pointer);
  case 's': return isStream(module, type);
  default: return true;
  }
}

bool isDeclaredAs(const code::Module& module, const code::Function& function,
                  std::optional<std::size_t> argumentCount, std::string_view signature) {
  const bool takesMore = signature.ends_with('.');
  if (takesMore) signature.remove_suffix(1);
  const std::size_t count =
      function.hasPrototype ? function.parameters.size() : argumentCount.value_or(signature.size());
  if (count < signature.size() || (count > signature.size() && !takesMore)) return false;
  for (std::size_t index = 0; function.hasPrototype && index < signature.size(); ++index)
    if (!fits(module, module.types[function.parameters[index].type], signature[index])) return false;
  return true;
}

/// The compiler's other operations touch only what their arguments point to.
void touchArguments(CallSite& call) {
  exposeArguments<0>(call);
  writeArguments<0>(call);
}

void runAnything(CallSite& call) {
  call.runUnknownCode("unmodelled", "this built-in function is not modelled");
}

/// From Clang 19's Builtins.td: the families that neither call, jump nor touch other memory than their
/// arguments'.
bool touchesOnlyArguments(std::string_view name) {
  for (const std::string_view prefix : {"__sync_", "__atomic_", "__c11_atomic_"})
    if (name.starts_with(prefix)) return true;
  constexpr std::array families{"ia32_",
                                "arm_",
                                "neon_",
                                "sve_",
                                "riscv_",
                                "rvv_",
                                "avr_",
                                "altivec_",
                                "vsx_",
                                "wasm_",
                                "msa_",
                                "elementwise_",
                                "reduce_",
                                "nontemporal_",
                                "cpu_",
                                "ms_va_",
                                "c23_va_",
                                "addc",
                                "subc",
                                "memcpy_inline",
                                "memset_inline",
                                "readcyclecounter",
                                "readsteadycounter",
                                "return_address",
                                "frame_address",
                                "extract_return_addr",
                                "thread_pointer",
                                "debugtrap",
                                "__clear_cache",
                                "unpredictable",
                                "flt_rounds",
                                "align_",
                                "is",
                                "fpclassify",
                                "signbit",
                                "setjmp"};
  return name.starts_with(builtinPrefix) &&
         (name.ends_with("_overflow") || std::ranges::any_of(families, [&](std::string_view family) {
            return name.substr(builtinPrefix.size()).starts_with(family);
          }));
}

} // namespace

bool isStream(const code::Module& module, const code::Type& type) {
  if (type.shape != code::Type::Shape::Pointer) return false;
  const std::string& name = module.types[type.element].name;
  return name.ends_with("FILE") || name == "struct __file";
}

std::optional<LibraryModel> modelOf(const code::Module& module, const code::Function& function,
                                    std::optional<std::size_t> argumentCount) {
  const auto find = [&](const auto& entries, std::string_view name,
                        bool isFree) -> std::optional<LibraryModel> {
    for (const Entry& entry : entries)
      if (isAmongWords(name, entry.names) && isDeclaredAs(module, function, argumentCount, entry.signature))
        return LibraryModel{entry.expand, entry.reach, isFree};
    return std::nullopt;
  };
  std::string_view name = function.name;
  if (auto model = find(freeEntries, name, true)) return model;
  if (name.starts_with("__VERIFIER_nondet_")) return LibraryModel{writeArguments<0>, Reach::Arguments, true};
  const bool isBuiltin = name.starts_with(builtinPrefix);
  if (isBuiltin) name.remove_prefix(builtinPrefix.size());
  const bool isOfSystem = function.isOfSystem || isBuiltin;
  // A label of the program's own gives the name to another function.
  if (!isOfSystem && function.symbol != function.name) return std::nullopt;
  if (auto model = find(statelessEntries, name, false)) return model;
  if (isOfSystem || !module.units[function.unit].isFreestanding)
    if (auto model = find(hostedEntries, name, false)) return model;
  if (auto model = isOfSystem ? find(posixEntries, name, false) : std::nullopt) return model;
  if (!isBuiltin && !function.isIntrinsic) return std::nullopt;
  if (function.writesNothing || touchesOnlyArguments(function.name))
    return LibraryModel{touchArguments, Reach::Arguments, true};
  // Any other `__builtin_f` that stands for the library's `f` is a function with no body.
  return function.isIntrinsic ? std::optional(LibraryModel{runAnything, Reach::Arguments, true})
                              : std::nullopt;
}

std::optional<LibraryModel> allocatorModel(std::string_view name) {
  const auto* entry = std::ranges::find(hostedEntries, name, &Entry::names);
  return entry != hostedEntries.end() ? std::optional(LibraryModel{entry->expand}) : std::nullopt;
}

bool allocatesForCaller(const code::Function& function) {
  return function.isOfSystem &&
         isAmongWords(function.name,
                      "getline getdelim asprintf vasprintf wcsdup pvalloc reallocf realpath getcwd "
                      "canonicalize_file_name get_current_dir_name tempnam scandir open_memstream "
                      "open_wmemstream backtrace_symbols getaddrinfo getifaddrs glob wordexp regcomp "
                      "tsearch vscanf vfscanf vsscanf");
}

} // namespace tickbound::models
