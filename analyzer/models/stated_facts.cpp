#include "analyzer/models/stated_facts.h"

#include "analyzer/models/library.h"

#include <algorithm>

#include <fmt/core.h>

namespace tickbound::models {

using namespace code;
using frontend::Configuration;

namespace {

/// Whether control goes round for ever from the start of a block, with no effect but that of assembly.
bool idlesFrom(const Function& function, BlockId id, std::size_t first) {
  const auto isIdle = [](const Instruction& instruction) {
    return instruction.op == Op::StartBody || instruction.op == Op::Turn || instruction.op == Op::Assembly;
  };
  for (std::set<BlockId> seen; seen.insert(id).second; first = 0) {
    const Block& block = function.blocks[id];
    if (block.successors.size() != 1 ||
        !std::all_of(block.instructions.begin() + static_cast<std::ptrdiff_t>(first),
                     block.instructions.end(), isIdle))
      return false;
    id = block.successors.front();
  }
  return true;
}

class FactWriter {
public:
  FactWriter(Module& module, bool countsStack) : module_(module), countsStack_(countsStack) {
    for (const Type& type : module.types)
      if (!type.tag.empty()) tags_[type.name].insert(type.tag);
  }

  void writeInto(Function& function, const Configuration& configuration) {
    if (!configuration.halts.empty()) addHalts(function, configuration);
    if (!configuration.loops.empty()) limitLoops(function, configuration);
    if (!configuration.fields.empty()) limitFields(function, configuration);
  }

  void warnOfIdle(const Configuration& configuration, std::vector<Remark>& warnings) const {
    const auto check = [&](const auto& entry, const std::string& message) {
      if (!used_.contains(&entry)) warnings.push_back({entry.place, "configuration", message, {}, {}});
    };
    for (const Configuration::LoopLimit& limit : configuration.loops)
      check(limit, fmt::format("the limit on the loops of `{}` is not used: no such loop lacks one",
                               limit.function));
    for (const Configuration::FieldRange& range : configuration.fields)
      check(range, fmt::format("the range of `{}` in `{}` is not used: no such integer is read", range.member,
                               range.record));
    for (const Configuration::Halt& halt : configuration.halts)
      if (!halt.function.empty())
        check(halt, fmt::format("the halt `{}` is not used: no such function is called", halt.function));
  }

private:
  void assume(Function& function, SourcePlace place, const char* kind, const std::string& claim,
              const auto& entry) {
    used_.insert(&entry);
    function.assumptions.push_back(stated(std::move(place), kind, claim, entry.place));
  }

  void addHalts(Function& function, const Configuration& configuration) {
    for (BlockId id = 0; id < function.blocks.size(); ++id) {
      std::vector<Instruction>& code = function.blocks[id].instructions;
      for (std::size_t index = 0; index < code.size(); ++index) {
        const Function* callee = directCallee(module_, code[index]);
        const auto halt = std::ranges::find_if(configuration.halts, [&](const Configuration::Halt& entry) {
          return entry.function.empty()
                     ? code[index].op == Op::EnterLoop && idlesFrom(function, id, index + 1)
                     : callee != nullptr && matchesGlob(entry.function, callee->name);
        });
        if (halt == configuration.halts.end()) continue;
        const unsigned line = code[index].line;
        assume(function, {function.place.file, line}, "configured-halt",
               callee != nullptr ? "a call of `" + callee->name + "` ends the run"
                                 : "this empty loop ends the run",
               *halt);
        std::vector<Instruction> ending{{.op = Op::Halt, .line = line}};
        // A panic that overflows the stack never gets to report.
        if (callee != nullptr && countsStack_)
          ++index;
        else if (callee != nullptr)
          ending.insert(ending.begin(),
                        {.op = Op::CallMade, .amount = 1, .text = callee->name, .line = line});
        code.insert(code.begin() + static_cast<std::ptrdiff_t>(index), ending.begin(), ending.end());
        break;
      }
    }
  }

