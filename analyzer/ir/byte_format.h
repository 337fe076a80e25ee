#pragma once

#include "analyzer/ir/program.h"

#include <stdexcept>

// Values as bytes, for another process of the same build. A number takes seven bits a byte, lowest first,
// and a list has its length in front. For each record, `withMembers` gives the one order in which its members
// are written and read; its structured binding stops compiling when the record gains a member.
namespace tickbound::encoding {

enum class Meaning : std::uint8_t { Variable, Procedure, Line, Prose };

/// Marks numbers or text, alone or in a container, that a writer may renumber.
template <Meaning meaning, class Value>
struct Marked {
  Value& value;
};

template <Meaning meaning, class Value>
Marked<meaning, Value> as(Value& value) {
  return {value};
}

template <class Record, class... Types>
concept OneOf = (std::same_as<std::remove_const_t<Record>, Types> || ...);

template <class Value>
concept Whole = std::integral<Value> || std::is_enum_v<Value>;

void withMembers(OneOf<Range, std::pair<std::string, SourcePlace>> auto& record, const auto& use) {
  auto& [first, second] = record;
  use(first, second);
}

void withMembers(OneOf<SourcePlace> auto& record, const auto& use) {
  auto& [file, line, column] = record;
  use(file, as<Meaning::Line>(line), column);
}

void withMembers(OneOf<Remark> auto& record, const auto& use) {
  auto& [place, kind, message, help, calls] = record;
  use(place, kind, as<Meaning::Prose>(message), as<Meaning::Prose>(help), calls);
}

/// What a rational starts with. Its text follows, or its two words, or it is this number itself.
constexpr std::uint64_t spelledNumber = 0;
constexpr std::uint64_t wideNumber = 1;
constexpr std::uint64_t firstSmallNumber = 2;

/// `Self` derives from it, and may add overloads of `put`.
template <class Self>
class BasicWriter {
public:
  template <class Value>
  std::string bytesOf(const Value& value) && {
    self().put(value);
    return std::move(bytes_);
  }

  template <class Value>
  void put(const Value& value) {
    if constexpr (Whole<Value>) {
      auto rest = static_cast<std::uint64_t>(value);
      for (; rest >= 0x80; rest >>= 7U) bytes_ += static_cast<char>(rest | 0x80U);
      bytes_ += static_cast<char>(rest);
    } else if constexpr (std::ranges::range<Value>) {
      put(value.size());
      for (const auto& element : value) self().put(element);
    } else {
      withMembers(value, [this](const auto&... members) { (this->self().put(members), ...); });
    }
  }

  template <Meaning meaning, class Value>
  void put(const Marked<meaning, Value>& marked) {
    self().put(marked.value);
  }

  template <class Value>
  void put(const std::optional<Value>& value) {
    put(value.has_value());
    if (value) self().put(*value);
  }

  template <class Value>
  void put(const Boxed<Value>& value) {
    self().put(*value);
  }

  template <class... Kinds>
  void put(const std::variant<Kinds...>& value) {
    put(value.index());
    std::visit([this](const auto& held) { this->self().put(held); }, value);
  }

  void put(const std::string& text) {
    put(text.size());
    bytes_ += text;
  }

  void put(const Rational& number) {
    // Zigzag, so that small negative numbers are short too.
    const auto zigzag = [](long word) {
      return (static_cast<std::uint64_t>(word) << 1U) ^ static_cast<std::uint64_t>(word >> 63);
    };
    if (const std::optional<long> small = number.toLong()) return put(zigzag(*small) + firstSmallNumber);
    const auto words = number.toWords();
    put(words ? wideNumber : spelledNumber);
    if (!words) return put(number.toString());
    for (const long word : *words) put(zigzag(word));
  }

private:
  friend Self;
  BasicWriter() = default;
  Self& self() { return static_cast<Self&>(*this); }

  std::string bytes_;
};

/// `Self` derives from it, and may add overloads of `get`.
template <class Self>
class BasicReader {
public:
  template <class Value>
  Value next() {
    Value value{};
    self().get(value);
    return value;
  }

  template <class Value>
  void get(Value& value) {
    if constexpr (Whole<Value>) {
      std::uint64_t number = 0;
      for (unsigned shift = 0, byte = 0x80; byte >= 0x80 && shift < 64; shift += 7) {
        byte = static_cast<unsigned char>(take(1).front());
        number |= std::uint64_t{byte & 0x7FU} << shift;
      }
      value = static_cast<Value>(number);
    } else if constexpr (requires { typename Value::mapped_type; }) {
      for (auto count = next<std::size_t>(); count > 0; --count)
        value.insert(next<std::pair<typename Value::key_type, typename Value::mapped_type>>());
    } else if constexpr (std::ranges::range<Value>) {
      auto count = next<std::size_t>();
      if constexpr (requires { value.reserve(count); }) value.reserve(std::min(count, rest_.size()));
      for (; count > 0; --count) value.insert(value.end(), next<typename Value::value_type>());
    } else {
      withMembers(value, [this](auto&&... members) { (this->self().get(members), ...); });
    }
  }

  template <Meaning meaning, class Value>
  void get(Marked<meaning, Value>& marked) {
    self().get(marked.value);
  }

  template <class Value>
  void get(std::optional<Value>& value) {
    if (next<bool>()) value = next<Value>();
  }

  template <class Value>
  void get(Boxed<Value>& value) {
    value = next<Value>();
  }

  template <class... Kinds>
  void get(std::variant<Kinds...>& value) {
    const auto wanted = next<std::size_t>();
    std::size_t index = 0;
    ((index++ == wanted ? void(value = next<Kinds>()) : void()), ...);
  }

  void get(std::string& text) { text = take(next<std::size_t>()); }

  void get(Rational& number) {
    const auto wordOf = [](std::uint64_t zigzag) {
      return static_cast<long>((zigzag >> 1U) ^ -(zigzag & 1U));
    };
    std::optional<Rational> read;
    if (const auto first = next<std::uint64_t>(); first >= firstSmallNumber) {
      read = wordOf(first - firstSmallNumber);
    } else if (first == wideNumber) {
      const long high = wordOf(next<std::uint64_t>());
      read = Rational::ofWords({high, wordOf(next<std::uint64_t>())});
    } else {
      read = Rational::parse(next<std::string>());
    }
    if (!read) throw std::logic_error("encoded data holds no number where one is due");
    number = *read;
  }

private:
  friend Self;
  explicit BasicReader(std::string_view bytes) : rest_(bytes) {}
  Self& self() { return static_cast<Self&>(*this); }

  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw std::logic_error("encoded data is cut short");
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  std::string_view rest_;
};

/// For records that hold no terms, and are not renumbered.
struct PlainWriter : BasicWriter<PlainWriter> {
  PlainWriter() = default;
};

struct PlainReader : BasicReader<PlainReader> {
  explicit PlainReader(std::string_view bytes) : BasicReader(bytes) {}
};

} // namespace tickbound::encoding
