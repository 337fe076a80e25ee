#include "bounds/results/evaluate.h"
#include "bounds/results/explanation.h"
#include "reports/json.h"
#include "reports/json_value.h"

namespace tickbound::reports {
namespace {

/// An ordered object copies all that it holds whenever it outgrows its room.
Json objectWithRoomFor(std::size_t members) {
  Json object = Json::object();
  object.get_ref<Json::object_t&>().reserve(members);
  return object;
}

void addPlace(Json& object, const SourcePlace& place) {
  object["file"] = place.file;
  object["line"] = place.line;
  if (place.column != 0) object["column"] = place.column;
}

template <class Item, class Write>
Json list(const std::vector<Item>& items, const Write& write) {
  Json array = Json::array();
  for (const Item& item : items) array.push_back(write(item));
  return array;
}

void addCalls(Json& object, const std::vector<std::pair<std::string, SourcePlace>>& calls) {
  for (const auto& [callee, place] : calls) {
    Json call = objectWithRoomFor(4);
    call["function"] = callee;
    addPlace(call, place);
    object["calls"].push_back(std::move(call));
  }
}

Json writeRemark(const Remark& remark) {
  Json object = objectWithRoomFor(7);
  object["kind"] = remark.kind;
  object["message"] = remark.message;
  addPlace(object, remark.place);
  if (!remark.help.empty()) object["help"] = remark.help;
  addCalls(object, remark.calls);
  return object;
}

Json writeCallee(const results::Callee& callee) {
  Json object{{"name", callee.name}};
  addPlace(object, callee.place);
  object["obstacles"] = list(callee.obstacles, writeRemark);
  return object;
}

Json writeInput(const results::Input& input) {
  Json object{{"id", input.id}, {"source", input.source}, {"type", input.type}};
  if (!input.file.empty()) object["file"] = input.file;
  if (input.position) object["position"] = *input.position;
  if (input.range) {
    object["min"] = jsonInteger(input.range->low);
    object["max"] = jsonInteger(input.range->high);
  }
  return object;
}

Json writeUnknown(const results::Unknown& unknown) {
  Json object{{"id", unknown.id}, {"kind", unknown.kind}, {"source", unknown.source}};
  addPlace(object, unknown.place);
  return object;
}

Json writeBudget(const results::BudgetVerdict& verdict) {
  Json object{{"holds", verdict.holds}, {"message", verdict.message}};
  addPlace(object, verdict.place);
  return object;
}

Json writeFrame(const results::Frame& frame) {
  Json object{
      {"function", frame.function}, {"bytes", jsonInteger(frame.bytes)}, {"recursive", frame.isRecursive}};
  addPlace(object, frame.place);
  return object;
}

Json writeStackUse(const results::StackUse& use) {
  Json object{{"function", use.function}, {"kind", use.kind}};
  addPlace(object, use.place);
  object["depth"] = use.depth;
  object["added"] = jsonInteger(use.added);
  object["need"] = jsonInteger(use.need);
  object["size"] = jsonInteger(use.size);
  object["margin"] = use.need && use.size ? jsonInteger(*use.size - *use.need) : Json();
  object["assumptions"] = list(use.assumptions, writeRemark);
  return object;
}

Json writeCase(const results::Case& item) {
  return {{"when", item.when.expr.toString()},
          {"expr", item.value.expr.toString()},
          {"when_text", item.when.text},
          {"text", item.value.text}};
}

Json writeHeadline(const std::optional<results::Headline>& headline) {
  if (!headline) return nullptr;
  const auto& [when, value, growth, degree] = *headline;
  return {{"when", when ? Json(when->expr.toString()) : Json()},
          {"expr", value.expr.toString()},
          {"when_text", when ? Json(when->text) : Json()},
          {"text", value.text},
          {"growth", growth},
          {"degree", degree ? Json(*degree) : Json()}};
}

Json writeChoice(const results::Choice& choice) {
  Json object{{"kind", choice.kind}, {"source", choice.source}, {"value", jsonInteger(choice.value)}};
  addPlace(object, choice.place);
  return object;
}

Json writeAssertion(const results::Assertion& assertion) {
  Json object;
  addPlace(object, assertion.place);
  object["function"] = assertion.function;
  object["verdict"] = results::toString(assertion.verdict);
  object["entry"] = assertion.entry;
  if (assertion.verdict == results::Verdict::Proved) {
    object["method"] = assertion.method;
    object["assumptions"] = list(assertion.assumptions, writeRemark);
  } else if (assertion.verdict == results::Verdict::Violated) {
    object["witness"]["choices"] = list(assertion.witness.choices, writeChoice);
    addCalls(object["witness"], assertion.witness.calls);
  } else {
    object["reason"] = assertion.reason;
  }
  return object;
}

Json writeHull(const results::Hull& hull) {
  Json object;
  addPlace(object, hull.place);
  object["function"] = hull.function;
  object["expression"] = hull.expression;
  object["on_return"] = hull.isOnReturn;
  object["reached"] = hull.isReached;
  object["inputs"] = list(hull.inputs, writeInput);
  object["upper"] = jsonBound(hull.bounds.upper);
  object["lower"] = jsonBound(hull.bounds.lower);
  return object;
}

Json writePart(const results::Part& part) {
  Json object = objectWithRoomFor(9);
  object["kind"] = part.kind;
  if (!part.name.empty()) object["name"] = part.name;
  addPlace(object, part.place);
  return object;
}

Json writeWorstInput(const results::WorstInput& found) {
  Json object{{"at", Json::object()},
              {"cost", jsonInteger(found.cost)},
              {"bound", jsonInteger(found.bound)},
              {"choices", list(found.choices, writeChoice)},
              {"test", found.test ? Json(*found.test) : Json()}};
  for (const auto& [id, value] : found.at) object["at"][id] = jsonInteger(value);
  return object;
}

Json writeExplanation(const results::Function& function, const results::Report& report) {
  const auto& [inputs, unknowns, shares, leading, worstInput] = function.explanation;
  std::vector<std::optional<Rational>> figures;
  if (!report.at.empty()) figures = results::figuresOfShares(function, report);
  Json explanation{{"inputs", list(inputs, writeInput)},
                   {"unknowns", list(unknowns, writeUnknown)},
                   {"shares", Json::array()},
                   {"leading", list(leading, writePart)}};
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const auto& [part, depth, value] = shares[index];
    Json& share = explanation["shares"].emplace_back(writePart(part));
    share.update({{"depth", depth}, {"expr", value.expr.toString()}, {"text", value.text}});
    if (!figures.empty()) share["value"] = jsonInteger(figures[index]);
  }
  if (worstInput) explanation["worst_input"] = writeWorstInput(*worstInput);
  return explanation;
}

class FunctionWriter {
public:
  FunctionWriter(const results::Report& report, const results::Function& function)
      : report_(&report), function_(&function), point_(results::pointFor(function.inputs, report.at)) {}

