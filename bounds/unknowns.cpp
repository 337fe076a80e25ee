#include "bounds/unknowns.h"

#include <algorithm>
#include <filesystem>

namespace tickbound::bounds {
namespace {

std::string asId(std::string_view text) {
  std::string id;
  for (const char character : text) {
    if (std::isalnum(static_cast<unsigned char>(character)) != 0)
      id += character;
    else if (!id.ends_with('_'))
      id += '_';
  }
  if (id.ends_with('_')) id.pop_back();
  return id;
}

} // namespace

Unknown namedUnknown(const char* kind, const std::string& function, const std::string& subject,
                     SourcePlace place) {
  const std::string source = function + "(" + subject + ")";
  return {std::move(place), kind, source, asId(source)};
}

std::string shortPlace(const SourcePlace& place) {
  return std::filesystem::path(place.file).filename().string() + ":" + std::to_string(place.line);
}

Unknown unknownTurns(const Procedure& procedure, LoopId loop) {
  const SourcePlace& place = procedure.loops[loop].place;
  return {place, "turns", "turns(" + shortPlace(place) + ")",
          asId("turns " + procedure.name + " " + std::to_string(loop + 1))};
}

Unknown unknownActivations(const Procedure& procedure) {
  return namedUnknown("activations", "activations", procedure.name, procedure.place);
}

Unknown unknownCallee(const Procedure& procedure) {
  return namedUnknown("callee", "cost", procedure.name, procedure.place);
}

UnknownCalls::UnknownCalls(const Procedure& procedure)
    : procedure_(procedure), entering_(edgesEntering(procedure)) {
  for (const Edge& edge : procedure.edges) {
    if (const auto* call = std::get_if<action::CallMade>(&edge.action)) {
      unsigned& first = firstLines_.emplace(call->callee, edge.line).first->second;
      first = std::min(first, edge.line);
      calleesByLine_[edge.line].insert(call->callee);
    }
  }
}

Unknown UnknownCalls::callsOf(const std::string& callee) const {
  return namedUnknown("call", "cost", callee.substr(callee.starts_with('*') ? 1 : 0),
                      {procedure_.place.file, firstLines_.at(callee)});
}

Unknown UnknownCalls::codeAt(const SourcePlace& place) const {
  Unknown unknown = namedUnknown("call", "cost", shortPlace(place), place);
  unknown.id = asId("cost in " + procedure_.name);
  return unknown;
}

Unknown UnknownCalls::at(unsigned line) const {
  const auto callees = calleesByLine_.find(line);
  return callees != calleesByLine_.end() && callees->second.size() == 1
             ? callsOf(*callees->second.begin())
             : codeAt({procedure_.place.file, line});
}

std::optional<Unknown> UnknownCalls::on(const Edge& edge) const {
  const Remark& obstacle = *std::get<action::UnknownCost>(edge.action).obstacle;
  if (obstacle.kind == "dynamic-frame") return std::nullopt;
  for (const Edge* at = &edge; entering_[at->from].size() == 1;) {
    at = &procedure_.edges[entering_[at->from].front()];
    if (const auto* call = std::get_if<action::CallMade>(&at->action);
        call != nullptr && call->callee.starts_with('*'))
      return callsOf(call->callee);
    // Only the metric's tick for a call through a pointer lies between the two.
    if (!std::holds_alternative<action::Tick>(at->action)) break;
  }
  return codeAt(obstacle.place);
}

} // namespace tickbound::bounds
