#pragma once

#include "driver/descriptor.h"

#include <cstdint>
#include <optional>
#include <string>

namespace tickbound::driver {

/// One end of a connection between two processes, which carries whole messages.
class Channel {
public:
  struct Message {
    std::uint32_t kind = 0;
    std::uint32_t subject = 0;
    std::string text;
  };

  /// Throws std::system_error.
  static std::pair<Channel, Channel> connected();

  [[nodiscard]] int descriptor() const { return socket_.number(); }
  /// False if the other end is closed.
  [[nodiscard]] bool send(const Message& message) const;
  /// Waits for more bytes. False once the other end is closed.
  bool receive();
  /// The next message that has arrived in full.
  std::optional<Message> take();

private:
  explicit Channel(int socket) : socket_(socket) {}

  Descriptor socket_;
  std::string received_;
};

} // namespace tickbound::driver
