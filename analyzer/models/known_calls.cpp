#include "analyzer/models/library_state.h"
#include "analyzer/models/library_work.h"
#include "analyzer/models/models.h"
#include "analyzer/models/rtos.h"
#include "analyzer/support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace tickbound::models {

using namespace code;

namespace {

using Allocator = frontend::Configuration::Allocator;

class Expander {
public:
  Expander(Module& module, const frontend::Configurations& configurations, LibraryBytes bytes,
           Allocators allocators, std::vector<Remark>& errors)
      : module_(module), configurations_(configurations), bytes_(bytes), allocators_(allocators),
        errors_(errors), library_(module) {}

  void run() {
    for (Function& function : module_.functions) expandIn(function, true);
    std::map<FunctionId, FunctionId> wrappers;
    forEachAddress([&](const Operand& address) { wrappers.emplace(address.id, address.id); });
    for (auto& [id, wrapper] : wrappers) wrapper = wrap(id);
    forEachAddress([&](Operand& address) { address.id = wrappers.at(address.id); });
  }

private:
  /// Visits the addresses of functions, except where they are called at once.
  void forEachAddress(const std::function<void(Operand&)>& visit) {
    for (Function& function : module_.functions)
      forEachInstruction(function, [&](Instruction& instruction) {
        for (std::size_t index = instruction.op == Op::Call ? 1 : 0; index < instruction.operands.size();
             ++index)
          if (instruction.operands[index].kind == Operand::Kind::Function) visit(instruction.operands[index]);
      });
    for (Object& object : module_.objects)
      if (object.contents)
        for (auto& [offset, datum] : *object.contents)
          if (datum.value.kind == Operand::Kind::Function) visit(datum.value);
  }

  /// Makes up a body, so that a call through a pointer has the effects that a direct one is given.
  FunctionId wrap(FunctionId id) {
    if (hasBody(module_, module_.functions[id])) return id;
    Function wrapper = module_.functions[id];
    // A body cannot pass on arguments that are not declared, so the call stays one of a function with no
    // body.
    if (const auto model = modelOf(module_, wrapper, std::nullopt);
        model && !model->isFree && (wrapper.isVariadic || !wrapper.hasPrototype))
      return id;
    wrapper.blocks.resize(2);
    wrapper.blocks[Function::entry].successors = {Function::exit};
    Instruction call{.op = Op::Call,
                     .operands = {Operand::ofFunction(id)},
                     .amount = 1,
                     .text = wrapper.name,
                     .line = wrapper.place.line};
    std::vector<Instruction>& body = wrapper.blocks[Function::entry].instructions;
    for (const Parameter& parameter : wrapper.parameters) {
      const RegisterId copy = wrapper.addRegister({wrapper.registers[parameter.value].type});
      body.push_back({Op::Copy, copy, {Operand::ofRegister(parameter.value)}});
      call.operands.push_back(Operand::ofRegister(copy));
    }
    if (wrapper.result) call.result = wrapper.addRegister({wrapper.registers[*wrapper.result].type});
    body.push_back(call);
    if (call.result) body.push_back({Op::Copy, wrapper.result, {Operand::ofRegister(*call.result)}});
    if (!expandIn(wrapper, false)) return id;
    wrapper.isDefined = wrapper.isInSystemHeader = true;
    wrapper.candidates = {static_cast<FunctionId>(module_.functions.size())};
    return module_.functions.emplace_back(std::move(wrapper)).candidates.front();
  }

  /// Returns whether anything changed.
  bool expandIn(Function& caller, bool notesCalls) {
    bool hasChanged = false;
    for (Block& block : caller.blocks) {
      if (std::ranges::count(block.instructions, Op::Call, &Instruction::op) == 0) continue;
      std::vector<Instruction> original = std::exchange(block.instructions, {});
      block.instructions.reserve(original.size());
      for (Instruction& instruction : original) {
        if (directCallee(module_, instruction) == nullptr) {
          block.instructions.push_back(std::move(instruction));
          continue;
        }
        const std::size_t before = block.instructions.size();
        const std::optional<Operand> stack = addCosts(caller, instruction, block.instructions);
        const bool isReplaced = expand(caller, instruction, notesCalls, block.instructions);
        hasChanged |= isReplaced || block.instructions.size() > before;
        if (!isReplaced) block.instructions.push_back(instruction);
        // Only now, since its callbacks run on top of it.
        if (CallSite site(module_, caller, instruction, block.instructions); stack)
          site.emit(Op::Tick, {site.number(Op::Subtract, {Operand::ofConstant(0), *stack})}, 0, "stack");
      }
    }
    return hasChanged;
  }

