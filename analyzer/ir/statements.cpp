#include "analyzer/ir/statements.h"

#include <fnmatch.h>

namespace tickbound::inline ir {

bool matchesGlob(const std::string& pattern, const std::string& name) {
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

Remark stated(SourcePlace place, std::string kind, const std::string& claim, const SourcePlace& source) {
  return {std::move(place),
          std::move(kind),
          claim + ", as " + source.file + ":" + std::to_string(source.line) + " says",
          {},
          {}};
}

} // namespace tickbound::inline ir
