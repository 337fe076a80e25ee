#pragma once

#include <stdexcept>

namespace tickbound::inline support {

/// A fault in what the user gave us, as opposed to one in the program. Its message is shown as it is.
class InputError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace tickbound::inline support