  bool expand(Function& caller, Instruction call, bool notesCall, std::vector<Instruction>& into) {
    const Function& callee = module_.functions[call.operands[0].id];
    std::optional<LibraryModel> model =
        hasBody(module_, callee)
            ? std::nullopt
            : modelOf(module_, callee, notesCall ? std::optional(call.operands.size() - 1) : std::nullopt);
    CallSite site(module_, caller, call, into);
    std::optional<LibraryWork> work = workOf(caller, call, model.has_value(), site);
    if (work) work->measureArguments();
    if (const Allocator* allocator = allocatorFor(caller, callee);
        allocator != nullptr && reorderArguments(*allocator, callee, call)) {
      model = allocatorModel(allocator->like);
      if (padSize(*allocator, call, site))
        model = allocatorModel(allocator->like == "calloc" ? "malloc" : allocator->like);
      assumeAllocator(caller, call, *allocator);
    }
    if (!hasBody(module_, callee)) library_.addEffects(callee, model, site);
    if (!model && !hasBody(module_, callee) && allocatesForCaller(callee)) site.allocateAnySize();
    if (!model) {
      if (work) work->charge();
      return false;
    }
    if (notesCall) site.emit(Op::CallMade, {}, model->isFree ? 0 : 1, callee.name);
    if (!library_.isErrnoPointedTo() || !isAmongWords(callee.name, errnoLocators)) model->expand(site);
    site.finish();
    if (work) work->charge();
    return true;
  }

  /// What is to be charged for a call. Under another metric, the caller is told what that leaves out.
  std::optional<LibraryWork> workOf(Function& caller, const Instruction& call, bool hasModel,
                                    CallSite& site) {
    const Function& callee = module_.functions[call.operands[0].id];
    const auto replacesTable = [&](const StatedCost& cost) {
      return cost.metric == "work" && matchesGlob(cost.function, callee.name);
    };
    if (bytes_ == LibraryBytes::Ignored || hasBody(module_, callee)) return std::nullopt;
    std::optional<LibraryWork> work = LibraryWork::of(callee, hasModel, site);
    if (bytes_ == LibraryBytes::Counted)
      return std::ranges::any_of(configurations_[caller.unit]->costs, replacesTable) ? std::nullopt : work;
    // One call stands for all of a function's, as its callers inherit the list.
    constexpr const char* kind = "library-work";
    if (work && !work->isConstant() && std::ranges::count(caller.assumptions, kind, &Remark::kind) == 0)
      caller.assumptions.push_back(
          {{caller.place.file, call.line},
           kind,
           fmt::format("the bytes that `{}` reads or writes cost nothing; `--metric work` counts them",
                       callee.name),
           {},
           {}});
    return std::nullopt;
  }

  [[nodiscard]] const Allocator* allocatorFor(const Function& caller, const Function& callee) const {
    if (allocators_ == Allocators::None && hasBody(module_, callee)) return nullptr;
    for (const Allocator& allocator : configurations_[caller.unit]->allocators)
      if (matchesGlob(allocator.function, callee.name)) return &allocator;
    if (allocators_ != Allocators::AlsoOfKernels) return nullptr;
    const auto known = std::ranges::find(kernelAllocators(), callee.name, &Allocator::function);
    return known != kernelAllocators().end() ? &*known : nullptr;
  }

  /// Puts the bytes that a block takes in the place of those that are asked for.
  static bool padSize(const Allocator& allocator, Instruction& call, CallSite& site) {
    const std::size_t index = allocator.like == "realloc" ? 1 : 0;
    if ((!allocator.overhead && !allocator.alignment) || allocator.like == "free" ||
        index >= site.argumentCount())
      return false;
    const Operand asked = allocator.like == "calloc" ? site.product(0, 1) : site.argument(index);
    const Operand alignment = Operand::ofConstant(allocator.alignment.value_or(1));
    const Operand padded = site.number(
        Op::Add, {asked, Operand::ofConstant(allocator.overhead.value_or(0) + alignment.constant - 1)});
    call.operands[index + 1] =
        site.number(Op::Multiply, {site.number(Op::Divide, {padded, alignment}), alignment});
    return true;
  }

