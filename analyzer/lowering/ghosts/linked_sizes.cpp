#include "analyzer/ir/edges.h"
#include "analyzer/ir/liveness.h"
#include "analyzer/lowering/ghosts/sizes.h"
#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/live_ranges.h"
#include "analyzer/lowering/procedure_builder.h"

#include <fmt/format.h>

#include <algorithm>

// The sizes of linked structures as parameters, results and arguments.
namespace tickbound::lowering {
namespace {

using code::Instruction;
using code::Operand;

class LinkedSizes final : public GhostMeasure {
public:
  using GhostMeasure::GhostMeasure;

  void addParameters() override;
  void enter() override;
  void finish() override {
    assumeStructures();
    separateSizes();
  }
  void before(const Instruction& instruction) override;
  std::optional<Value> evaluate(const Instruction& instruction) override;
  void after(const Instruction& instruction) override {
    for (Sizes& sizes : sizes_) sizes.runAfter(instruction);
  }
  void onEdge(code::BlockId block, std::size_t successor) override {
    for (Sizes& sizes : sizes_) sizes.runOnEdge(block, successor);
  }
  void extend(const CallFrame& frame, action::Call& call) override {
    passSizes(frame, call.arguments);
    receiveSizes(frame, call);
  }
  void resume(const CallFrame& frame) override;

private:
  /// Lists what the views take for granted.
  void assumeStructures();
  /// Keeps the sizes that only callers read apart from the others.
  void separateSizes();
  /// The caller's sizes for a view of its callee, with their binding; null if it has none.
  std::pair<Sizes*, const shape::Binding*> bindingFor(const CallFrame& frame, const shape::View& view);
  void passSizes(const CallFrame& frame, std::vector<Term>& arguments);
  void receiveSizes(const CallFrame& frame, action::Call& call);

