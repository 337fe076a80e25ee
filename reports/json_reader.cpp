#include "analyzer/support/input_error.h"
#include "bounds/results/explanation.h"
#include "bounds/results/headline.h"
#include "bounds/results/report.h"
#include "reports/json.h"
#include "reports/json_value.h"

namespace tickbound::reports {
namespace {

/// A value and the way to it, so that a complaint can name the field.
class Field {
public:
  Field(const Json& value, std::string path) : value_(&value), path_(std::move(path)) {}

  [[noreturn]] void fail(const std::string& problem) const {
    throw InputError("the report is damaged: `" + path_ + "` " + problem);
  }

  [[nodiscard]] bool has(const std::string& key) const {
    return value_->contains(key) && !value_->at(key).is_null();
  }

  Field operator[](const std::string& key) const {
    if (!value_->contains(key)) fail("has no `" + key + "`");
    return {value_->at(key), path_ + "." + key};
  }

  [[nodiscard]] bool isNull() const { return value_->is_null(); }

  [[nodiscard]] std::string text() const {
    if (!value_->is_string()) fail("is not a string");
    return value_->get<std::string>();
  }

  [[nodiscard]] std::string textOr(const std::string& key, const std::string& fallback) const {
    return has(key) ? (*this)[key].text() : fallback;
  }

  [[nodiscard]] bool truth() const {
    if (!value_->is_boolean()) fail("is neither true nor false");
    return value_->get<bool>();
  }

  [[nodiscard]] unsigned count() const {
    if (!value_->is_number_unsigned()) fail("is not a whole number");
    return value_->get<unsigned>();
  }

  [[nodiscard]] Rational integer() const {
    const auto number = Rational::parse(value_->is_number() ? value_->dump() : text());
    if (!number || !number->isInteger()) fail("is not an integer");
    return *number;
  }

  template <class Read>
  [[nodiscard]] auto list(const Read& read) const {
    if (!value_->is_array()) fail("is not a list");
    std::vector<decltype(read(*this))> items;
    for (const Json& item : *value_)
      items.push_back(read(Field(item, path_ + "[" + std::to_string(items.size()) + "]")));
    return items;
  }

  [[nodiscard]] Point point() const {
    if (!value_->is_object()) fail("is not an object");
    Point point;
    for (const auto& item : value_->items()) point[item.key()] = (*this)[item.key()].integer();
    return point;
  }

private:
  const Json* value_;
  std::string path_;
};

SourcePlace readPlace(const Field& object) {
  return {object["file"].text(), object["line"].count(), object.has("column") ? object["column"].count() : 0};
}

std::vector<std::pair<std::string, SourcePlace>> readCalls(const Field& object) {
  if (!object.has("calls")) return {};
  return object["calls"].list(
      [](const Field& call) { return std::pair(call["function"].text(), readPlace(call)); });
}

Remark readRemark(const Field& object) {
  return {readPlace(object), object["kind"].text(), object["message"].text(), object.textOr("help", ""),
          readCalls(object)};
}

results::Input readInput(const Field& object) {
  results::Input input{object["id"].text(),      object["source"].text(), object.textOr("type", ""), {}, {},
                       object.textOr("file", "")};
  if (object.has("position")) input.position = object["position"].count();
  if (object.has("min")) input.range = Range{object["min"].integer(), object["max"].integer()};
  return input;
}

results::Unknown readUnknown(const Field& object) {
  return {object["id"].text(), object["kind"].text(), object["source"].text(), readPlace(object)};
}

results::BudgetVerdict readBudget(const Field& object) {
  return {readPlace(object), object["holds"].truth(), object["message"].text()};
}

results::Frame readFrame(const Field& object) {
  return {object["function"].text(), readPlace(object), object["bytes"].integer(),
          object["recursive"].truth()};
}

std::optional<Rational> readFigure(const Field& object, const std::string& key) {
  return object.has(key) ? std::optional(object[key].integer()) : std::nullopt;
}

std::optional<Rational> readContext(const Field& object) { return readFigure(object, "in_context"); }

results::Callee readCallee(const Field& object) {
  return {object["name"].text(), readPlace(object), object["obstacles"].list(readRemark)};
}

results::StackUse readStackUse(const Field& object) {
  return {object["function"].text(),   readPlace(object),
          object["kind"].text(),       object["depth"].text(),
          readFigure(object, "added"), readFigure(object, "need"),
          readFigure(object, "size"),  object["assumptions"].list(readRemark)};
}

/// Reads bounds, and checks that their formulas parse and use the function's inputs alone.
class BoundReader {
public:
  explicit BoundReader(const std::vector<results::Input>& inputs) {
    for (const results::Input& input : inputs) ids_.insert(input.id);
  }

  [[nodiscard]] results::BoundPair readPair(const Field& object) const {
    return {readBound(object["upper"]), readBound(object["lower"])};
  }