  [[nodiscard]] Json write() const {
    Json object = objectWithRoomFor(18);
    object["name"] = function_->name;
    addPlace(object, function_->place);
    if (function_->parameters) object["parameters"] = *function_->parameters;
    object["inputs"] = list(function_->inputs, writeInput);
    addBounds(object["final"], function_->final);
    addBounds(object["peak"], function_->peak);
    object["peak"]["upper"]["headline"] = writeHeadline(function_->worstCase().shownFirst());
    if (function_->worstCase().open) addOpenBound(object);
    object["never_returns"] = function_->neverReturns;
    if (function_->isCertified) object["certified"] = *function_->isCertified;
    addContext(object, function_->inContext);
    object["loops"] = list(function_->loops, [this](const results::Loop& loop) { return writeLoop(loop); });
    if (!function_->stackChain.empty()) object["stack_chain"] = list(function_->stackChain, writeFrame);
    object["assumptions"] = list(function_->assumptions, writeRemark);
    object["obstacles"] = list(function_->obstacles, writeRemark);
    if (!function_->budgets.empty()) object["budgets"] = list(function_->budgets, writeBudget);
    if (!function_->explanation.shares.empty() || function_->explanation.worstInput)
      object["explanation"] = writeExplanation(*function_, *report_);
    return object;
  }

private:
  [[nodiscard]] Json writeBound(const results::Bound& bound, Side side) const {
    Json object = jsonBound(bound);
    if (!report_->at.empty()) object["value"] = jsonInteger(results::valueAt(bound, side, point_));
    return object;
  }

  [[nodiscard]] Json writeOpenBound(const results::Function& function) const {
    results::Function closed = results::withUnknownsAsInputs(function);
    closed.peak.upper.cases.clear();
    Json open = jsonBound(closed.worstCase());
    open.erase("cases");
    if (!report_->at.empty())
      open["value"] = jsonInteger(
          results::valueAt(closed.worstCase(), Side::Upper, results::pointFor(closed.inputs, report_->at)));
    return open;
  }

