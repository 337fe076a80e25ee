#include "analyzer/frontend/link/link.h"

#include <algorithm>

namespace tickbound::frontend {

using namespace code;

namespace {

class FunctionResolver {
public:
  explicit FunctionResolver(Module& module) : functions_(module.functions) {
    for (FunctionId id = 0; id < functions_.size(); ++id) bySymbol_[functions_[id].symbol].push_back(id);
  }

  void resolve() {
    const std::size_t count = functions_.size();
    for (FunctionId id = 0; id < count; ++id) {
      std::vector<FunctionId> candidates = candidatesOf(id);
      functions_[id].candidates = std::move(candidates);
    }
  }

private:
  [[nodiscard]] std::optional<FunctionId> bodyOf(FunctionId id) const {
    const Function& function = functions_[id];
    if (function.isDefined) return id;
    for (const FunctionId other : named(function.aliasOf.empty() ? function.symbol : function.aliasOf)) {
      const Function& target = functions_[other];
      if (target.unit == function.unit && (target.isDefined || (!target.aliasOf.empty() && other != id)))
        return bodyOf(other); // Clang refuses a cycle of aliases
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<FunctionId> named(const std::string& symbol) const {
    const auto found = bySymbol_.find(symbol);
    return found != bySymbol_.end() ? found->second : std::vector<FunctionId>();
  }

  std::vector<FunctionId> candidatesOf(FunctionId id) {
    const Function& function = functions_[id];
    const std::optional<FunctionId> own = bodyOf(id);
    if (own && !function.isWeak && !function.isOnlyInline) return {*own};
    // The compiler either expands `__builtin_f`, or calls whichever `f` is linked.
    if (constexpr std::string_view prefix = "__builtin_";
        function.name.starts_with(prefix) && !function.isIntrinsic && !function.writesNothing) {
      std::vector<FunctionId> candidates = named(function.name.substr(prefix.size()));
      std::erase_if(candidates, [&](FunctionId other) {
        return !functions_[other].isDefined || !functions_[other].isExternal;
      });
      candidates.push_back(id);
      return candidates;
    }
    const bool isWeakReference = !own && !function.aliasOf.empty();
    if (!function.isExternal && !isWeakReference) return {own.value_or(id)};
    std::vector<FunctionId> strong;
    std::vector<FunctionId> weak;
    for (const FunctionId other : named(isWeakReference ? function.aliasOf : function.symbol))
      if (const std::optional<FunctionId> body = bodyOf(other); body && functions_[other].isExternal)
        // Each file that includes a header has a copy of its inline functions.
        if (!function.isOnlyInline || other == id || functions_[other].place != function.place)
          (functions_[other].isWeak ? weak : strong).push_back(*body);
    if (!strong.empty()) return strong;
    weak.push_back(own ? addReplacement(id) : id);
    return weak;
  }

  /// Stands for the definition outside the input that may override a weak one.
  FunctionId addReplacement(FunctionId weak) {
    const auto id = static_cast<FunctionId>(functions_.size());
    Function replacement = functions_[weak];
    replacement.isDefined = false;
    replacement.blocks.clear();
    replacement.candidates = {id};
    functions_.push_back(std::move(replacement));
    return id;
  }

  std::vector<Function>& functions_;
  std::map<std::string, std::vector<FunctionId>> bySymbol_;
};

/// Says which object each of one name's declarations means; nothing where it could be any of several.
void mergeObjects(Module& module, const std::vector<ObjectId>& named,
                  std::vector<std::optional<ObjectId>>& meaning) {
  std::vector<ObjectId> definitions;
  for (const ObjectId id : named)
    if (module.objects[id].isDefined && !module.objects[id].isWeak) definitions.push_back(id);
  const ObjectId first = definitions.empty() ? named.front() : definitions.front();
  Object& merged = module.objects[first];
  // Tentative definitions may be one variable or several. As one of unknown value they cover both cases.
  const bool areAlike =
      definitions.size() <= 1 || std::ranges::all_of(definitions, [&](ObjectId id) {
        const Object& other = module.objects[id];
        return !other.isConstant && module.types[other.type].name == module.types[merged.type].name;
      });
  const auto isZero = [&](ObjectId id) {
    return module.objects[id].contents && module.objects[id].contents->empty();
  };
  if (areAlike && definitions.size() > 1 && !std::ranges::all_of(definitions, isZero)) {
    module.objects.push_back(merged); // keeps the addresses in its initialiser exposed
    module.objects[first].contents.reset();
  }
  for (const ObjectId id : named) {
    if (areAlike)
      meaning[id] = first;
    else if (std::ranges::find(definitions, id) == definitions.end())
      meaning[id] = std::nullopt;
  }
}

/// The object that an alias stands for; any other stands for itself.
ObjectId aliasedBy(const Module& module, ObjectId id) {
  for (std::size_t steps = 0; steps < module.objects.size() && !module.objects[id].aliasOf.empty(); ++steps) {
    const Object& alias = module.objects[id];
    const auto target = std::ranges::find_if(module.objects, [&](const Object& other) {
      return other.unit == alias.unit && other.isAtFileScope && other.symbol == alias.aliasOf;
    });
    if (target == module.objects.end()) break;
    id = static_cast<ObjectId>(target - module.objects.begin());
  }
  return id;
}

void resolveObjects(Module& module) {
  std::map<std::string, std::vector<ObjectId>> byName;
  std::vector<std::optional<ObjectId>> meaning;
  for (ObjectId id = 0; id < module.objects.size(); ++id) {
    meaning.emplace_back(id);
    if (module.objects[id].isExternal) byName[module.objects[id].symbol].push_back(id);
  }
  for (const auto& [name, named] : byName) mergeObjects(module, named, meaning);
  for (std::optional<ObjectId>& meant : meaning) {
    if (!meant || module.objects[*meant].aliasOf.empty()) continue;
    const ObjectId target = aliasedBy(module, *meant);
    module.objects[target].isExposed |= module.objects[*meant].isExternal;
    meant = target != *meant ? meaning[target] : std::nullopt;
  }
  const auto redirect = [&](Operand& operand) {
    if (operand.kind != Operand::Kind::Object) return;
    const std::optional<ObjectId> meant = meaning[operand.id];
    operand = meant ? Operand::ofObject(*meant) : Operand();
  };
  for (Object& object : module.objects)
    if (object.contents)
      for (auto& [offset, datum] : *object.contents) redirect(datum.value);
  for (Function& function : module.functions)
    forEachInstruction(
        function, [&](Instruction& instruction) { std::ranges::for_each(instruction.operands, redirect); });
}

} // namespace

void resolveNames(Module& module) {
  FunctionResolver(module).resolve();
  resolveObjects(module);
}

} // namespace tickbound::frontend
