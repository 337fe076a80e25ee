#include "driver/files.h"

#include "analyzer/support/input_error.h"
#include "driver/descriptor.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>

#include <fcntl.h>
#include <sys/stat.h>

namespace tickbound::driver {
namespace {

namespace fs = std::filesystem;

/// A report of 100,000 functions is smaller. A device may never end.
constexpr std::size_t largestFile = std::size_t{512} << 20U;

[[noreturn]] void fail(const std::string& verb, const std::string& path, int reason = errno) {
  throw InputError("cannot " + verb + " " + path + ": " + std::generic_category().message(reason));
}

/// A device or a pipe, which can be written to but not replaced.
bool isSpecial(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

/// Follows links, so that a link stays one.
fs::path destination(const std::string& path) {
  std::error_code error;
  fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) fail("write", path, error.value());
  return resolved;
}

mode_t modeFor(const fs::path& path) {
  struct stat old{};
  if (stat(path.c_str(), &old) == 0) return old.st_mode & ACCESSPERMS;
  const mode_t mask = umask(0);
  umask(mask);
  return DEFFILEMODE & ~mask;
}

} // namespace

std::string readFile(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY));
  if (!file.isOpen()) fail("read", path);
  std::string content;
  if (struct stat status{}; fstat(file.number(), &status) == 0)
    content.reserve(std::min(static_cast<std::size_t>(status.st_size), largestFile));
  for (ssize_t count = 1; count != 0;) {
    count = readSome(file.number(), content);
    if (count < 0) fail("read", path);
    if (content.size() > largestFile) throw InputError("cannot read " + path + ": it is larger than 512 MiB");
  }
  return content;
}

ssize_t readSome(int descriptor, std::string& into) {
  std::array<char, 65536> buffer;
  const ssize_t count = TEMP_FAILURE_RETRY(read(descriptor, buffer.data(), buffer.size()));
  if (count > 0) into.append(buffer.data(), static_cast<std::size_t>(count));
  return count;
}

void checkWritable(const std::string& path) {
  if (path.empty()) throw InputError("-o needs a file name");
  if (isSpecial(path)) return;
  const fs::path target = destination(path);
  std::error_code ignored;
  if (fs::is_directory(target, ignored)) fail("write", path, EISDIR);
  if (access(target.parent_path().c_str(), W_OK) != 0) fail("write", path);
}

void replaceFile(const std::string& path, std::string_view content, Durability durability) {
  if (isSpecial(path)) {
    const Descriptor file(open(path.c_str(), O_WRONLY));
    if (!file.isOpen() || !writeAll(file.number(), content)) fail("write", path);
    return;
  }
  const fs::path target = destination(path);
  std::string temporary = target.parent_path() / ".tickbound-XXXXXX";
  const Descriptor file(mkstemp(temporary.data()));
  if (!file.isOpen()) fail("write", path);
  // Some file systems have no modes; the content matters more.
  fchmod(file.number(), modeFor(target));
  if (!writeAll(file.number(), content) || (durability == Durability::Firm && fsync(file.number()) != 0) ||
      rename(temporary.c_str(), target.c_str()) != 0) {
    const int reason = errno;
    unlink(temporary.c_str());
    fail("write", path, reason);
  }
}

void writeStandardOutput(std::string_view content) {
  if (!writeAll(STDOUT_FILENO, content)) fail("write", "the standard output");
}

bool writeAll(int descriptor, std::string_view content) {
  while (!content.empty()) {
    const ssize_t count = TEMP_FAILURE_RETRY(write(descriptor, content.data(), content.size()));
    if (count < 0) return false;
    content.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

} // namespace tickbound::driver
