#include "verification/search/memory.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::verification::search {

using code::Bytes;
using code::Type;

Contents::Contents(Value::Kind everywhere) : stretches_{{0, {everywhere}}} {}

Value Contents::read(Bytes offset, Bytes size) const {
  const auto next = stretches_.upper_bound(offset);
  const auto& [start, value] = *std::prev(next);
  if (value.isUniform()) return next == stretches_.end() || offset + size <= next->first ? value : Value();
  return start == offset && next->first == offset + size ? value : Value();
}

void Contents::cutAt(Bytes offset) {
  const auto next = stretches_.upper_bound(offset);
  auto& [start, value] = *std::prev(next);
  if (start == offset) return;
  if (!value.isUniform()) value = {};
  stretches_.emplace_hint(next, offset, value);
}

void Contents::write(Bytes offset, Bytes size, Value value) {
  if (size == 0) return;
  cutAt(offset);
  cutAt(offset + size);
  const auto first = stretches_.find(offset);
  first->second = std::move(value);
  stretches_.erase(std::next(first), stretches_.find(offset + size));
}

void Contents::copy(Bytes offset, Bytes size, const Contents& source, Bytes sourceOffset) {
  // The two may overlap.
  std::vector<std::tuple<Bytes, Bytes, Value>> parts;
  for (Bytes done = 0; done < size;) {
    const auto next = source.stretches_.upper_bound(sourceOffset + done);
    const Bytes end = next == source.stretches_.end() ? size : std::min(size, next->first - sourceOffset);
    const Value value = source.read(sourceOffset + done, end - done);
    // An unset original and its copy could come to differ.
    parts.emplace_back(offset + done, end - done, value.kind == Value::Kind::Unset ? Value() : value);
    done = end;
  }
  for (auto& [start, length, value] : parts) write(start, length, std::move(value));
}

Part partOf(const std::vector<Type>& types, const Block& block, Bytes offset, Bytes size) {
  Part raw{fmt::format("the {} bytes at offset {} of {}", size, offset, block.name), {}};
  if (!block.type) return raw;
  std::string source = block.name;
  std::string selector = ".";
  code::TypeId type = *block.type;
  const auto takeElement = [&] {
    source += fmt::format("[{}]", offset / types[type].size);
    offset %= types[type].size;
  };
  if (block.isPointee && types[type].size == 0) return raw;
  if (block.isPointee && types[type].shape == Type::Shape::Record && offset < types[type].size)
    selector = "->";
  else if (block.isPointee)
    takeElement();
  for (;;) {
    if (types[type].shape == Type::Shape::Array) {
      type = types[type].element;
      if (types[type].size == 0) return raw;
      takeElement();
    } else if (types[type].shape == Type::Shape::Record) {
      const auto field = std::ranges::find_if(types[type].fields, [&](const code::Field& one) {
        return one.offset <= offset && offset + size <= one.offset + types[one.type].size;
      });
      if (field == types[type].fields.end()) return raw;
      if (!field->name.empty()) source += std::exchange(selector, ".") + field->name;
      offset -= field->offset;
      type = field->type;
    } else {
      return offset == 0 && size == types[type].size ? Part{source, type} : raw;
    }
  }
}

} // namespace tickbound::verification::search
