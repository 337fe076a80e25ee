#include "measure/probes.h"

#include "analyzer/support/text.h"

#include <array>

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

namespace tickbound::measure {
namespace {

/// Functions of one type and one cost. Their parameters are a, b, c and d, and their result is r.
struct Row {
  std::string_view names, result, parameters;
  /// The bytes that are known before the call, which may change them, and those known after it.
  std::string_view before, after = "0";
};

constexpr std::string_view copies = "void* a, const void* b, tickbound_size c";
constexpr std::string_view strings = "const char* a, const char* b";
constexpr std::string_view stringsAndCount = "const char* a, const char* b, tickbound_size c";
constexpr std::string_view found = "(r ? r - a + 1 : tickbound_bytes(a, -1))";

// Written from docs/work.md and not from the analyser's table, which it checks.
constexpr std::array rows{
    Row{"memcpy memmove mempcpy strncpy stpncpy", "void*", copies, "c"},
    Row{"memset", "void*", "void* a, int b, tickbound_size c", "c"},
    Row{"memcmp bcmp", "int", "const void* a, const void* b, tickbound_size c",
        "tickbound_compared(a, b, c, 0)"},
    Row{"strncmp strncasecmp", "int", stringsAndCount, "tickbound_compared(a, b, c, 1)"},
    Row{"strcmp strcasecmp", "int", strings, "tickbound_compared(a, b, -1, 1)"},
    Row{"strlen", "tickbound_size", "const char* a", "0", "r + 1"},
    Row{"strnlen", "tickbound_size", "const char* a, tickbound_size b", "tickbound_bytes(a, b)"},
    Row{"strdup getenv", "char*", "const char* a", "tickbound_bytes(a, -1)"},
    Row{"strndup", "char*", "const char* a, tickbound_size b", "tickbound_bytes(a, b)"},
    Row{"puts", "int", "const char* a", "tickbound_bytes(a, -1)"},
    Row{"fputs", "int", "const char* a, void* b", "tickbound_bytes(a, -1)"},
    Row{"strrchr", "char*", "const char* a, int b", "tickbound_bytes(a, -1)"},
    Row{"strcpy stpcpy", "char*", strings, "tickbound_bytes(b, -1)"},
    Row{"strcat", "char*", strings, "tickbound_bytes(a, -1) + tickbound_bytes(b, -1)"},
    Row{"strncat", "char*", stringsAndCount, "tickbound_bytes(a, -1) + tickbound_bytes(b, c)"},
    Row{"strchr", "char*", "const char* a, int b", "0", found},
    Row{"strpbrk strstr", "char*", strings, "tickbound_bytes(b, -1)", found},
    Row{"strspn strcspn", "tickbound_size", strings, "tickbound_bytes(b, -1)", "r + 1"},
    Row{"memchr", "void*", "const void* a, int b, tickbound_size c", "0",
        "(r ? (tickbound_size)((char*)r - (const char*)a) : c) + 1"},
    Row{"calloc", "void*", "tickbound_size a, tickbound_size b", "0", "(r ? a * b : 0)"},
    Row{"fread fwrite", "tickbound_size", "const void* a, tickbound_size b, tickbound_size c, void* d", "0",
        "r * b"},
    Row{"read write", "long", "int a, const void* b, tickbound_size c", "0", "(r > 0 ? r : 0)"},
};

} // namespace

std::string libraryProbes() {
  std::string text;
  for (const Row& row : rows) {
    const auto commas = static_cast<std::size_t>(std::ranges::count(row.parameters, ','));
    for (const llvm::StringRef name : llvm::split(row.names, ' '))
      text += fmt::format("extern {1} tickbound_real_{0}({2}) __asm__(\"{0}\");\n"
                          "static __inline__ {1} tickbound_{0}({2}) {{ const tickbound_word before = {4}; "
                          "{1} r = tickbound_real_{0}({3}); tickbound_tick(before + {5}); return r; }}\n",
                          name.str(), row.result, row.parameters,
                          std::string_view("a, b, c, d").substr(0, (3 * commas) + 1), row.before, row.after);
  }
  return text;
}

bool redirectLibraryCall(const Workpiece& file, const clang::CallExpr& call) {
  const clang::FunctionDecl& callee = *call.getDirectCallee();
  llvm::StringRef name = callee.getName();
  name.consume_front("__builtin_");
  // The compiler folds `strlen("ab")`, and the analysis may too.
  if (call.isEvaluatable(file.context) ||
      !llvm::isa<clang::DeclRefExpr>(call.getCallee()->IgnoreParenImpCasts()) ||
      std::ranges::none_of(rows, [&](const Row& row) { return isAmongWords(name, row.names); }))
    return false;
  file.rewriter.ReplaceText(call.getCallee()->IgnoreParenImpCasts()->getExprLoc(), callee.getName().size(),
                            "tickbound_" + name.str());
  return true;
}

} // namespace tickbound::measure
