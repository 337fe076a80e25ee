#pragma once

#include <memory>

namespace tickbound::inline support {

/// A value that its copies share until one of them is changed. It starts as the default value.
template <class Value>
class CopyOnWrite {
public:
  const Value& operator*() const { return value_ ? *value_ : initial(); }
  const Value* operator->() const { return &**this; }
  [[nodiscard]] bool isSharedWith(const CopyOnWrite& other) const { return value_ == other.value_; }

  /// The reference lasts until the next copy is made.
  Value& edit() {
    if (value_.use_count() != 1) value_ = std::make_shared<Value>(**this);
    return *value_;
  }

private:
  static const Value& initial() {
    static const Value value;
    return value;
  }

  std::shared_ptr<Value> value_;
};

} // namespace tickbound::inline support
