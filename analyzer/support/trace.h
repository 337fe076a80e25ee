#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <string_view>

namespace tickbound::inline support {

/// What can be shown of the inside of an analysis.
enum class Topic : std::uint8_t {
  Code,       ///< three-address code
  PointsTo,   ///< points-to facts and mod/ref sets
  Graph,      ///< flow graphs over integers
  Dot,        ///< the same for Graphviz
  Paths,      ///< path expressions
  Summaries,  ///< transition formulas
  Strategies, ///< which strategy gave a result, and which allowance was spent
  Statistics, ///< counts of queries
  SmtLib      ///< each refutation that is certified
};

/// Where the topics that were asked for go. No result depends on it.
struct Trace {
  std::set<Topic> topics;
  std::function<void(Topic, const std::string&)> sink;

  [[nodiscard]] bool shows(Topic topic) const { return topics.contains(topic); }
  void note(Topic topic, const std::string& text) const {
    if (shows(topic)) sink(topic, text);
  }
  /// Says which rung of a ladder of strategies gave the result.
  void strategy(std::string_view ladder, std::string_view name) const {
    if (shows(Topic::Strategies))
      sink(Topic::Strategies, "  " + std::string(ladder) + ": " + std::string(name));
  }
};

} // namespace tickbound::inline support
