#include "analyzer/frontend/settings/configuration.h"

#include "analyzer/frontend/settings/text_file.h"
#include "analyzer/program/metric.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/YAMLParser.h>

#include <fnmatch.h>

namespace tickbound {
namespace {

namespace yaml = llvm::yaml;

class ConfigurationReader {
public:
  ConfigurationReader(std::string path, std::vector<Remark>& errors)
      : path_(std::move(path)), errors_(errors) {}

  Configuration read(const std::string& text) {
    sources_.setDiagHandler(
        [](const llvm::SMDiagnostic& fault, void* self) {
          auto& reader = *static_cast<ConfigurationReader*>(self);
          const auto line = static_cast<unsigned>(fault.getLineNo());
          reader.fail({reader.path_, line, static_cast<unsigned>(fault.getColumnNo() + 1)},
                      "not valid YAML: " + fault.getMessage().str());
          reader.isBroken_ = true;
        },
        this);
    yaml::Stream stream(text, sources_, false);
    for (yaml::Document& document : stream)
      if (yaml::Node* root = document.getRoot(); root != nullptr && !llvm::isa<yaml::NullNode>(root))
        readMapping(*root, {{"costs", each(&ConfigurationReader::readCost)},
                            {"inputs", each(&ConfigurationReader::readInput)},
                            {"indirect-calls", each(&ConfigurationReader::readIndirectCall)},
                            {"allocators", each(&ConfigurationReader::readAllocator)},
                            {"budgets", each(&ConfigurationReader::readBudget)}});
    return hasFailed_ ? Configuration() : std::move(result_);
  }

private:
  using Handler = std::function<void(yaml::Node&)>;
  struct Key {
    std::string name;
    Handler read;
    bool isRequired = false;
  };

  void fail(SourcePlace place, std::string message) {
    hasFailed_ = true;
    if (!isBroken_) errors_.push_back({std::move(place), "configuration", std::move(message), {}, {}});
  }

  SourcePlace placeOf(const yaml::Node& node) {
    const llvm::SMLoc start = node.getSourceRange().Start;
    if (sources_.FindBufferContainingLoc(start) == 0) return {path_};
    const auto [line, column] = sources_.getLineAndColumn(start);
    return {path_, line, column};
  }

  std::string scalar(yaml::Node& node) {
    llvm::SmallString<64> storage;
    if (const auto* value = llvm::dyn_cast<yaml::ScalarNode>(&node)) return value->getValue(storage).str();
    fail(placeOf(node), "expected a single value; put it in quotes if it begins with `*`");
    return {};
  }

  void forEachPair(yaml::Node& node, const std::function<void(yaml::Node&, yaml::Node&)>& visit) {
    auto* mapping = llvm::dyn_cast<yaml::MappingNode>(&node);
    if (mapping == nullptr) {
      fail(placeOf(node), "expected `key: value` pairs");
      return;
    }
    for (yaml::KeyValueNode& pair : *mapping) {
      yaml::Node* key = pair.getKey();
      if (yaml::Node* value = key != nullptr ? pair.getValue() : nullptr) visit(*key, *value);
    }
  }

  void readMapping(yaml::Node& node, const std::vector<Key>& keys) {
    const SourcePlace place = placeOf(node);
    std::set<std::string> seen;
    forEachPair(node, [&](yaml::Node& key, yaml::Node& value) {
      const std::string name = scalar(key);
      const auto known = std::ranges::find(keys, name, &Key::name);
      const auto names = llvm::map_range(keys, [](const Key& other) { return other.name; });
      if (known == keys.end())
        fail(placeOf(key), "unknown key `" + name + "`; the keys here are " + llvm::join(names, ", "));
      else if (!seen.insert(name).second)
        fail(placeOf(key), "`" + name + "` is given twice");
      else
        known->read(value);
    });
    for (const Key& key : keys)
      if (key.isRequired && !seen.contains(key.name) && !hasFailed_)
        fail(place, "`" + key.name + "` is missing");
  }