  /// One for each view.
  std::vector<Sizes> sizes_;
  /// The edges before it copy the sizes on entry.
  std::size_t afterEntry_ = 0;
};

void LinkedSizes::addParameters() {
  for (const shape::View* view : whole_.versionOf(number_).views) {
    Sizes& sizes = sizes_.emplace_back(
        *view, emitter_, [this](const Operand& pointer) { return builder_.pointerOf(pointer).block; },
        [this](const Operand& number) { return builder_.numberOf(number); }, whole_.weighsBlocks());
    const std::vector<shape::Place>& roots = view->layout->interface().roots;
    for (std::size_t index = 0; index < view->parameters.size(); ++index) {
      const std::vector<VariableId> variables = sizes.variablesOf(view->parameters[index]);
      procedure_.parameters.insert(procedure_.parameters.end(), variables.begin(), variables.end());
      if (index < roots.size())
        whole_.program().variables.edit()[variables.front()] =
            builder_.withOwnName(variableFor(self_, view->layout->structure(), roots[index]));
    }
    sizes.enter();
  }
  afterEntry_ = procedure_.edges.size();
}

void LinkedSizes::enter() {
  for (Sizes& sizes : sizes_)
    for (const shape::Vertex result : sizes.view().results)
      std::ranges::copy(sizes.variablesOf(result), std::back_inserter(procedure_.results));
}

void LinkedSizes::assumeStructures() {
  forEachInstruction(function_, [&](const Instruction& store) {
    if (std::ranges::any_of(sizes_,
                            [&](const Sizes& sizes) { return sizes.view().unlinks.contains(&store); }))
      builder_.assume(
          "back-link",
          fmt::format("the node that line {} unlinks is the successor of its predecessor", store.line),
          store.line);
  });
  if (sizes_.empty() || !whole_.hasDefaultViews(number_)) return;
  // A size that is only handed back to the caller is not read.
  std::vector<VariableId> results = std::exchange(procedure_.results, {});
  const SymbolSet read = localsLiveAt(whole_.program(), procedure_, {Procedure::entry});
  procedure_.results = std::move(results);
  for (Sizes& sizes : sizes_) {
    const shape::View& view = sizes.view();
    const shape::Structure& structure = view.layout->structure();
    std::vector<std::string> names;
    std::set<pointsto::Region> owners;
    for (std::size_t index = 0; const shape::Place& root : view.layout->interface().roots) {
      const VariableId size = sizes.variablesOf(view.parameters[index++]).front();
      if (emitter_.variable(size).source.empty()) continue;
      owners.insert(root.at.region.root());
      if (read.contains(size)) names.push_back("`" + emitter_.variable(size).source + "`");
    }
    if (!names.empty())
      builder_.assume("linked-structure",
                      fmt::format("{}: {}", fmt::join(names, ", "),
                                  structure.isRing()
                                      ? "the links come back to the start"
                                      : "every path ends in null, and no node is reached twice"),
                      function_.place.line);
    if (view.mutates && owners.size() > 1 && !structure.isRing())
      builder_.assume(
          "separate-pointers",
          fmt::format("the inputs of `{}` share no node along `{}`", function_.name, structure.linkNames()),
          function_.place.line);
  }
}

void LinkedSizes::separateSizes() {
  SymbolSet variables;
  for (const Sizes& sizes : sizes_)
    if (sizes.view().mutates) sizes.collectVariables(variables);
  for (const VariableId parameter : procedure_.parameters)
    if (variables.contains(parameter))
      prependTo(procedure_, afterEntry_, action::Assign{parameter, Term::of(parameter)});
  for (std::size_t edge = procedure_.edges.size(); edge-- > 0;)
    if (procedure_.edges[edge].to == builder_.startOf(code::Function::exit))
      for (const VariableId result : procedure_.results)
        if (variables.contains(result)) appendTo(procedure_, edge, action::Assign{result, Term::of(result)});
  splitLiveRanges(whole_.program(), procedure_, variables);
}

std::pair<Sizes*, const shape::Binding*> LinkedSizes::bindingFor(const CallFrame& frame,
                                                                 const shape::View& view) {
  for (Sizes& sizes : sizes_)
    if (const auto binding = sizes.view().calls.find(&frame.callee);
        binding != sizes.view().calls.end() && binding->second.callee == &view)
      return {&sizes, &binding->second};
  return {};
}

void LinkedSizes::passSizes(const CallFrame& frame, std::vector<Term>& arguments) {
  for (const shape::View* view : whole_.versionOf(frame.procedure).views) {
    const auto [sizes, binding] = bindingFor(frame, *view);
    if (binding != nullptr) sizes->run(binding->before);
    for (std::size_t index = 0; index < view->parameters.size(); ++index)
      std::ranges::copy(binding != nullptr ? sizes->valuesOf(binding->arguments[index])
                                           : Sizes::unknownValues(view->layout->structure(), emitter_,
                                                                  whole_.weighsBlocks()),
                        std::back_inserter(arguments));
  }
}

void LinkedSizes::receiveSizes(const CallFrame& frame, action::Call& call) {
  for (const shape::View* view : whole_.versionOf(frame.procedure).views) {
    const auto [sizes, binding] = bindingFor(frame, *view);
    for (std::size_t index = 0; index < view->results.size(); ++index) {
      if (binding != nullptr && index < binding->results.size())
        std::ranges::copy(sizes->variablesOf(binding->results[index]), std::back_inserter(call.results));
      else
        call.results.resize(call.results.size() +
                            Sizes::gaugeCount(view->layout->structure(), whole_.weighsBlocks()));
    }
  }
}

void LinkedSizes::resume(const CallFrame& frame) {
  for (Sizes& sizes : sizes_)
    if (const auto binding = sizes.view().calls.find(&frame.callee); binding != sizes.view().calls.end())
      sizes.run(binding->second.after);
}

void LinkedSizes::before(const Instruction& instruction) {
  for (Sizes& sizes : sizes_) {
    sizes.runBefore(instruction);
    if (instruction.op == code::Op::Release) sizes.weigh(instruction.operands[0]);
  }
  if (instruction.op != code::Op::Call || sizes_.empty()) return;
  SymbolSet variables;
  for (const Sizes& sizes : sizes_) sizes.collectVariables(variables);
  emitter_.release([&](Symbol symbol) { return variables.contains(symbol); });
}

std::optional<Value> LinkedSizes::evaluate(const Instruction& instruction) {
  for (Sizes& sizes : sizes_)
    if (const std::optional<Formula> areEqual = sizes.equalityIn(instruction))
      return Value::ofCondition(instruction.op == code::Op::Equal ? *areEqual : !*areEqual);
  return std::nullopt;
}

} // namespace

std::unique_ptr<GhostMeasure> linkedSizes(ProcedureBuilder& builder) {
  return std::make_unique<LinkedSizes>(builder);
}

} // namespace tickbound::lowering