  void assumeAllocator(Function& caller, const Instruction& call, const Allocator& allocator) const {
    std::string claim =
        fmt::format("`{}` works like {}", module_.functions[call.operands[0].id].name, allocator.like);
    if (allocator.overhead || allocator.alignment)
      claim +=
          fmt::format(", with an overhead of {} and an alignment of {}",
                      allocator.overhead.value_or(0).toString(), allocator.alignment.value_or(1).toString());
    if (!allocator.place.file.empty())
      return assume(caller, call, "configured-allocator", claim, allocator.place);
    caller.assumptions.push_back(
        {{caller.place.file, call.line},
         "known-allocator",
         claim,
         allocator.like == "free"
             ? ""
             : "to count headers and padding, list it under `allocators` with `overhead` and `alignment`",
         {}});
  }

  bool reorderArguments(const Allocator& allocator, const Function& callee, Instruction& call) {
    if (allocator.arguments.empty()) return true;
    std::vector<Operand> operands{call.operands[0]};
    for (const std::string& name : allocator.arguments) {
      const auto index = static_cast<std::size_t>(
          std::ranges::find(callee.parameters, name, &Parameter::name) - callee.parameters.begin());
      if (index == callee.parameters.size() || index + 1 >= call.operands.size()) {
        errors_.push_back({allocator.place,
                           "configuration",
                           fmt::format("`{}` has no parameter `{}`", callee.name, name),
                           {},
                           {}});
        return false;
      }
      operands.push_back(call.operands[index + 1]);
    }
    call.operands = std::move(operands);
    return true;
  }

  /// Returns the bytes of stack that the call holds.
  std::optional<Operand> addCosts(Function& caller, const Instruction& call, std::vector<Instruction>& into) {
    const Function& callee = module_.functions[call.operands[0].id];
    std::optional<Operand> stack;
    if (configurations_[caller.unit]->costs.empty() || hasBody(module_, callee)) return stack;
    std::vector<std::string> names;
    for (const Parameter& parameter : callee.parameters)
      names.push_back(callee.registers[parameter.value].type.isNumber() ? parameter.name : "");
    std::set<std::string> metrics;
    CallSite site(module_, caller, call, into);
    for (const StatedCost& cost : configurations_[caller.unit]->costs) {
      if (!matchesGlob(cost.function, callee.name) || !metrics.insert(cost.metric).second) continue;
      try {
        const Operand amount =
            site.number(Op::Unknown, {evaluate(site, frontend::parseCostFormula(cost.least, names)),
                                      evaluate(site, frontend::parseCostFormula(cost.most, names))});
        site.emit(Op::Tick, {amount}, 0, cost.metric);
        if (cost.metric == "stack") stack = amount;
        assume(caller, call, "configured-cost",
               fmt::format("`{}` costs from {} to {} under the metric {}", callee.name, cost.least, cost.most,
                           cost.metric),
               cost.place);
      } catch (const std::invalid_argument& fault) {
        errors_.push_back({cost.place,
                           "configuration",
                           fmt::format("in the cost of `{}`: {}", callee.name, fault.what()),
                           {},
                           {}});
        site.emit(Op::Tick, {site.number(Op::Unknown, {})}, 0, cost.metric);
      }
    }
    return stack;
  }

  /// The symbols of `formula` are the indices of arguments.
  static Operand evaluate(CallSite& site, const Term& formula) {
    Operand sum = Operand::ofConstant(formula.constant());
    for (const auto& [monomial, coefficient] : formula.summands()) {
      Operand product = Operand::ofConstant(coefficient);
      for (const Monomial& factor : monomial.factors())
        product = site.number(Op::Multiply, {product, site.argument(factor.symbol())});
      sum = site.number(Op::Add, {sum, product});
    }
    return sum;
  }

  static void assume(Function& caller, const Instruction& call, const char* kind, const std::string& claim,
                     const SourcePlace& source) {
    caller.assumptions.push_back(stated({caller.place.file, call.line}, kind, claim, source));
  }

  Module& module_;
  const frontend::Configurations& configurations_;
  LibraryBytes bytes_;
  Allocators allocators_;
  std::vector<Remark>& errors_;
  LibraryState library_;
};

} // namespace

void expandKnownCalls(Module& module, const frontend::Configurations& configurations, LibraryBytes bytes,
                      Allocators allocators, std::vector<Remark>& errors) {
  Expander(module, configurations, bytes, allocators, errors).run();
}

} // namespace tickbound::models