  /// Reports of the first release have none written, and only their formula can serve.
  [[nodiscard]] std::optional<results::Headline> readHeadline(const Field& object,
                                                              const results::Bound& bound) const {
    if (!object.has("headline")) {
      if (!bound.formula || results::restsOnTypeWidth(*bound.formula)) return std::nullopt;
      return results::Headline{{}, *bound.formula, bound.growth, bound.degree};
    }
    return readAnswer(object["headline"]);
  }

  [[nodiscard]] results::Headline readAnswer(const Field& field) const {
    results::Headline headline{{}, readFormula(field, "expr", "text"), field["growth"].text(), {}};
    if (field.has("when")) headline.when = readFormula(field, "when", "when_text");
    if (field.has("degree")) headline.degree = field["degree"].count();
    return headline;
  }

  [[nodiscard]] results::BoundFormula readFormula(const Field& object, const std::string& key,
                                                  const std::string& textKey) const {
    const std::string written = object[key].text();
    Expression expr;
    try {
      expr = key == "when" ? Expression::parseCondition(written) : Expression::parseValue(written);
    } catch (const InputError& error) {
      object[key].fail(std::string("is no formula: ") + error.what());
    }
    std::set<std::string> used;
    expr.collectIds(used);
    for (const std::string& id : used)
      if (!ids_.contains(id)) object[key].fail("uses `" + id + "`, which is not among the inputs");
    return {expr, object.textOr(textKey, written)};
  }

private:
  [[nodiscard]] results::Bound readBound(const Field& object) const {
    results::Bound bound;
    if (!object["expr"].isNull()) bound.formula = readFormula(object, "expr", "text");
    bound.growth = object.textOr("growth", "");
    if (object.has("degree")) bound.degree = object["degree"].count();
    if (object.has("cases"))
      bound.cases = object["cases"].list([this](const Field& item) {
        return results::Case{readFormula(item, "when", "when_text"), readFormula(item, "expr", "text")};
      });
    return bound;
  }