  void addOpenBound(Json& object) const {
    const Json open = writeOpenBound(*function_);
    object["peak"]["upper"]["open"] = open;
    if (!function_->final.upper.formula) object["final"]["upper"]["open"] = open;
    object["unknowns"] = list(function_->unknowns, writeUnknown);
  }

  void addBounds(Json& object, const results::BoundPair& pair) const {
    object["upper"] = writeBound(pair.upper, Side::Upper);
    object["lower"] = writeBound(pair.lower, Side::Lower);
  }

  void addContext(Json& object, const std::optional<Rational>& figure) const {
    if (!report_->entry) return;
    const Json value = figure ? jsonInteger(figure->floor()) : Json();
    object["in_context"] = value.is_string() ? Json() : value;
  }

  [[nodiscard]] Json writeLoop(const results::Loop& loop) const {
    Json object;
    addPlace(object, loop.place);
    addBounds(object, loop.executions);
    addContext(object, loop.inContext);
    if (!loop.perTurn) return object;
    Json& turn = object["per_turn"];
    addBounds(turn, loop.perTurn->cost);
    if (!loop.perTurn->cost.upper.open) return object;
    turn["upper"]["open"] = writeOpenBound(results::withCostOf(*loop.perTurn, *function_));
    turn["unknowns"] = list(loop.perTurn->unknowns, writeUnknown);
    return object;
  }

  const results::Report* report_;
  const results::Function* function_;
  Point point_;
};

Json withFunctions(const results::Report& report, Json functions) {
  Json object = objectWithRoomFor(9);
  object.update(jsonEnvelope(report.metric));
  if (report.entry) object["entry"] = *report.entry;
  for (const auto& [name, value] : report.at) object["at"][name] = jsonInteger(value);
  object["functions"] = std::move(functions);
  if (report.assertions) object["assertions"] = list(*report.assertions, writeAssertion);
  if (!report.hulls.empty()) object["hulls"] = list(report.hulls, writeHull);
  if (!report.callees.empty()) object["callees"] = list(report.callees, writeCallee);
  if (!report.stacks.empty()) object["stacks"] = list(report.stacks, writeStackUse);
  object["errors"] = list(report.errors, writeRemark);
  return object;
}

} // namespace

Json jsonInteger(const std::optional<Rational>& value) {
  if (!value) return nullptr;
  const std::string digits = value->toString();
  const Json number = Json::parse(digits, nullptr, false);
  return number.is_number_integer() ? number : Json(digits);
}

Json jsonBound(const results::Bound& bound) {
  const auto& formula = bound.formula;
  return {{"expr", formula ? Json(formula->expr.toString()) : Json()},
          {"text", formula ? formula->text : "none"},
          {"growth", formula ? Json(bound.growth) : Json()},
          {"degree", bound.degree ? Json(*bound.degree) : Json()},
          {"cases", list(bound.cases, writeCase)}};
}

Json jsonParts(const std::vector<results::Part>& parts) { return list(parts, writePart); }

Json jsonEnvelope(const std::string& metric) {
  return {{"format_version", results::formatVersion},
          {"tool", {{"name", "tickbound"}, {"version", results::toolVersion()}}},
          {"metric", metric}};
}

Json jsonReport(const results::Report& report) {
  return withFunctions(report, list(report.functions, [&](const results::Function& function) {
                         return FunctionWriter(report, function).write();
                       }));
}

std::string serialized(const Json& value, int indent) {
  return value.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

// One function at a time, since the tree of a large report takes several times the memory of its text.
std::string toJson(const results::Report& report) {
  const std::string frame = serialized(withFunctions(report, Json::array()));
  constexpr std::string_view opening = "\n  \"functions\": [";
  const std::size_t gap = frame.find(opening) + opening.size();
  std::string text = frame.substr(0, gap);
  // Room that stays unused takes no memory, where growing would copy the text again and again.
  constexpr std::size_t usualBytes = 1U << 15U;
  text.reserve(frame.size() + (report.functions.size() * usualBytes));
  for (const results::Function& function : report.functions) {
    // Within two arrays it is indented as in the report.
    Json nested;
    nested[0][0] = FunctionWriter(report, function).write();
    const std::string item = serialized(nested);
    const std::size_t start = item.rfind('\n', item.find('{'));
    text.append(item, start, item.rfind('}') + 1 - start);
    text += &function == &report.functions.back() ? "\n  " : ",";
  }
  text.append(frame, gap);
  return text;
}

} // namespace tickbound::reports
