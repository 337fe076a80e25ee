#include "analyzer/frontend/settings/configuration.h"
#include "analyzer/arith/numerals.h"

#include "analyzer/frontend/settings/run_options.h"
#include "analyzer/frontend/settings/text_file.h"
#include "analyzer/frontend/settings/yaml_tree.h"
#include "analyzer/ir/metric.h"

#include <llvm/ADT/StringExtras.h>

namespace tickbound::frontend {
namespace {

using Kind = YamlNode::Kind;

class ConfigurationReader {
public:
  ConfigurationReader(std::string path, std::vector<Remark>& errors)
      : path_(std::move(path)), errors_(errors) {}

  Configuration read(const std::string& text) {
    for (const YamlNode::Shared& root : parseYaml(path_, text, errors_))
      if (root->kind != Kind::Null)
        readMapping(*root, {{"metric", [this](const YamlNode& node) { readMetric(node); }},
                            {"options", [this](const YamlNode& node) { readOptions(node); }},
                            {"costs", each(&ConfigurationReader::readCost)},
                            {"inputs", each(&ConfigurationReader::readInput)},
                            {"indirect-calls", each(&ConfigurationReader::readIndirectCall)},
                            {"allocators", each(&ConfigurationReader::readAllocator)},
                            {"budgets", each(&ConfigurationReader::readBudget)},
                            {"unknowns", each(&ConfigurationReader::readUnknown)},
                            {"loops", each(&ConfigurationReader::readLoop)},
                            {"recursion", each(&ConfigurationReader::readRecursion)},
                            {"fields", each(&ConfigurationReader::readField)},
                            {"halts", [this](const YamlNode& node) { readHalts(node); }},
                            {"tasks", each(&ConfigurationReader::readTask)},
                            {"interrupts", each(&ConfigurationReader::readInterrupt)},
                            {"stacks", [this](const YamlNode& node) { readStacks(node); }}});
    return hasFailed_ ? Configuration() : std::move(result_);
  }

  /// Of the text that has been read.
  [[nodiscard]] RunOptions options() const { return hasFailed_ ? RunOptions() : options_; }

private:
  using Handler = std::function<void(const YamlNode&)>;
  struct Key {
    std::string name;
    Handler read;
    bool isRequired = false;
  };

  void fail(SourcePlace place, std::string message) {
    hasFailed_ = true;
    errors_.push_back({std::move(place), "configuration", std::move(message), {}, {}});
  }

  std::string scalar(const YamlNode& node) {
    if (node.kind != Kind::Scalar) fail(node.place, "expected a single value");
    return node.text;
  }

  void forEachPair(const YamlNode& node, const std::function<void(const YamlNode&, const YamlNode&)>& visit) {
    if (node.kind != Kind::Mapping) fail(node.place, "expected `key: value` pairs");
    for (const auto& [key, value] : node.pairs) visit(*key, *value);
  }

  void readMapping(const YamlNode& node, const std::vector<Key>& keys) {
    const SourcePlace place = node.place;
    std::set<std::string> seen;
    forEachPair(node, [&](const YamlNode& key, const YamlNode& value) {
      const std::string name = scalar(key);
      const auto known = std::ranges::find(keys, name, &Key::name);
      const auto names = llvm::map_range(keys, [](const Key& other) { return other.name; });
      if (known == keys.end())
        fail(key.place, "unknown key `" + name + "`; the keys here are " + llvm::join(names, ", "));
      else if (!seen.insert(name).second)
        fail(key.place, "`" + name + "` is given twice");
      else
        known->read(value);
    });
    for (const Key& key : keys)
      if (key.isRequired && !seen.contains(key.name) && !hasFailed_)
        fail(place, "`" + key.name + "` is missing");
  }

