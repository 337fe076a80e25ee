#include "analyzer/frontend/commands/database.h"

#include "analyzer/frontend/settings/text_file.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>

namespace tickbound::frontend {
namespace {

namespace fs = std::filesystem;

/// Splits a line as a POSIX shell does. Clang's own reader parts words at spaces alone, and takes a backslash
/// between double quotes to escape anything.
Arguments wordsOf(std::string_view line, bool& needsShell) {
  Arguments words;
  bool isInWord = false;
  const auto word = [&]() -> std::string& {
    return std::exchange(isInWord, true) ? words.back() : words.emplace_back();
  };
  char quote = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char character = line[at];
    const char next = at + 1 < line.size() ? line[at + 1] : '\0';
    if (character == '\\' && next != 0 &&
        (quote == 0 || (quote == '"' && llvm::StringRef("$`\"\\\n").contains(next)))) {
      if (line[++at] != '\n') word() += next;
    } else if (quote == 0 ? character == '"' || character == '\'' : character == quote) {
      quote = quote == 0 ? character : '\0';
      word();
    } else if (quote == 0 && llvm::isSpace(character)) {
      isInWord = false;
    } else {
      needsShell |= quote != '\'' && (character == '$' || character == '`');
      word() += character;
    }
  }
  if (quote != 0) throw std::invalid_argument("a quote in its command is not closed");
  return words;
}

/// Gives the flags that mean what a setting of the environment does.
Arguments flagsFor(llvm::StringRef setting) {
  const auto [name, value] = setting.split('=');
  Arguments flags;
  if (name == "CPATH" || name == "C_INCLUDE_PATH")
    for (const llvm::StringRef folder : llvm::split(value, ':'))
      flags.insert(flags.end(), {name == "CPATH" ? "-I" : "-isystem", folder.empty() ? "." : folder.str()});
  return flags;
}

bool isSetting(llvm::StringRef word) {
  const llvm::StringRef name =
      word.take_while([](char character) { return llvm::isAlnum(character) || character == '_'; });
  return !name.empty() && word.drop_front(name.size()).starts_with("=");
}

} // namespace

fs::path identityOf(const fs::path& path) {
  std::error_code ignored;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, ignored), ignored);
  return resolved.empty() ? path : resolved;
}

std::vector<DatabaseEntry> readDatabase(const fs::path& path) {
  const auto text = readText(path.string());
  if (!text) throw std::invalid_argument(text.getError().message());
  // LLVM's reader wants UTF-8, yet a path may be any bytes. Read as Latin-1, each byte is one character.
  const std::string unicode = asUtf8(*text);
  const auto bytesOf = [isLatin = unicode != *text](llvm::StringRef value) {
    std::string bytes;
    for (std::size_t at = 0; at < value.size(); ++at) {
      const bool isPair = isLatin && (value[at] == '\xc2' || value[at] == '\xc3');
      const int high = isPair && value[at++] == '\xc3' ? 0x40 : 0;
      bytes += static_cast<char>(value[at] + high);
    }
    return bytes;
  };
  llvm::Expected<llvm::json::Value> parsed = llvm::json::parse(unicode);
  if (!parsed) throw std::invalid_argument(llvm::toString(parsed.takeError()));
  if (parsed->getAsArray() == nullptr) throw std::invalid_argument("it is not a list");
  std::vector<DatabaseEntry> entries;
  for (const llvm::json::Value& item : *parsed->getAsArray()) {
    const std::string which = "entry " + std::to_string(entries.size() + 1);
    const auto textOf = [&](const llvm::json::Value* value, const char* key) {
      if (value == nullptr || !value->getAsString())
        throw std::invalid_argument(which + " lacks a text for `" + key + "`");
      return bytesOf(value->getAsString().value_or(""));
    };
    const llvm::json::Object* object = item.getAsObject();
    if (object == nullptr) throw std::invalid_argument(which + " is not an object");
    DatabaseEntry& entry = entries.emplace_back();
    entry.directory = identityOf(path.parent_path() / textOf(object->get("directory"), "directory")).string();
    entry.file = textOf(object->get("file"), "file");
    if (const llvm::json::Array* arguments = object->getArray("arguments"))
      for (const llvm::json::Value& argument : *arguments)
        entry.arguments.push_back(textOf(&argument, "arguments"));
    else
      entry.command = textOf(object->get("command"), "command");
  }
  return entries;
}

Invocation invocationOf(const DatabaseEntry& entry) {
  Invocation invocation;
  Arguments words = entry.command.empty() ? entry.arguments : wordsOf(entry.command, invocation.needsShell);
  Arguments environment;
  bool isLaunched = false;
  while (!words.empty()) {
    const std::string first = words.front();
    const std::string name = fs::path(first).stem().string();
    const bool isLauncher = isAmongWords(name, "ccache sccache distcc icecc buildcache env nice ionice time "
                                               "nohup stdbuf exec command xcrun cmake libtool");
    if (isAmongWords(name, "sh bash dash") && words.size() == 3 && words[1] == "-c") {
      words = wordsOf(words[2], invocation.needsShell);
      continue;
    }
    if (isSetting(first))
      llvm::append_range(environment, flagsFor(first));
    else if (!isLauncher && !(isLaunched && first.starts_with('-')))
      break;
    isLaunched = true;
    const bool takesValue = isAmongWords(first, "-u --unset -n -sdk --sdk") && words.size() > 1;
    words.erase(words.begin(), words.begin() + (takesValue ? 2 : 1));
  }
  if (words.empty()) throw std::invalid_argument("its command is empty");
  invocation.needsShell |=
      llvm::any_of(words, [](const std::string& word) { return isAmongWords(word, "&& || ; |"); });
  invocation.compiler = words.front();
  invocation.arguments.assign(words.begin() + 1, words.end());
  llvm::append_range(invocation.arguments, environment);
  return invocation;
}

} // namespace tickbound::frontend