  std::set<std::string> ids_;
};

results::Choice readChoice(const Field& object) {
  return {object["kind"].text(), object["source"].text(), readPlace(object), object["value"].integer()};
}

results::WorstInput readWorstInput(const Field& object) {
  return {object["at"].point(), object["cost"].integer(), object["bound"].integer(),
          object["choices"].list(readChoice),
          object.has("test") ? std::optional(object["test"].text()) : std::nullopt};
}

results::Part readPart(const Field& object) {
  return {object["kind"].text(), object.textOr("name", ""), readPlace(object)};
}

void readExplanation(const Field& object, results::Function& function) {
  function.explanation = {object["inputs"].list(readInput),
                          object["unknowns"].list(readUnknown),
                          {},
                          object["leading"].list(readPart)};
  if (object.has("worst_input")) function.explanation.worstInput = readWorstInput(object["worst_input"]);
  const BoundReader formulas(results::inputsOfShares(function));
  unsigned deepest = 0;
  function.explanation.shares = object["shares"].list([&](const Field& share) {
    const unsigned depth = share["depth"].count();
    if (depth > std::exchange(deepest, depth + 1)) share["depth"].fail("skips a level");
    return results::Share{readPart(share), depth, formulas.readFormula(share, "expr", "text")};
  });
}

results::TurnCost readTurnCost(const Field& object, const results::Function& function) {
  const BoundReader bounds(function.inputs);
  results::TurnCost turn{bounds.readPair(object), {}};
  const Field upper = object["upper"];
  turn.cost.upper.headline = bounds.readHeadline(upper, turn.cost.upper);
  if (!upper.has("open")) return turn;
  turn.unknowns = object["unknowns"].list(readUnknown);
  turn.cost.upper.open =
      BoundReader(results::withUnknownsAsInputs(results::withCostOf(turn, function)).inputs)
          .readAnswer(upper["open"]);
  return turn;
}

/// The open bound and the headline, which may repeat it or name its unknowns.
void readAnswers(const Field& worst, results::Function& function) {
  results::Bound& upper = function.peak.upper;
  if (worst.has("open")) {
    const std::vector<results::Input> named = results::withUnknownsAsInputs(function).inputs;
    upper.open = BoundReader(named).readAnswer(worst["open"]);
    if (!worst.has("headline")) return;
    const results::Headline first = BoundReader(named).readAnswer(worst["headline"]);
    if (!first.when && first.value.expr == upper.open->value.expr) {
      upper.briefOpen = worst["headline"].textOr("text", "");
      return;
    }
    std::set<std::string> ids;
    first.value.expr.collectIds(ids);
    if (first.when && std::ranges::any_of(function.unknowns, [&](const results::Unknown& one) {
          return ids.contains(one.id);
        })) {
      upper.ordinaryOpen = first;
      return;
    }
  }
  upper.headline = BoundReader(function.inputs).readHeadline(worst, upper);
}

results::Function readFunction(const Field& object) {
  results::Function function;
  function.name = object["name"].text();
  function.place = readPlace(object);
  if (object.has("parameters"))
    function.parameters = object["parameters"].list([](const Field& name) { return name.text(); });
  function.inputs = object["inputs"].list(readInput);
  const BoundReader bounds(function.inputs);
  function.final = bounds.readPair(object["final"]);
  function.peak = bounds.readPair(object["peak"]);
  if (object.has("unknowns")) function.unknowns = object["unknowns"].list(readUnknown);
  const Field worst = object["peak"]["upper"];
  readAnswers(worst, function);
  function.neverReturns = object.has("never_returns") && object["never_returns"].truth();
  function.inContext = readContext(object);
  function.loops = object["loops"].list([&](const Field& loop) {
    return results::Loop{readPlace(loop), bounds.readPair(loop), readContext(loop),
                         loop.has("per_turn") ? std::optional(readTurnCost(loop["per_turn"], function))
                                              : std::nullopt};
  });
  if (object.has("stack_chain")) function.stackChain = object["stack_chain"].list(readFrame);
  function.assumptions = object["assumptions"].list(readRemark);
  function.obstacles = object["obstacles"].list(readRemark);
  if (object.has("certified")) function.isCertified = object["certified"].truth();
  if (object.has("budgets")) function.budgets = object["budgets"].list(readBudget);
  if (object.has("explanation")) readExplanation(object["explanation"], function);
  return function;
}

results::Verdict readVerdict(const Field& field) {
  for (const results::Verdict verdict :
       {results::Verdict::Proved, results::Verdict::Unknown, results::Verdict::Violated})
    if (field.text() == results::toString(verdict)) return verdict;
  field.fail("is none of proved, violated and unknown");
}

results::Assertion readAssertion(const Field& object) {
  results::Assertion assertion;
  assertion.place = readPlace(object);
  assertion.function = object["function"].text();
  assertion.verdict = readVerdict(object["verdict"]);
  assertion.entry = object.textOr("entry", assertion.function);
  assertion.method = object.textOr("method", "");
  assertion.reason = object.textOr("reason", "");
  if (object.has("witness"))
    assertion.witness = {object["witness"]["choices"].list(readChoice), readCalls(object["witness"])};
  if (object.has("assumptions")) assertion.assumptions = object["assumptions"].list(readRemark);
  return assertion;
}

results::Hull readHull(const Field& object) {
  const std::vector<results::Input> inputs = object["inputs"].list(readInput);
  return {readPlace(object),
          object["function"].text(),
          object["expression"].text(),
          object["on_return"].truth(),
          object["reached"].truth(),
          inputs,
          BoundReader(inputs).readPair(object)};
}

Json parse(std::string_view text) {
  if (text.find_first_not_of(" \t\r\n") == std::string_view::npos) throw InputError("the file is empty");
  if (text.substr(0, 4).find('\0') != std::string_view::npos)
    throw InputError(
        "the file is binary or UTF-16, and a report must be UTF-8; write it with -o, not a redirection");
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    if (error.byte > text.size()) throw InputError("the report is truncated: its JSON stops before the end");
    // The library's message is "[its id] the place and the cause; the text so far".
    const std::string message = error.what();
    const std::size_t start = message.find("] ") + 2;
    throw InputError("not a tickbound report, which --format json writes: " +
                     message.substr(start, message.find(';') - start));
  } catch (const Json::out_of_range&) {
    throw InputError("not a tickbound report: it holds a number that is too large");
  }
}

} // namespace

results::Report fromJson(std::string_view text) {
  const Json json = parse(text);
  const Field root(json, "report");
  if (!root.has("format_version") || !root.has("tool") || root["tool"].textOr("name", "") != "tickbound")
    throw InputError("not a tickbound report; reports are written with --format json");
  if (const Rational version = root["format_version"].integer(); version != results::formatVersion)
    throw InputError("the report has format version " + version.toString() + ", and tickbound " +
                     results::toolVersion() + " reads version " + std::to_string(results::formatVersion) +
                     (version > results::formatVersion ? "; use a newer tickbound" : ""));
  results::Report report;
  report.metric = root["metric"].text();
  if (root.has("entry")) report.entry = root["entry"].text();
  if (root.has("at")) report.at = root["at"].point();
  report.functions = root["functions"].list(readFunction);
  if (root.has("assertions")) report.assertions = root["assertions"].list(readAssertion);
  if (root.has("hulls")) report.hulls = root["hulls"].list(readHull);
  if (root.has("callees")) report.callees = root["callees"].list(readCallee);
  if (root.has("stacks")) report.stacks = root["stacks"].list(readStackUse);
  report.errors = root["errors"].list(readRemark);
  return report;
}

} // namespace tickbound::reports
