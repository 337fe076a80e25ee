#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>

namespace tickbound::inline support {

/// An array in one allocation, which its copies share. It is filled before it is first copied.
template <class Element>
class SharedArray {
public:
  SharedArray() = default;
  explicit SharedArray(std::size_t capacity)
      : header_(new(::operator new(bytesFor(capacity))) Header{.capacity = capacity}) {}
  SharedArray(const SharedArray& other) : header_(other.header_) {
    if (header_ != nullptr) ++header_->owners;
  }
  SharedArray(SharedArray&& other) noexcept : header_(std::exchange(other.header_, nullptr)) {}
  SharedArray& operator=(const SharedArray& other) {
    if (this != &other) *this = SharedArray(other);
    return *this;
  }
  SharedArray& operator=(SharedArray&& other) noexcept {
    std::swap(header_, other.header_);
    return *this;
  }
  ~SharedArray() {
    if (header_ != nullptr && --header_->owners == 0) release();
  }

  [[nodiscard]] std::span<const Element> elements() const {
    return header_ == nullptr ? std::span<const Element>() : std::span<const Element>(data(), header_->size);
  }
  [[nodiscard]] bool isSharedWith(const SharedArray& other) const { return header_ == other.header_; }
  /// There must be room.
  template <class... Parts>
  void append(Parts&&... parts) {
    new (data() + header_->size) Element{std::forward<Parts>(parts)...};
    ++header_->size;
  }

private:
  struct Header {
    std::uint32_t owners = 1;
    std::uint32_t size = 0;
    /// The allocator frees a block faster if it is told the size.
    std::size_t capacity;
  };
  static_assert(alignof(Element) <= alignof(Header));

  static std::size_t bytesFor(std::size_t capacity) { return sizeof(Header) + (capacity * sizeof(Element)); }
  [[nodiscard]] Element* data() const { return reinterpret_cast<Element*>(header_ + 1); }
  [[gnu::noinline]] void release() {
    std::destroy_n(data(), header_->size);
    ::operator delete(header_, bytesFor(header_->capacity));
  }

  Header* header_ = nullptr;
};

} // namespace tickbound::inline support
