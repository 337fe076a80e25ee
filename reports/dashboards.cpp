#include "reports/dashboards.h"

#include "bounds/results/evaluate.h"
#include "reports/json_value.h"
#include "reports/text.h"

#include <fmt/core.h>

namespace tickbound::reports {
namespace {

/// Both services read numbers as doubles.
bool fitsDouble(const Rational& value) { return value.abs() < Rational(2).pow(1023); }

Json jsonNumber(const Rational& value) {
  const Json exact = jsonInteger(value);
  return exact.is_number() ? exact : Json(value.toDouble());
}

/// Bencher refuses a whole report for one long name. A hash keeps apart those that begin alike.
std::string withinBytes(const std::string& name, std::size_t most) {
  if (name.size() <= most) return name;
  // FNV-1a, which unlike std::hash is the same in every build.
  std::uint32_t hash = 0x811c9dc5;
  for (const unsigned char c : name) hash = (hash ^ c) * 0x01000193U;
  const std::string ending = fmt::format("~{:08x}", hash);
  std::size_t kept = most - ending.size();
  while (kept > 0 && (static_cast<unsigned char>(name[kept]) & 0xc0U) == 0x80U) --kept;
  return name.substr(0, kept) + ending;
}

} // namespace

Dashboard::Dashboard(const results::Report& report) : metric_(report.metric) {
  std::map<std::string, int> namesakes;
  for (const results::Function& function : report.functions) ++namesakes[function.name];
  for (const results::Function& function : report.functions) {
    const std::string name = (namesakes[function.name] > 1 ? function.place.file + ":" : "") + function.name;
    const Point point = results::pointFor(function.inputs, report.at);
    const auto worst = results::valueAt(function.worstCase(), Side::Upper, point);
    if (!worst || !fitsDouble(*worst)) {
      omitted_.push_back(name);
      continue;
    }
    auto best = results::valueAt(function.bestCase(), Side::Lower, point);
    // Where no run returns, a best case says nothing.
    if (best && (function.neverReturns || *best > *worst || !fitsDouble(*best))) best.reset();
    figures_.push_back({name, *worst, best,
                        results::worstCaseText(function.worstCase()) +
                            (point.empty() ? "" : " at " + results::toString(point))});
  }
}

std::string Dashboard::toBencher() const {
  constexpr std::size_t longestBenchmark = 1024;
  constexpr std::size_t longestMeasure = 64;
  Json all = Json::object();
  for (const Figure& figure : figures_) {
    Json& measure = all[withinBytes(figure.name, longestBenchmark)][withinBytes(metric_, longestMeasure)];
    measure["value"] = jsonNumber(figure.worst);
    if (figure.best) measure["lower_value"] = jsonNumber(*figure.best);
    measure["upper_value"] = jsonNumber(figure.worst);
  }
  return serialized(all);
}

std::string Dashboard::toGithubBenchmark() const {
  const std::string unit = metric_ == "heap" || metric_ == "stack" ? "bytes of " + metric_ : metric_;
  Json all = Json::array();
  for (const Figure& figure : figures_)
    all.push_back({{"name", figure.name},
                   {"unit", unit},
                   {"value", jsonNumber(figure.worst)},
                   {"extra", figure.explanation}});
  return serialized(all);
}

} // namespace tickbound::reports