  Handler list(Handler readItem) {
    return [this, readItem = std::move(readItem)](const YamlNode& node) {
      if (node.kind != Kind::List && node.kind != Kind::Null) fail(node.place, "expected a list");
      for (const YamlNode::Shared& item : node.items) readItem(*item);
    };
  }
  Handler each(void (ConfigurationReader::*readItem)(const YamlNode&)) {
    return list([this, readItem](const YamlNode& item) { (this->*readItem)(item); });
  }
  Handler text(std::string& into) {
    return [this, &into](const YamlNode& node) { into = scalar(node); };
  }
  Handler formula(std::string& into) {
    return [this, &into](const YamlNode& node) { into = withPlainNumbers(scalar(node)); };
  }
  /// One name needs no list.
  Handler texts(std::vector<std::string>& into) {
    return [this, &into](const YamlNode& node) {
      const Handler add = [&](const YamlNode& item) { into.push_back(scalar(item)); };
      (node.kind == Kind::Scalar ? add : list(add))(node);
    };
  }
  /// Adds the entry once for each of its functions.
  template <class Entry>
  void addForEach(const std::vector<std::string>& functions, const Entry& entry, std::vector<Entry>& into) {
    if (functions.empty() && !hasFailed_) fail(entry.place, "`function` is empty");
    for (const std::string& function : functions) into.emplace_back(entry).function = function;
  }
  Handler integer(std::optional<Rational>& into) {
    return [this, &into](const YamlNode& node) {
      into = Rational::parse(withPlainNumbers(scalar(node)));
      if (!into || !into->isInteger()) fail(node.place, "expected an integer, such as 1500, 0x400 or 4K");
    };
  }
  Handler count(std::optional<Rational>& into, long least = 0) {
    return [this, &into, least](const YamlNode& node) {
      constexpr long most = 1L << 40; // keeps sums and products of a few within 64 bits
      integer(into)(node);
      if (into && (*into < least || *into > most))
        fail(node.place, "expected an integer from " + std::to_string(least) + " to 2^40");
    };
  }
  Handler truth(bool& into) {
    return [this, &into](const YamlNode& node) {
      into = scalar(node) == "true";
      if (!into && node.text != "false") fail(node.place, "expected true or false");
    };
  }
  void checkRange(const auto& range) {
    if (!range.least && !range.most && !hasFailed_) fail(range.place, "`min` or `max` is missing");
    if (range.least && range.most && *range.least > *range.most) fail(range.place, "`min` is above `max`");
  }

  void readMetric(const YamlNode& node) {
    options_.metric = Metric::parse(scalar(node));
    if (!options_.metric && !hasFailed_) fail(node.place, "unknown metric `" + node.text + "`");
  }

