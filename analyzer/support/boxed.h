#pragma once

#include <memory>

namespace tickbound::inline support {

/// A constant value on the heap, which copies share. It keeps a large and rare alternative from widening a
/// variant.
template <class Value>
class Boxed {
public:
  Boxed() : Boxed(Value()) {}
  // NOLINTNEXTLINE(google-explicit-constructor)
  Boxed(Value value) : value_(std::make_shared<const Value>(std::move(value))) {}

  const Value& operator*() const { return *value_; }
  const Value* operator->() const { return value_.get(); }

private:
  std::shared_ptr<const Value> value_;
};

} // namespace tickbound::inline support