  void limitLoops(Function& function, const Configuration& configuration) {
    std::map<Bytes, Instruction> settings;
    for (Bytes id = 0; id < std::ssize(function.loops); ++id) {
      SourceLoop& loop = function.loops[static_cast<std::size_t>(id)];
      // The loops that `goto` makes are listed last, wherever they stand.
      const auto number = std::ranges::count_if(function.loops, [&](const SourceLoop& other) {
        return other.place < loop.place || (other.place == loop.place && &other <= &loop);
      });
      const auto limit =
          std::ranges::find_if(configuration.loops, [&](const Configuration::LoopLimit& entry) {
            return matchesGlob(entry.function, function.name) && entry.loop.value_or(number) == number;
          });
      if (limit == configuration.loops.end() || loop.limit) continue;
      used_.insert(&*limit);
      loop.limit = function.addRegister({Scalar::counter(), "limit"});
      loop.limitText =
          stated({}, {}, "at most " + limit->most.toString() + " executions", limit->place).message;
      settings[id] = {Op::Copy, loop.limit, {Operand::ofConstant(limit->most)}};
    }
    for (Block& block : function.blocks)
      for (Instruction& instruction : std::exchange(block.instructions, {})) {
        if (instruction.op == Op::EnterLoop && settings.contains(instruction.amount))
          block.instructions.push_back(settings.at(instruction.amount));
        block.instructions.push_back(std::move(instruction));
      }
  }

  [[nodiscard]] bool names(const Configuration::FieldRange& range, const Instruction& advance,
                           const Access& access) const {
    const Type& record = module_.types[advance.record.value_or(0)];
    const auto aliased = tags_.find(range.record);
    if (record.tag != "struct " + range.record &&
        (aliased == tags_.end() || !aliased->second.contains(record.tag)))
      return false;
    const auto field = std::ranges::find(record.fields, range.member, &Field::name);
    return field != record.fields.end() && advance.operands[1].smallConstant() == field->offset &&
           access.firstBit == field->firstBit && module_.types[field->type].scalar.isNumber() &&
           access.isOwnField;
  }

  void limitFields(Function& function, const Configuration& configuration) {
    std::map<RegisterId, Instruction> members;
    forEachInstruction(function, [&](const Instruction& instruction) {
      if (instruction.op == Op::Advance && instruction.record && instruction.result)
        members.emplace(*instruction.result, instruction);
    });
    std::set<const void*> listed;
    for (Block& block : function.blocks)
      for (const Instruction& load : std::exchange(block.instructions, {})) {
        block.instructions.push_back(load);
        if (load.op != Op::Load || !load.result || !load.operands[0].isRegister()) continue;
        const auto member = members.find(load.operands[0].id);
        for (const Configuration::FieldRange& range : configuration.fields) {
          if (member == members.end() || !names(range, member->second, load.access)) continue;
          CallSite site(module_, function, load, block.instructions);
          const Operand value = Operand::ofRegister(*load.result);
          if (range.least)
            site.emit(Op::Assume, {site.number(Op::LessOrEqual, {Operand::ofConstant(*range.least), value})});
          if (range.most)
            site.emit(Op::Assume, {site.number(Op::LessOrEqual, {value, Operand::ofConstant(*range.most)})});
          if (listed.insert(&range).second)
            assume(function, {function.place.file, load.line}, "configured-range",
                   fmt::format("`{}{}{}` in every `{}`", range.least ? range.least->toString() + " <= " : "",
                               range.member, range.most ? " <= " + range.most->toString() : "", range.record),
                   range);
        }
      }
  }

  Module& module_;
  bool countsStack_;
  /// The structs that each name of a type stands for.
  std::map<std::string, std::set<std::string>> tags_;
  std::set<const void*> used_;
};

} // namespace

void addStatedFacts(Module& module, const frontend::Configurations& configurations, bool countsStack,
                    std::vector<Remark>& warnings) {
  if (std::ranges::all_of(configurations, [](const auto& one) {
        return one->halts.empty() && one->loops.empty() && one->fields.empty();
      }))
    return;
  FactWriter writer(module, countsStack);
  for (Function& function : module.functions) writer.writeInto(function, *configurations[function.unit]);
  for (const auto& configuration : configurations) writer.warnOfIdle(*configuration, warnings);
}

bool chargePointerCalls(Module& module, const Metric& metric) {
  if (metric.kind != Metric::Kind::Calls ||
      std::ranges::count(module.functions, metric.subject, &Function::name) > 0)
    return false;
  const std::string wanted = frontend::normalizedPointer(metric.subject);
  bool isCalled = false;
  for (Function& function : module.functions)
    for (Block& block : function.blocks)
      for (Instruction& call : std::exchange(block.instructions, {})) {
        if (call.op == Op::Call && directCallee(module, call) == nullptr)
          if (const std::string pointer = frontend::normalizedPointer(call.text);
              pointer == wanted || pointer.ends_with("->" + wanted) || pointer.ends_with("." + wanted)) {
            CallSite(module, function, call, block.instructions)
                .emit(Op::Tick, {Operand::ofConstant(1)}, 0, metric.toString());
            isCalled = true;
          }
        block.instructions.push_back(std::move(call));
      }
  return isCalled;
}

} // namespace tickbound::models