  Handler list(Handler readItem) {
    return [this, readItem = std::move(readItem)](yaml::Node& node) {
      if (auto* items = llvm::dyn_cast<yaml::SequenceNode>(&node))
        for (yaml::Node& item : *items) readItem(item);
      else if (!llvm::isa<yaml::NullNode>(node))
        fail(placeOf(node), "expected a list");
    };
  }
  Handler each(void (ConfigurationReader::*readItem)(yaml::Node&)) {
    return list([this, readItem](yaml::Node& item) { (this->*readItem)(item); });
  }
  Handler text(std::string& into) {
    return [this, &into](yaml::Node& node) { into = scalar(node); };
  }
  Handler texts(std::vector<std::string>& into) {
    return list([this, &into](yaml::Node& node) { into.push_back(scalar(node)); });
  }
  Handler integer(std::optional<Rational>& into) {
    return [this, &into](yaml::Node& node) {
      into = Rational::parse(scalar(node));
      if (!into || !into->isInteger()) fail(placeOf(node), "expected a decimal integer");
    };
  }

  void readCost(yaml::Node& node) {
    Configuration::Cost cost{placeOf(node), {}, "ticks", "0", {}};
    readMapping(node, {{"function", text(cost.function), true},
                       {"metric", text(cost.metric)},
                       {"min", text(cost.least)},
                       {"max", text(cost.most), true}});
    if (!Metric::parse(cost.metric)) fail(cost.place, "unknown metric `" + cost.metric + "`");
    result_.costs.push_back(std::move(cost));
  }

  void readInput(yaml::Node& node) {
    Configuration::InputRange range{placeOf(node), {}, {}, {}, {}};
    readMapping(node, {{"function", text(range.function), true},
                       {"input", text(range.input), true},
                       {"min", integer(range.least)},
                       {"max", integer(range.most)}});
    if (!range.least && !range.most && !hasFailed_) fail(range.place, "`min` or `max` is missing");
    if (range.least && range.most && *range.least > *range.most) fail(range.place, "`min` is above `max`");
    result_.inputs.push_back(std::move(range));
  }

  void readIndirectCall(yaml::Node& node) {
    Configuration::IndirectCall call{placeOf(node), "*", {}, {}};
    readMapping(node, {{"function", text(call.function)},
                       {"call", text(call.call), true},
                       {"targets", texts(call.targets), true}});
    if (call.targets.empty() && !hasFailed_) fail(call.place, "`targets` is empty");
    result_.indirectCalls.push_back(std::move(call));
  }

  void readAllocator(yaml::Node& node) {
    Configuration::Allocator allocator{placeOf(node), {}, {}, {}};
    readMapping(node, {{"function", text(allocator.function), true},
                       {"like", text(allocator.like), true},
                       {"arguments", texts(allocator.arguments)}});
    if (!llvm::is_contained({"malloc", "calloc", "realloc", "free"}, allocator.like) && !hasFailed_)
      fail(allocator.place, "`like` must be malloc, calloc, realloc or free");
    result_.allocators.push_back(std::move(allocator));
  }

  void readBudget(yaml::Node& node) {
    CostBudget budget;
    budget.place = placeOf(node);
    const auto readInputs = [&](yaml::Node& inputs) {
      forEachPair(inputs,
                  [&](yaml::Node& key, yaml::Node& value) { budget.at[scalar(key)] = scalar(value); });
    };
    readMapping(node, {{"function", text(budget.function), true},
                       {"metric", text(budget.metric)},
                       {"growth", text(budget.growth)},
                       {"limit", text(budget.limit)},
                       {"at", readInputs}});
    result_.budgets.push_back(std::move(budget));
  }

  std::string path_;
  std::vector<Remark>& errors_;
  llvm::SourceMgr sources_;
  Configuration result_;
  bool hasFailed_ = false;
  /// After a syntax error, further complaints would only mislead.
  bool isBroken_ = false;
};

} // namespace

Configuration readConfiguration(const std::string& path, std::vector<Remark>& errors) {
  const auto file = readText(path);
  if (file) return ConfigurationReader(path, errors).read(asUtf8(*file));
  errors.push_back({{path}, "configuration", "cannot read the file: " + file.getError().message(), {}, {}});
  return {};
}

bool matchesGlob(const std::string& pattern, const std::string& name) {
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

} // namespace tickbound