  void readOptions(const YamlNode& node) {
    readMapping(node, {{"entry", texts(options_.entries)},
                       {"elf", text(options_.elfFile)},
                       {"stack-usage", texts(options_.stackUsage)},
                       {"effort", text(options_.effort)},
                       {"timeout", count(options_.timeout, 1)},
                       {"trust-loop-pragmas", truth(options_.trustsLoopPragmas)}});
    if (!llvm::is_contained({"", "low", "normal", "high"}, options_.effort))
      fail(node.place, "`effort` must be low, normal or high");
    if (options_.timeout >= Rational(1'000'000'000)) fail(node.place, "`timeout` must be below 10^9 seconds");
    if (!options_.elfFile.empty() && !options_.stackUsage.empty())
      fail(node.place, "`elf` and `stack-usage` both give the frames; choose one");
  }

  void readCost(const YamlNode& node) {
    std::vector<std::string> functions;
    StatedCost cost{node.place, {}, {}, "0", {}};
    readMapping(node, {{"function", texts(functions), true},
                       {"metric", text(cost.metric)},
                       {"min", formula(cost.least)},
                       {"max", formula(cost.most), true},
                       {"replaces-body", truth(cost.replacesBody)}});
    cost.namesMetric = !cost.metric.empty();
    if (!cost.namesMetric) cost.metric = "ticks";
    if (!Metric::parse(cost.metric)) fail(cost.place, "unknown metric `" + cost.metric + "`");
    addForEach(functions, cost, result_.costs);
  }

  void readInput(const YamlNode& node) {
    std::vector<std::string> functions;
    Configuration::InputRange range{node.place, {}, {}, {}, {}};
    readMapping(node, {{"function", texts(functions), true},
                       {"input", text(range.input), true},
                       {"min", integer(range.least)},
                       {"max", integer(range.most)}});
    checkRange(range);
    addForEach(functions, range, result_.inputs);
  }

  void readIndirectCall(const YamlNode& node) {
    std::vector<std::string> functions;
    Configuration::IndirectCall call{node.place, {}, {}, {}};
    bool isNeverCalled = false;
    readMapping(node, {{"function", texts(functions)},
                       {"call", text(call.call), true},
                       {"targets", texts(call.targets)},
                       {"never", truth(isNeverCalled)}});
    if (call.targets.empty() != isNeverCalled && !hasFailed_)
      fail(call.place, isNeverCalled
                           ? "a pointer that is never called has no `targets`"
                           : "`targets` is empty or missing; write `never: true` if no call is made");
    if (functions.empty()) functions = {"*"};
    addForEach(functions, call, result_.indirectCalls);
  }

  void readAllocator(const YamlNode& node) {
    std::vector<std::string> functions;
    Configuration::Allocator allocator{node.place, {}, {}, {}};
    readMapping(node, {{"function", texts(functions), true},
                       {"like", text(allocator.like), true},
                       {"arguments", texts(allocator.arguments)},
                       {"overhead", count(allocator.overhead)},
                       {"alignment", count(allocator.alignment, 1)}});
    if (!llvm::is_contained({"malloc", "calloc", "realloc", "free"}, allocator.like) && !hasFailed_)
      fail(allocator.place, "`like` must be malloc, calloc, realloc or free");
    addForEach(functions, allocator, result_.allocators);
  }

  void readBudget(const YamlNode& node) {
    std::vector<std::string> functions;
    CostBudget budget;
    budget.place = node.place;
    const auto readInputs = [&](const YamlNode& inputs) {
      forEachPair(inputs, [&](const YamlNode& key, const YamlNode& value) {
        budget.at[scalar(key)] = withPlainNumbers(scalar(value));
      });
    };
    readMapping(node, {{"function", texts(functions), true},
                       {"metric", text(budget.metric)},
                       {"growth", text(budget.growth)},
                       {"limit", formula(budget.limit)},
                       {"per-turn", formula(budget.perTurn)},
                       {"at", readInputs}});
    addForEach(functions, budget, result_.budgets);
  }

  void readUnknown(const YamlNode& node) {
    std::vector<std::string> functions;
    std::vector<std::string> names;
    std::string metric;
    std::optional<Rational> most;
    readMapping(node, {{"name", texts(names), true},
                       {"max", count(most), true},
                       {"metric", text(metric)},
                       {"function", texts(functions)}});
    if (!metric.empty() && !Metric::parse(metric)) fail(node.place, "unknown metric `" + metric + "`");
    if (functions.empty()) functions = {"*"};
    for (const std::string& name : names) {
      if (metric.empty() && !name.starts_with("turns"))
        fail(node.place,
             "what `" + name + "` stands for depends on the metric, so the entry needs a `metric`");
      addForEach(functions, UnknownValue{node.place, {}, name, metric, most.value_or(0)}, result_.unknowns);
    }
  }

  void readLoop(const YamlNode& node) {
    std::vector<std::string> functions;
    std::optional<Rational> loop;
    std::optional<Rational> most;
    readMapping(node,
                {{"function", texts(functions), true}, {"loop", count(loop, 1)}, {"max", count(most), true}});
    addForEach(functions, Configuration::LoopLimit{node.place, {}, loop, most.value_or(0)}, result_.loops);
  }

  void readRecursion(const YamlNode& node) {
    std::vector<std::string> functions;
    std::optional<Rational> most;
    readMapping(node, {{"function", texts(functions), true}, {"depth", count(most, 1), true}});
    addForEach(functions, RecursionDepth{node.place, {}, most.value_or(1)}, result_.recursion);
  }

  void readField(const YamlNode& node) {
    Configuration::FieldRange range{node.place, {}, {}, {}, {}};
    readMapping(node, {{"struct", text(range.record), true},
                       {"field", text(range.member), true},
                       {"min", integer(range.least)},
                       {"max", integer(range.most)}});
    checkRange(range);
    result_.fields.push_back(std::move(range));
  }

  void readHalts(const YamlNode& node) {
    std::vector<std::string> functions;
    bool hasLoops = false;
    readMapping(node, {{"function", texts(functions)}, {"empty-loops", truth(hasLoops)}});
    for (const std::string& function : functions) result_.halts.push_back({node.place, function});
    if (hasLoops) result_.halts.push_back({node.place, {}});
  }

  void readTask(const YamlNode& node) {
    std::vector<std::string> functions;
    StatedTask task{node.place, {}, {}};
    readMapping(node, {{"function", texts(functions), true}, {"stack", count(task.stackBytes)}});
    addForEach(functions, task, result_.tasks);
  }

  void readInterrupt(const YamlNode& node) {
    std::vector<std::string> functions;
    StatedInterrupt interrupt{node.place, {}, {}};
    readMapping(node, {{"function", texts(functions), true}, {"priority", integer(interrupt.priority)}});
    addForEach(functions, interrupt, result_.interrupts);
  }

  void readStacks(const YamlNode& node) {
    StackSizes& sizes = result_.stacks;
    sizes.place = node.place;
    readMapping(node, {{"main", count(sizes.main)},
                       {"exception-frame", count(sizes.exceptionFrame)},
                       {"context", count(sizes.context)}});
  }

  std::string path_;
  std::vector<Remark>& errors_;
  Configuration result_;
  RunOptions options_;
  bool hasFailed_ = false;
};

} // namespace

Configuration readConfiguration(const std::string& path, std::vector<Remark>& errors) {
  const auto file = readText(path);
  if (!file) {
    errors.push_back({{path}, "configuration", "cannot read the file: " + file.getError().message(), {}, {}});
    return {};
  }
  const std::string text(asUtf8(*file));
  Configuration configuration = ConfigurationReader(path, errors).read(text);
  configuration.source = path + '\0' + text;
  return configuration;
}

RunOptions readRunOptions(const std::string& path) {
  const auto file = readText(path);
  std::vector<Remark> reportedElsewhere;
  ConfigurationReader reader(path, reportedElsewhere);
  if (file) reader.read(std::string(asUtf8(*file)));
  return reader.options();
}

std::optional<std::filesystem::path> configurationIn(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  const fs::path file = folder / ".tickbound";
  std::error_code ignored;
  // A broken link is read, so that it gives an error. A folder of that name may be a cache.
  const bool isThere =
      fs::is_regular_file(file, ignored) || (fs::is_symlink(file, ignored) && !fs::exists(file, ignored));
  return isThere ? std::optional(file) : std::nullopt;
}

bool Configuration::IndirectCall::covers(const std::string& caller, const std::string& pointer) const {
  return matchesGlob(function, caller) && (normalizedPointer(call) == normalizedPointer(pointer) ||
                                           matchesGlob(call, normalizedPointer(pointer)));
}

std::string normalizedPointer(std::string call) {
  std::erase(call, ' ');
  if (call.starts_with("(*") && call.ends_with(')')) call = call.substr(2, call.size() - 3);
  return call;
}

Statements statementsOf(const Configurations& configurations) {
  Statements all;
  std::set<const Configuration*> seen;
  for (const auto& one : configurations) {
    if (!seen.insert(one.get()).second) continue;
    llvm::append_range(all.unknowns, one->unknowns);
    llvm::append_range(all.recursion, one->recursion);
    llvm::append_range(all.costs, one->costs);
    llvm::append_range(all.tasks, one->tasks);
    llvm::append_range(all.interrupts, one->interrupts);
    if (all.stacks.place.file.empty()) all.stacks = one->stacks;
  }
  return all;
}

} // namespace tickbound::frontend
