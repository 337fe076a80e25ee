#include "verification/plan.h"
#include "analyzer/ir/flow_graph.h"

#include <algorithm>

namespace tickbound::verification {
namespace {

bool areOne(const Procedure& procedure, const code::Function& function) {
  return procedure.isReported && function.isDefined && procedure.name == function.name &&
         procedure.place == function.place;
}

/// Which functions name which others, in calls, as addresses, or in the initialisers of what they use.
/// Objects are numbered after the functions.
class References {
public:
  explicit References(const code::Module& module)
      : module_(module), named_(module.functions.size() + module.objects.size()), checks_(named_.size()) {
    for (code::FunctionId id = 0; id < module.functions.size(); ++id)
      forEachInstruction(module.functions[id], [&](const code::Instruction& instruction) {
        for (std::size_t index = 0; index < instruction.operands.size(); ++index)
          add(id, instruction.operands[index], instruction.op == code::Op::Call && index == 0);
        if (const auto check =
                instruction.op == code::Op::Assert ? lowering::checkMarkedBy(instruction.text) : std::nullopt)
          checks_[id].insert(*check);
      });
    for (code::ObjectId id = 0; id < module.objects.size(); ++id)
      if (const auto& contents = module.objects[id].contents)
        for (const auto& [offset, datum] : *contents) add(nodeOf(id), datum.value, false);
  }

  [[nodiscard]] std::set<lowering::CheckId> assertionsFrom(const std::vector<NodeId>& functions) const {
    std::set<lowering::CheckId> found;
    for (const auto& members : componentsOf(named_, functions))
      for (const NodeId member : members) found.insert(checks_[member].begin(), checks_[member].end());
    return found;
  }

  [[nodiscard]] std::set<lowering::CheckId> assertionsBehindPointers() const {
    return assertionsFrom(addressed_);
  }

  [[nodiscard]] std::set<lowering::CheckId> assertionsOutsideMain() const {
    std::vector<NodeId> uncalled;
    for (code::FunctionId id = 0; id < module_.functions.size(); ++id)
      if (module_.functions[id].runsUncalled || module_.functions[id].isHandler) uncalled.push_back(id);
    return assertionsFrom(uncalled);
  }

private:
  [[nodiscard]] NodeId nodeOf(code::ObjectId id) const {
    return static_cast<NodeId>(module_.functions.size()) + id;
  }

  void add(NodeId from, const code::Operand& operand, bool isCalled) {
    if (operand.kind == code::Operand::Kind::Object) named_[from].push_back(nodeOf(operand.id));
    if (operand.kind != code::Operand::Kind::Function) return;
    for (const code::FunctionId id : module_.functions[operand.id].candidates) {
      named_[from].push_back(id);
      if (!isCalled) addressed_.push_back(id);
    }
  }

  const code::Module& module_;
  Successors named_;
  std::vector<std::set<lowering::CheckId>> checks_;
  std::vector<NodeId> addressed_;
};

} // namespace

ProcedureId procedureOf(const Program& program, const lowering::CheckedCode& code, lowering::CheckId check) {
  const code::Function& function = code.module.functions[code.checks[check].function];
  const auto found =
      std::ranges::find_if(program.procedures, [&](const auto& one) { return areOne(one, function); });
  if (found == program.procedures.end()) throw std::logic_error("`" + function.name + "` has no procedure");
  return static_cast<ProcedureId>(found - program.procedures.begin());
}

std::vector<Question> planQuestions(const Program& program, const lowering::CheckedCode& code,
                                    const std::vector<ProcedureId>& entries,
                                    const std::set<lowering::CheckId>& assertions) {
  const std::vector<code::Function>& functions = code.module.functions;
  const References references(code.module);
  std::map<ProcedureId, Question> questions;
  std::map<code::UnitId, ProcedureId> entryOfUnit;
  std::set<lowering::CheckId> left = assertions;
  for (const ProcedureId entry : entries) {
    const auto id = static_cast<code::FunctionId>(
        std::ranges::find_if(functions,
                             [&](const auto& one) { return areOne(program.procedures[entry], one); }) -
        functions.begin());
    Question& question = questions[entry] = {entry, id, true, references.assertionsFrom({id})};
    std::erase_if(question.assertions, [&](lowering::CheckId check) { return !assertions.contains(check); });
    for (const lowering::CheckId check : question.assertions) left.erase(check);
    entryOfUnit.emplace(functions.at(id).unit, entry);
  }
  const std::set<lowering::CheckId> outsideMain = references.assertionsOutsideMain();
  std::ranges::set_intersection(assertions, outsideMain, std::inserter(left, left.end()));
  for (const lowering::CheckId check : left) {
    const code::FunctionId holder = code.checks[check].function;
    const auto entry =
        outsideMain.contains(check) ? entryOfUnit.end() : entryOfUnit.find(functions[holder].unit);
    const ProcedureId root = entry != entryOfUnit.end() ? entry->second : procedureOf(program, code, check);
    Question& question = questions.try_emplace(root, Question{root, holder, false, {}}).first->second;
    question.assertions.insert(check);
    if (entry != entryOfUnit.end()) question.unreached.insert(check);
  }

  const Successors calls = callGraphOf(program);
  const std::set<lowering::CheckId> behindPointers = references.assertionsBehindPointers();
  std::vector<Question> planned;
  for (auto& [root, question] : questions) {
    // For all inputs of its own function, it does not matter who calls that.
    if (question.isEntry && leavesProgram(program, calls, root))
      std::ranges::set_intersection(question.assertions, behindPointers,
                                    std::inserter(question.escaping, question.escaping.end()));
    if (!question.assertions.empty()) planned.push_back(std::move(question));
  }
  return planned;
}

} // namespace tickbound::verification
