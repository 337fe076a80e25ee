#pragma once

#include "analyzer/ir/program.h"

#include <memory>

namespace tickbound::frontend {

/// A YAML value with its aliases resolved. LLVM's parser hands out each node once, and leaves aliases to its
/// user.
struct YamlNode {
  enum class Kind : std::uint8_t { Null, Scalar, List, Mapping };
  using Shared = std::shared_ptr<const YamlNode>;

  Kind kind = Kind::Null;
  SourcePlace place;
  std::string text;
  std::vector<Shared> items;
  /// With those that `<<` merges in.
  std::vector<std::pair<Shared, Shared>> pairs;
};

/// The documents of a text. After a fault, which is added to `errors`, there are none.
std::vector<YamlNode::Shared> parseYaml(const std::string& path, const std::string& text,
                                        std::vector<Remark>& errors);

} // namespace tickbound::frontend
