#include "reports/html.h"

#include "reports/json_value.h"
#include "reports/sources.h"

namespace tickbound::reports {
namespace {

/// reports/html/page.html, with its style and scripts filled in by the build.
constexpr std::string_view page =
#include "page.inc"
    ;
constexpr std::string_view dataMarker = "REPORT_DATA";

} // namespace

std::string toHtml(const results::Report& report) {
  std::set<std::string> files;
  for (const results::Function& function : report.functions) files.insert(function.place.file);
  Json data = jsonReport(report);
  Json& texts = data["sources"] = Json::array();
  Sources sources;
  for (const std::string& file : files) texts.push_back(Json::array({file, sources.lines(file)}));

  const std::size_t marker = page.find(dataMarker);
  std::string html(page.substr(0, marker));
  // Without a `<`, no text can end the script element that holds the data.
  for (const char c : serialized(data, -1))
    html += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return html.append(page.substr(marker + dataMarker.size()));
}

} // namespace tickbound::reports
