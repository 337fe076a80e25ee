#include "analyzer/pointsto/listing.h"
#include "analyzer/ir/code/listing.h"

#include <fmt/format.h>

namespace tickbound::pointsto {
namespace {

std::string nameOf(const Instance& instance, Region region) {
  switch (region.kind()) {
  case Region::Kind::Null: return "null";
  case Region::Kind::Unknown: return region == Region::escaped ? "escaped" : "unknown";
  case Region::Kind::Mixed: return "mixed";
  case Region::Kind::Private: return "private";
  case Region::Kind::Function:
    return region == Region::anyFunction ? "any function" : instance.module->functions[region.index()].name;
  case Region::Kind::Object: return code::nameOf(*instance.module, region.index());
  case Region::Kind::Parameter: return "*" + instance.function->parameters[region.index()].name;
  case Region::Kind::Pointee:
    return fmt::format("*({} at {})", nameOf(instance, region.parent()), region.offset());
  case Region::Kind::Beyond:
    return region == instance.variadicRegion() ? "further arguments"
                                               : "beyond " + nameOf(instance, region.parent());
  case Region::Kind::Block: break;
  }
  return fmt::format("{} of B{}", region.isRepeated() ? "blocks" : "block", region.index());
}

std::string textOf(const Instance& instance, const Target& target) {
  const std::string place = target.isExact() ? std::to_string(target.offset)
                                             : fmt::format("{} + {}k", target.offset, target.stride);
  return nameOf(instance, target.region) + (target.region == Region::null ? "" : " at " + place);
}

std::string textOf(const Instance& instance, const Targets& targets) {
  std::vector<std::string> parts;
  for (const Target& target : targets) parts.push_back(textOf(instance, target));
  return fmt::to_string(fmt::join(parts, ", "));
}

} // namespace

std::string listingOf(const Instance& instance) {
  const ModRefSummary& summary = instance.summary;
  std::string text = instance.function->name + ":\n";
  for (code::RegisterId id = 0; id < instance.targets.size(); ++id)
    if (!instance.targets[id].empty())
      text += fmt::format("  {} -> {}\n", code::nameOf(*instance.function, id),
                          textOf(instance, instance.targets[id]));
  if (!summary.returned.empty()) text += "  returns " + textOf(instance, summary.returned) + "\n";
  for (const auto& [label, all] : {std::pair{"mod", &summary.writes}, {"ref", &summary.relied}})
    for (const auto& [region, ranges] : *all)
      for (const ByteRange& range : ranges)
        text += fmt::format("  {} {}, {} bytes\n", label, textOf(instance, range.at),
                            range.size == 0 ? "any" : std::to_string(range.size));
  if (summary.clobber != Clobber::Nothing)
    text += summary.clobber == Clobber::Everything ? "  mod everything\n"
            : summary.clobber == Clobber::Statics  ? "  mod all but the inputs\n"
                                                   : "  mod all that unknown code can reach\n";
  return text;
}

} // namespace tickbound::pointsto
