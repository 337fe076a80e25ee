#pragma once

#include "analyzer/arith/constraint.h"
#include "analyzer/support/identity_map.h"

#include <unordered_map>

namespace tickbound::inline smt {

/// A quantifier-free formula over integer constraints, without negation. Formulas are immutable, share
/// their parts and fold constants as they are built.
class Formula {
public:
  enum class Kind : std::uint8_t { Atom, And, Or };

  /// True.
  Formula() = default;
  Formula(const Constraint& constraint); // NOLINT(google-explicit-constructor)
  Formula(const Formula& other) : node_(other.node_) {
    if (node_ != nullptr) ++node_->owners;
  }
  Formula(Formula&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Formula& operator=(const Formula& other) { return *this = Formula(other); }
  Formula& operator=(Formula&& other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Formula() {
    if (node_ != nullptr && --node_->owners == 0) release();
  }

  static Formula truth(bool value);
  static Formula all(const std::vector<Formula>& parts) { return join(Kind::And, parts); }
  static Formula all(const Cube& cube);
  static Formula any(const std::vector<Formula>& parts) { return join(Kind::Or, parts); }
  static Formula join(Kind kind, std::span<const Formula> parts);

  /// True is an empty And, and false an empty Or.
  [[nodiscard]] Kind kind() const { return node_ != nullptr ? node_->kind : Kind::And; }
  /// For an atom.
  [[nodiscard]] const Constraint& atom() const { return static_cast<const AtomNode*>(node_)->constraint; }
  [[nodiscard]] std::span<const Formula> parts() const {
    return node_ != nullptr ? std::span<const Formula>(node_->parts(), node_->partCount)
                            : std::span<const Formula>();
  }
  /// Whether it has no parts but atoms, so that a walk meets none twice.
  [[nodiscard]] bool isFlat() const { return node_ == nullptr || node_->isFlat; }
  [[nodiscard]] std::vector<Formula> conjuncts() const;
  [[nodiscard]] bool isTrue() const { return node_ == nullptr; }
  [[nodiscard]] bool isFalse() const { return kind() == Kind::Or && parts().empty(); }
  /// Equal for formulas that share their root; a key for walks that visit shared parts once.
  [[nodiscard]] const void* identity() const { return node_; }
  /// If not, a walk that visits shared parts once meets this one once, and need not remember it.
  [[nodiscard]] bool isShared() const { return node_ == nullptr || node_->owners > 1; }

  /// Visits each shared atom once.
  void forEachAtom(const std::function<void(const Constraint&)>& visit) const;
  [[nodiscard]] std::size_t atomCount() const;
  void collectSymbols(SymbolSet& into) const;
  [[nodiscard]] SymbolSet symbols() const;
  /// Replaces the atoms for which `image` gives a formula; untouched parts stay shared.
  [[nodiscard]] Formula mapAtoms(const std::function<std::optional<Formula>(const Constraint&)>& image) const;
  [[nodiscard]] Formula substitute(const Substitution& substitution) const;
  [[nodiscard]] bool holds(const std::function<Rational(Symbol)>& valueOf) const;
  [[nodiscard]] std::string toString(const SymbolNames& names = {}) const;

  Formula operator!() const;
  friend Formula operator&&(const Formula& a, const Formula& b) { return join(Kind::And, std::array{a, b}); }
  friend Formula operator||(const Formula& a, const Formula& b) { return join(Kind::Or, std::array{a, b}); }

private:
  /// The parts of a junction follow it in the same allocation.
  struct alignas(void*) Node {
    Kind kind;
    bool isFlat = true;
    std::uint32_t owners = 1;
    std::uint32_t partCount = 0;
    /// For an inequality: a hash of its monomials, which is never 0.
    std::uint32_t axis = 0;

    Formula* parts() { return reinterpret_cast<Formula*>(this + 1); }
  };
  struct AtomNode : Node {
    Constraint constraint;
  };
  class Junction;

  static Formula junctionOf(Kind kind, std::span<const Formula* const> parts);
  void release();

  Node* node_ = nullptr;
};

inline Formula atLeast(const Term& a, const Term& b) { return Constraint::nonNegative(a - b); }
inline Formula atMost(const Term& a, const Term& b) { return Constraint::nonNegative(b - a); }
inline Formula greater(const Term& a, const Term& b) { return Constraint::positive(a - b); }
inline Formula less(const Term& a, const Term& b) { return Constraint::positive(b - a); }
inline Formula equal(const Term& a, const Term& b) { return Constraint::zero(a - b); }
inline Formula unequal(const Term& a, const Term& b) { return !equal(a, b); }

} // namespace tickbound::inline smt
