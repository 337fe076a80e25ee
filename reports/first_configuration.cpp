#include "reports/first_configuration.h"

#include "bounds/results/notation.h"
#include "bounds/results/root_causes.h"
#include "reports/terminal.h"

#include <algorithm>
#include <span>

#include <fmt/format.h>

namespace tickbound::reports {
namespace {

constexpr std::size_t mostSuggestions = 10;

/// A class in n that holds the rank; nothing beyond plain exponentials.
std::optional<std::string> classAbove(const GrowthRank& rank) {
  if (rank.isUnbounded || (rank.base > 1 && rank.exponent != std::pair<Rational, Rational>(1, 0)))
    return std::nullopt;
  const auto power = [](const std::string& base, const Rational& exponent) {
    return exponent == 1 ? base : base + "^" + results::exponentText(exponent);
  };
  const auto roundedUp = [](const Rational& value) { return (value * 1000).ceil() / 1000; };
  std::vector<std::string> factors;
  if (rank.power > 0) factors.push_back(power("n", roundedUp(rank.power)));
  if (rank.base > 1) factors.push_back(results::exponentText(roundedUp(rank.base)) + "^n");
  std::string text = fmt::to_string(fmt::join(factors, "*"));
  if (rank.logs > 0)
    text += (text.empty() ? "" : " ") + (rank.logs == 1 ? "log n" : power("(log n)", rank.logs.ceil()));
  return "O(" + (text.empty() ? "1" : text) + ")";
}

/// By name, since a budget governs all functions of one name. Unbounded where it could not be proved.
std::map<std::string, GrowthRank> ranksIn(const results::Report& report) {
  std::map<std::string, GrowthRank> ranks;
  for (const results::Function& function : report.functions) {
    const results::Bound& worst = function.worstCase();
    GrowthRank& rank = ranks[function.name];
    rank = std::max(rank, worst.formula ? worst.rank() : GrowthRank{.isUnbounded = true});
  }
  return ranks;
}

std::string budgetsText(const results::Report& report) {
  const std::map<std::string, GrowthRank> ranks = ranksIn(report);
  std::map<GrowthRank, std::string, std::greater<>> entries;
  std::size_t count = 0;
  for (const auto& [name, rank] : ranks) {
    const std::optional<std::string> growth = classAbove(rank);
    if (!growth) continue;
    const std::string head =
        fmt::format("  - growth: {}\n    metric: {}\n    function:\n", *growth, report.metric);
    entries.try_emplace(rank, head).first->second += "      - " + name + "\n";
    ++count;
  }
  std::string text =
      fmt::format("# {} of {} have a bound for all inputs. Each may grow as it does today, and no faster.\n"
                  "# All inputs count as one n. `tickbound diff` also guards the others.\nbudgets:{}\n",
                  count, counted(ranks.size(), "function"), entries.empty() ? " []" : "");
  for (const auto& entry : entries) text += entry.second;
  return text;
}

std::string suggestionsText(const results::Report& report) {
  const std::vector<results::RootCause> causes = results::rankedCauses(report);
  if (causes.empty()) return {};
  const auto shown = std::span(causes).first(std::min(causes.size(), mostSuggestions));
  std::string text = fmt::format(
      "\n# The commonest causes of no closed bound ({} of {}). tickbound trusts what you state.\n",
      shown.size(), causes.size());
  const auto addLine = [&](const std::string& line) { text += "# " + printable(line) + "\n"; };
  std::map<std::string, std::vector<std::string>> settings;
  for (const results::RootCause& cause : shown) {
    text += "#\n";
    addLine(fmt::format("{}, in `{}`, blocks {}:", results::toString(cause.obstacle.place), cause.function,
                        counted(cause.blocked.size(), "function")));
    addLine("  " + cause.obstacle.message);
    if (!cause.obstacle.help.empty()) addLine("  help: " + cause.obstacle.help);
    if (const auto& remedy = cause.remedy; remedy && !remedy->key.empty())
      settings[remedy->key].push_back(remedy->entry);
  }
  if (!settings.empty()) text += "\n# To state them, fill in the capitals and remove the `#`.\n";
  for (const auto& [key, entries] : settings) {
    addLine(key + ":");
    for (const std::string& entry : entries) addLine("  - " + entry);
  }
  return text;
}

} // namespace

std::string firstConfiguration(const results::Report& report) {
  return fmt::format("# Settings for tickbound, written by `tickbound init`. This command ends with status 1 "
                     "if a budget is broken:\n"
                     "#   tickbound -p BUILD_DIR\n\nmetric: {}\n\n{}{}",
                     report.metric, budgetsText(report), suggestionsText(report));
}

} // namespace tickbound::reports
