#include "analyzer/lowering/constants.h"
#include "analyzer/support/limits.h"

namespace tickbound::lowering {

using code::Bytes;
using code::Operand;

namespace {

Range hull(const Range& a, const Range& b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }

/// Joins each run to the one before it where `areAlike` says so.
std::vector<Run> merged(const std::vector<Run>& runs,
                        const std::function<bool(const Range&, const Range&)>& areAlike) {
  std::vector<Run> result;
  for (const Run& run : runs) {
    if (result.empty() || !areAlike(result.back().values, run.values))
      result.push_back(run);
    else
      result.back().values = hull(result.back().values, run.values);
  }
  return result;
}

/// The offsets in a constant object at which `size` bytes may be read; none if it is not one, or if they are
/// too many.
std::vector<Bytes> offsetsOf(const pointsto::Instance& instance, const pointsto::Target& at, Bytes size) {
  const code::Object* object = instance.objectOf(at.region);
  if (object == nullptr || !object->isConstant) return {};
  if (at.isExact()) return {at.offset};
  // A flexible array member lies beyond the size of the type.
  const Bytes last =
      object->contents && !object->contents->empty() ? object->contents->rbegin()->first + size : 0;
  const Bytes begin = std::max<Bytes>(at.low, 0);
  const Bytes end = std::min(at.high, std::max(instance.module->types[object->type].size, last));
  std::vector<Bytes> offsets;
  if ((end - begin) / at.stride > limits::reading::mostOffsets) return offsets;
  for (Bytes offset = begin - begin % at.stride + at.offset; offset + size <= end; offset += at.stride)
    if (offset >= begin) offsets.push_back(offset);
  return offsets;
}

} // namespace

Rational wrapped(const Rational& value, const Range& range) {
  const Rational size = range.high - range.low + 1;
  return value - ((value - range.low) / size).floor() * size;
}

std::optional<Rational> initialValue(const code::Module& module, const code::Object& object, Bytes offset,
                                     Bytes size, const code::Scalar& type) {
  if (!object.contents) return std::nullopt;
  auto datum = object.contents->lower_bound(offset + size);
  if (datum == object.contents->begin()) return 0;
  --datum;
  if (datum->first + datum->second.size <= offset) return 0;
  if (datum->first != offset || datum->second.size != size) return std::nullopt;
  const Operand& value = datum->second.value;
  if (const std::optional<Range> range = type.range())
    return value.kind == Operand::Kind::Constant ? std::optional(wrapped(value.constant, *range))
                                                 : std::nullopt;
  if (value.kind == Operand::Kind::Unknown || value.kind == Operand::Kind::Constant) return std::nullopt;
  if (value.kind == Operand::Kind::Null) return 0;
  const bool isWeak = value.kind == Operand::Kind::Object ? module.objects[value.id].isWeak
                                                          : module.functions[value.id].isWeak;
  return isWeak ? std::nullopt : std::optional(1);
}

std::vector<Run> constantRuns(const pointsto::Instance& instance, const pointsto::Targets& address,
                              const code::Access& access) {
  if (access.isBitField) return {};
  std::vector<Run> runs;
  for (const pointsto::Target& at : address) {
    if (at.region == pointsto::Region::null) continue;
    const std::vector<Bytes> offsets = offsetsOf(instance, at, access.size);
    if (offsets.empty()) return {};
    for (const Bytes offset : offsets) {
      const std::optional<Rational> value =
          initialValue(*instance.module, *instance.objectOf(at.region), offset, access.size, access.type);
      if (!value) return {};
      runs.push_back({offset, {*value, *value}});
    }
  }
  if (address.sole() != nullptr) {
    runs = merged(runs, [](const Range& a, const Range& b) { return a.low == b.low; });
    const std::vector<Run> exact = runs;
    if (runs.size() <= limits::reading::mostRuns) return runs;
    // What is left tells where a table that ends with a zero does so.
    runs = merged(runs, [](const Range& a, const Range& b) {
      return (a.low.isZero() && a.high.isZero()) == b.low.isZero();
    });
    if (runs.size() <= 3) return runs;
    // A table of character classes tells where a string ends by its first entry.
    if (access.size <= 4 && exact.back().firstOffset < 256 * access.size)
      return {exact.front(), merged({exact.begin() + 1, exact.end()}, [](const Range&, const Range&) {
                               return true;
                             }).front()};
  }
  return merged(runs, [](const Range&, const Range&) { return true; });
}

std::optional<Range> constantStringLength(const pointsto::Instance& instance,
                                          const pointsto::Targets& address) {
  std::optional<Range> lengths;
  for (const pointsto::Target& at : address) {
    if (at.region == pointsto::Region::null) continue;
    const std::vector<Bytes> starts = offsetsOf(instance, at, 1);
    if (starts.empty()) return std::nullopt;
    Bytes end = starts.front();
    for (const Bytes start : starts) {
      for (end = std::max(end, start);; ++end) {
        const std::optional<Rational> byte = initialValue(*instance.module, *instance.objectOf(at.region),
                                                          end, 1, code::Scalar::integer(8, false));
        if (!byte) return std::nullopt;
        if (byte->isZero()) break;
      }
      const Range length{end - start, end - start};
      lengths = hull(lengths.value_or(length), length);
    }
  }
  return lengths;
}

} // namespace tickbound::lowering
