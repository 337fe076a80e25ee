#include "analyzer/lowering/input_names.h"
#include "analyzer/lowering/procedure_builder.h"

#include <fmt/format.h>

#include <algorithm>

// A procedure's parameters and results, and what it assumes of them.
namespace tickbound::lowering {

using pointsto::Region;

namespace {

/// Whether the expression starts from a global that the function can name.
bool namesGlobal(const code::Module& module, const code::Function& function, const std::string& expression) {
  const std::string root = expression.substr(0, expression.find_first_of(".[ "));
  return std::ranges::any_of(module.objects, [&](const code::Object& object) {
    return object.isStatic && object.name == root && (object.isExternal || object.unit == function.unit);
  });
}

} // namespace

void ProcedureBuilder::addParameters() {
  for (const code::Parameter& parameter : function_.parameters) {
    inputNames_.insert(parameter.name);
    const code::Scalar type = function_.registers[parameter.value].type;
    if (type.kind == code::Scalar::Kind::Untracked) continue;
    const Slot slot = slotOf(parameter.value);
    procedure_.parameters.push_back(slot.block.value_or(slot.number));
    if (type.isNumber()) whole_.program().variables.edit()[slot.number].source = parameter.name;
  }
  const auto addCell = [&](const Cell& cell, bool isInput) {
    Variable variable = variableFor(self_, cell);
    if (!isInput) variable.source.clear();
    if (cell.type.isPointer()) return cells_[cell] = addSlot(cell.type, variable.name, variable.type);
    return cells_[cell] = {isInput ? addInput(std::move(variable))
                                   : whole_.program().addVariable(std::move(variable))};
  };
  for (const auto& [cell, use] : self_.summary.cells) {
    const Slot slot = addCell(cell, true);
    procedure_.parameters.push_back(slot.block.value_or(slot.number));
  }
  for (const Cell& cell : self_.localCells)
    if (!cells_.contains(cell)) addCell(cell, false);
  for (const auto& [region, anchor] : self_.summary.anchors)
    procedure_.parameters.push_back(distances_[region] = addInput(variableFor(self_, region, anchor)));

  for (std::uint32_t index = 0; index < function_.parameters.size(); ++index)
    if (const code::RegisterId id = function_.parameters[index].value;
        function_.registers[id].type.isPointer())
      emitter_.assign(slotOf(id).number, {entryOffset(Region(Region::Kind::Parameter, index))});
  for (const auto& [cell, use] : self_.summary.cells) {
    if (!cell.type.isPointer() || cell.region.kind() == Region::Kind::Block || isOutputOnly(self_, cell))
      continue;
    if (const Region pointee = self_.pointeeOf(cell.region, cell.offset); pointee.isSingle())
      emitter_.assign(cells_.at(cell).number, {entryOffset(pointee)});
  }
}

bool ProcedureBuilder::isOutputOnly(const pointsto::Instance& instance, const Cell& cell) {
  const auto use = instance.summary.cells.find(cell);
  return use != instance.summary.cells.end() && cell.type.isPointer() && !use->second.isRead;
}

bool ProcedureBuilder::losesOffset(const Cell& cell, const pointsto::Targets& value) const {
  return isOutputOnly(self_, cell) &&
         std::ranges::count(value, self_.pointeeOf(cell.region, cell.offset), &pointsto::Target::region) > 0;
}

/// The callers of an opaque instance do not keep its globals up to date.
void ProcedureBuilder::forgetGlobalsOfOthers() {
  for (const auto& [cell, variable] : globals_)
    if (!whole_.sharesWithCallers(id_, cell) && self_.objectOf(cell.region)->isWritten)
      emitter_.havoc(variable, "a global that is not tracked into `" + function_.name + "`");
}

Variable ProcedureBuilder::withOwnName(Variable input) {
  while (!input.source.empty() && !inputNames_.insert(input.name).second) input.name += '_';
  return input;
}

VariableId ProcedureBuilder::addInput(Variable variable) {
  return whole_.program().addVariable(withOwnName(std::move(variable)));
}

Term ProcedureBuilder::entryOffset(Region region) {
  const auto anchor = self_.summary.anchors.find(region);
  if (anchor == self_.summary.anchors.end()) return 0;
  return entryOffset(anchor->second.base) +
         Term::of(distances_.at(region)) * Rational(anchor->second.elementSize);
}

void ProcedureBuilder::addResults() {
  const auto add = [&](const Slot& slot) {
    procedure_.results.push_back(slot.number);
    if (slot.block) procedure_.results.push_back(*slot.block);
  };
  if (function_.result) add(slotOf(*function_.result));
  for (const auto& [cell, use] : self_.summary.cells)
    if (use.isStored) add(cells_.at(cell));
}

void ProcedureBuilder::assumeConfiguredRanges() {
  const auto withoutSpaces = [](std::string text) {
    std::erase(text, ' ');
    return text;
  };
  for (const frontend::Configuration::InputRange& range : whole_.configurationOf(function_).inputs) {
    if (!frontend::matchesGlob(range.function, function_.name)) continue;
    std::vector<VariableId> inputs = procedure_.parameters;
    for (const auto& [cell, id] : globals_)
      if (const code::Object& object = *self_.objectOf(cell.region);
          object.isExternal || object.unit == function_.unit)
        inputs.push_back(id);
    const auto input = std::ranges::find(inputs, withoutSpaces(range.input), [&](VariableId id) {
      return withoutSpaces(emitter_.variable(id).source);
    });
    if (input == inputs.end()) {
      if (range.function == function_.name && self_.context == pointsto::Context() &&
          !namesGlobal(*self_.module, function_, range.input))
        whole_.reportError({range.place,
                            "configuration",
                            fmt::format("`{}` has no integer input `{}`", function_.name, range.input),
                            {},
                            {}});
      continue;
    }
    const Term value = Term::of(*input);
    emitter_.emit(action::Assume{(range.least ? atLeast(value, *range.least) : Formula()) &&
                                 (range.most ? atMost(value, *range.most) : Formula())});
    assume("configured-range",
           fmt::format("`{}{}{}` whenever `{}` is called, as {}:{} says",
                       range.least ? range.least->toString() + " <= " : "", range.input,
                       range.most ? " <= " + range.most->toString() : "", function_.name, range.place.file,
                       range.place.line),
           function_.place.line);
  }
}

void ProcedureBuilder::assumeSeparation() {
  std::set<Region> regions;
  for (const auto& [region, reads] : self_.summary.relied) {
    if (self_.summary.clobber != pointsto::Clobber::Nothing && self_.isProtected(region))
      assume("constant-input",
             describe(self_, region) + " is `const`, and no function outside the input changes it meanwhile",
             function_.place.line);
    for (const auto& [other, writes] : self_.summary.writes)
      if (self_.isAssumedSeparate(region, other)) regions.insert({region, other});
  }
  std::set<std::string> separate;
  for (const Region region : regions) separate.insert(describe(self_, region));
  constexpr std::size_t mostNamed = 6;
  if (separate.size() > mostNamed)
    assume("separate-pointers",
           fmt::format("what the inputs of `{}` point to does not overlap", function_.name),
           function_.place.line);
  else if (!separate.empty())
    assume("separate-pointers", fmt::format("these do not overlap: {}", fmt::join(separate, ", ")),
           function_.place.line);
}

void ProcedureBuilder::assume(std::string kind, std::string message, unsigned line) {
  if (assumed_.insert(message).second)
    procedure_.assumptions.push_back(
        {{function_.place.file, line}, std::move(kind), std::move(message), {}, {}});
}

} // namespace tickbound::lowering
