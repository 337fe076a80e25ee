#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <sys/types.h>

// Those that take a path throw InputError with the file's name and the system's reason.
namespace tickbound::driver {

std::string readFile(const std::string& path);

/// Fails if `replaceFile` is bound to, so that no long run is wasted.
void checkWritable(const std::string& path);

/// Whether to wait for the disk, so that a power cut cannot leave a file half written either.
enum class Durability : std::uint8_t { Firm, Loose };

/// Leaves the file with either all of its new content or its old one.
void replaceFile(const std::string& path, std::string_view content, Durability durability = Durability::Firm);

void writeStandardOutput(std::string_view content);

/// Appends what one `read` gives, and returns its result.
ssize_t readSome(int descriptor, std::string& into);

/// Returns false and leaves the reason in errno if not all could be written.
bool writeAll(int descriptor, std::string_view content);

} // namespace tickbound::driver
