#include "analyzer/frontend/settings/yaml_tree.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/YAMLParser.h>

namespace tickbound::frontend {
namespace {

namespace yaml = llvm::yaml;
using Kind = YamlNode::Kind;

class TreeBuilder {
public:
  explicit TreeBuilder(std::string path) : path_(std::move(path)) {}

  std::vector<YamlNode::Shared> build(const std::string& text) {
    sources_.setDiagHandler(
        [](const llvm::SMDiagnostic& fault, void* self) {
          auto& builder = *static_cast<TreeBuilder*>(self);
          builder.fail({builder.path_, static_cast<unsigned>(fault.getLineNo()),
                        static_cast<unsigned>(fault.getColumnNo() + 1)},
                       "not valid YAML: " + fault.getMessage().str());
        },
        this);
    std::vector<YamlNode::Shared> documents;
    yaml::Stream stream(text, sources_, false);
    for (yaml::Document& document : stream) documents.push_back(convert(document.getRoot()));
    return documents;
  }

  /// The first; further complaints would only mislead.
  std::optional<Remark> fault;

private:
  void fail(SourcePlace place, std::string message) {
    if (!fault) fault = {std::move(place), "configuration", std::move(message), {}, {}};
  }

  SourcePlace placeOf(const yaml::Node& node) {
    const llvm::SMLoc start = node.getSourceRange().Start;
    if (sources_.FindBufferContainingLoc(start) == 0) return {path_};
    const auto [line, column] = sources_.getLineAndColumn(start);
    return {path_, line, column};
  }

  YamlNode::Shared convert(yaml::Node* node) {
    auto tree = std::make_shared<YamlNode>();
    if (node == nullptr) return tree;
    tree->place = placeOf(*node);
    if (const auto* alias = llvm::dyn_cast<yaml::AliasNode>(node)) {
      if (const auto known = anchors_.find(alias->getName().str()); known != anchors_.end())
        return known->second;
      fail(tree->place,
           "`*" + alias->getName().str() + "` names no anchor; put it in quotes if it is a pattern");
    } else if (const auto* scalar = llvm::dyn_cast<yaml::ScalarNode>(node)) {
      llvm::SmallString<64> storage;
      tree->kind = Kind::Scalar;
      tree->text = scalar->getValue(storage);
    } else if (const auto* block = llvm::dyn_cast<yaml::BlockScalarNode>(node)) {
      tree->kind = Kind::Scalar;
      tree->text = block->getValue().trim();
      std::ranges::replace(tree->text, '\n', ' ');
    } else if (auto* items = llvm::dyn_cast<yaml::SequenceNode>(node)) {
      tree->kind = Kind::List;
      for (yaml::Node& item : *items) tree->items.push_back(convert(&item));
    } else if (auto* mapping = llvm::dyn_cast<yaml::MappingNode>(node)) {
      tree->kind = Kind::Mapping;
      addPairs(*mapping, *tree);
    }
    if (!node->getAnchor().empty()) anchors_[node->getAnchor().str()] = tree;
    return tree;
  }

  void addPairs(yaml::MappingNode& mapping, YamlNode& tree) {
    std::vector<YamlNode::Shared> merged;
    for (yaml::KeyValueNode& pair : mapping) {
      const YamlNode::Shared key = convert(pair.getKey());
      const YamlNode::Shared value = convert(pair.getValue());
      if (key->text != "<<")
        tree.pairs.emplace_back(key, value);
      else
        llvm::append_range(merged, value->kind == Kind::List ? value->items : std::vector{value});
    }
    for (const YamlNode::Shared& other : merged) {
      if (other->kind != Kind::Mapping) fail(other->place, "`<<` takes `key: value` pairs");
      for (const auto& pair : other->pairs)
        if (llvm::none_of(tree.pairs, [&](const auto& own) { return own.first->text == pair.first->text; }))
          tree.pairs.push_back(pair);
    }
  }

  std::string path_;
  llvm::SourceMgr sources_;
  std::map<std::string, YamlNode::Shared> anchors_;
};

} // namespace

std::vector<YamlNode::Shared> parseYaml(const std::string& path, const std::string& text,
                                        std::vector<Remark>& errors) {
  TreeBuilder builder(path);
  std::vector<YamlNode::Shared> documents = builder.build(text);
  if (!builder.fault) return documents;
  errors.push_back(*builder.fault);
  return {};
}

} // namespace tickbound::frontend
