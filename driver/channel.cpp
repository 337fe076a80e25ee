#include "driver/channel.h"

#include "driver/files.h"

#include <array>
#include <cstring>
#include <system_error>

#include <sys/socket.h>

namespace tickbound::driver {
namespace {

struct Header {
  std::uint32_t kind, subject;
  std::uint64_t size;
};

} // namespace

std::pair<Channel, Channel> Channel::connected() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) < 0)
    throw std::system_error(errno, std::generic_category(), "socketpair");
  return {Channel(ends[0]), Channel(ends[1])};
}

bool Channel::send(const Message& message) const {
  const Header header{message.kind, message.subject, message.text.size()};
  std::string bytes(sizeof header, '\0');
  std::memcpy(bytes.data(), &header, sizeof header);
  bytes += message.text;
  for (std::string_view rest = bytes; !rest.empty();) {
    // A pipe would raise SIGPIPE if the other process was killed.
    const ssize_t count = TEMP_FAILURE_RETRY(::send(descriptor(), rest.data(), rest.size(), MSG_NOSIGNAL));
    if (count < 0) return false;
    rest.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

bool Channel::receive() { return readSome(descriptor(), received_) > 0; }

std::optional<Channel::Message> Channel::take() {
  Header header{};
  if (received_.size() < sizeof header) return std::nullopt;
  std::memcpy(&header, received_.data(), sizeof header);
  if (received_.size() < sizeof header + header.size) return std::nullopt;
  Message message{header.kind, header.subject, received_.substr(sizeof header, header.size)};
  received_.erase(0, sizeof header + header.size);
  return message;
}

} // namespace tickbound::driver
