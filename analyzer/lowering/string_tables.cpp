#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

// The strings of an array such as `argv` are too many for a cell each. The array has one input, the length of
// its longest string, and each pointer that is taken from it carries the address of its terminator.
namespace tickbound::lowering {

using code::Op;
using pointsto::Region;
using pointsto::Targets;

namespace {

bool derivesPointer(const code::Instruction& instruction) {
  return instruction.op == Op::Copy || instruction.op == Op::Advance || instruction.op == Op::Search;
}

} // namespace

std::optional<Region> ProcedureBuilder::stringTableAt(const Targets& address) const {
  const pointsto::Target* table = address.sole();
  return table != nullptr && self_.isTableOfStrings(table->region) &&
                 self_.isUnchanged({{table->region, 0, 1}}) &&
                 self_.isUnchanged({{table->region.beyond(), 0, 1}})
             ? std::optional(table->region)
             : std::nullopt;
}

std::optional<Region> ProcedureBuilder::stringTableReadBy(const Instruction& load) const {
  if (load.op != Op::Load || !load.access.type.isPointer() || load.access.isVolatile) return std::nullopt;
  const Targets address = self_.targetsOf(load.operands[0]);
  return address.sole() != nullptr && !address.sole()->isExact() ? stringTableAt(address) : std::nullopt;
}

void ProcedureBuilder::findTableStrings() {
  std::set<code::RegisterId> carriers;
  const auto carries = [&](const Instruction& one) {
    return stringTableReadBy(one) ||
           (derivesPointer(one) && one.operands[0].isRegister() && carriers.contains(one.operands[0].id));
  };
  for (bool hasGrown = true; std::exchange(hasGrown, false);)
    forEachInstruction(function_, [&](const Instruction& one) {
      if (one.result && function_.registers[*one.result].type.isPointer() && carries(one))
        hasGrown |= carriers.insert(*one.result).second;
    });
  for (const code::Parameter& parameter : function_.parameters) carriers.erase(parameter.value);
  for (bool hasShrunk = !carriers.empty(); std::exchange(hasShrunk, false);)
    forEachInstruction(function_, [&](const Instruction& one) {
      const bool isIndeterminate = one.op == Op::Unknown && one.amount == 1;
      if (one.result && !isIndeterminate && !carries(one)) hasShrunk |= carriers.erase(*one.result) > 0;
    });
  if (self_.returningTwice.empty())
    for (const code::RegisterId id : carriers) terminators_[id] = emitter_.addVariable(std::nullopt);
}

Term ProcedureBuilder::longestStringIn(Region table) {
  // The callers within a cycle have been built, and pass nothing.
  if (!whole_.precedesCallers(number_) || self_.context.isOpaque)
    return emitter_.unknown(sizeRange(), "the length of a string in an array");
  const auto [known, isNew] = longestStrings_.try_emplace(table);
  if (isNew) known->second = addInput(longestStringVariable(self_, table));
  return Term::of(known->second);
}

void ProcedureBuilder::followTableString(const Instruction& instruction) {
  const auto own = instruction.result ? terminators_.find(*instruction.result) : terminators_.end();
  if (own == terminators_.end()) return;
  if (derivesPointer(instruction))
    return emitter_.assign(own->second, {Term::of(terminators_.at(instruction.operands[0].id))});
  if (const std::optional<Region> table = stringTableReadBy(instruction)) {
    const Term longest = longestStringIn(*table);
    const Term length = emitter_.unknown(sizeRange(), "the length of `" + instruction.text + "`",
                                         [&](const Term& value) { return atMost(value, longest); });
    emitter_.assign(own->second, {pointerOf(Operand::ofRegister(own->first)).number + length});
  }
}

std::optional<Term> ProcedureBuilder::restOfTableString(const Operand& pointer) {
  const auto end = pointer.isRegister() ? terminators_.find(pointer.id) : terminators_.end();
  return end != terminators_.end() ? std::optional(Term::of(end->second) - pointerOf(pointer).number)
                                   : std::nullopt;
}

std::optional<Term> ProcedureBuilder::lengthOfTableString(const Operand& pointer, const std::string& origin) {
  const std::optional<Term> rest = restOfTableString(pointer);
  if (!rest) return std::nullopt;
  // A pointer may have gone back before the start of its string, where there may be other zeros.
  return emitter_.unknown(sizeRange(), origin,
                          [&](const Term& length) { return less(*rest, 0) || atMost(length, *rest); });
}

void ProcedureBuilder::addLongestStrings() {
  for (const auto& [table, variable] : longestStrings_) {
    procedure_.parameters.push_back(variable);
    whole_.stringTablesOf(number_).push_back(table);
  }
}

void ProcedureBuilder::passLongestStrings(const CallFrame& frame, std::vector<Term>& arguments) {
  for (const Region table : whole_.stringTablesOf(frame.procedure)) {
    const auto image = frame.callee.images.find(table);
    const std::optional<Region> own =
        image != frame.callee.images.end() ? stringTableAt(image->second) : std::nullopt;
    arguments.push_back(own ? longestStringIn(*own)
                            : emitter_.unknown(sizeRange(), "the length of a string in an array"));
  }
}

} // namespace tickbound::lowering
