#pragma once

#include "analyzer/pointsto/instance.h"
#include "analyzer/shape/structure.h"

namespace tickbound::shape {

/// The member of a struct that an address names, as in `p->entries.next` or `p->children[i]`.
struct Member {
  /// Its declared type; for an element of an array member, the element's.
  const code::Type* type = nullptr;
  /// In the innermost struct.
  Bytes offset = 0;
  bool hasVariableIndex = false;
  /// Set if it points to a struct that it lies in. With a variable index, it has all the elements.
  std::optional<Structure> link = {};
  /// Whether it is a link that is named as one back, such as `prev` or `parent`.
  bool leadsBack = false;
};

/// What the declarations say about the pointers of one function.
class Members {
public:
  Members(const code::Module& module, const code::Function& function);

  /// Null unless the operand is an intermediate value that one instruction defines.
  [[nodiscard]] const code::Instruction* definitionOf(const code::Operand& operand) const;
  /// Null if the address names no member.
  [[nodiscard]] const Member* at(const code::Operand& address) const;
  /// Whether the pointer always leads to data that holds no links: into a member with no pointer to a struct,
  /// or to what a member such as `char* name` points to.
  [[nodiscard]] bool isPayload(const code::Operand& pointer) const;
  /// For the store `p->prev->next = p->next`: the variable `p`.
  [[nodiscard]] std::optional<code::Operand> unlinkedBy(const code::Instruction& store) const;
  /// The tag of the struct that a pointer of that type points to, or nothing.
  [[nodiscard]] std::string_view pointeeTag(const code::Type& type) const;

private:
  [[nodiscard]] std::optional<Member> resolve(const code::Instruction& last) const;
  /// The variable through whose link a value has just been loaded, with that link.
  [[nodiscard]] std::optional<std::pair<code::RegisterId, const Member*>>
  stepTo(const code::Operand& value) const;
  [[nodiscard]] bool mayHoldLinks(const code::Type& type) const;
  [[nodiscard]] bool givesPayload(const code::Instruction& instruction) const;

  const std::vector<code::Type>& types_;
  std::vector<const code::Instruction*> definitions_;
  FlatMap<code::RegisterId, Member> members_;
  std::vector<bool> isPayload_;
};

/// A function in a context, as the earlier analyses know it.
struct Body {
  pointsto::InstanceId id;
  const pointsto::Instance* instance;
  const Members* members;
};

} // namespace tickbound::shape
