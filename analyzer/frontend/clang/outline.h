#pragma once

#include "analyzer/frontend/clang/float_enclosure.h"
#include "analyzer/frontend/clang/unit_reader.h"

namespace tickbound::frontend {

/// The part that an expression plays in a loop with a floating-point counter. Such a loop is followed by
/// the number of steps since the counter was set.
struct CounterRole {
  enum class Kind : std::uint8_t { Reset, Step, Test };
  Kind kind;
  const clang::VarDecl* variable;
  unsigned loop;
  /// A test of the counter against an integer: `counter kind value`.
  struct Limit {
    clang::BinaryOperatorKind kind;
    const clang::Expr* value;
    FloatEnclosure counter;
  };
  /// Against a constant, the number of steps after which the test first fails.
  std::variant<long, Limit> test;
};

/// What the syntax tree says of a function and its flow graph does not.
struct Outline {
  struct Loop {
    const clang::Stmt* statement;
    /// The call of the annotation that stands before it.
    const clang::CallExpr* annotation = nullptr;
    std::optional<Rational> pragmaLimit = {};
  };
  struct Marker {
    code::Op op;
    LoopId loop;
  };

  std::vector<Loop> loops;
  /// Expressions that were planted in the tree, so that the graph shows where loops and their bodies begin.
  llvm::DenseMap<const clang::Stmt*, Marker> markers;
  /// For each label, `case`, `goto` and `switch`, the loops round it, outermost first.
  llvm::DenseMap<const clang::Stmt*, std::vector<LoopId>> enclosingLoops;
  /// Gives the `?:`, `&&` or `||` whose value an operand decides.
  llvm::DenseMap<const clang::Expr*, const clang::Expr*> joinedBy;
  llvm::DenseSet<const clang::VarDecl*> addressTaken;
  /// For each variable, its uses other than reads of an element.
  llvm::DenseMap<const clang::VarDecl*, int> otherUses;
  /// Subscripts whose address alone is used; they may lie one past the end.
  llvm::DenseSet<const clang::Expr*> addressOperands;
  llvm::DenseMap<const clang::Stmt*, code::OperandPath> paths;
  /// Array members through which the code may reach the rest of their struct.
  llvm::DenseSet<const clang::Expr*> unconfinedArrays;
  /// The structs whose size the function takes, and the members whose offset it takes, as it does to treat
  /// memory as bytes.
  llvm::DenseSet<const clang::Decl*> measured;
  /// Where the initialiser of a struct or an array names that variable itself.
  llvm::DenseSet<const clang::Expr*> selfReferences;
  llvm::DenseSet<const clang::VarDecl*> selfInitialized;
  /// A reset that is a declaration is listed under its initialiser.
  llvm::DenseMap<const clang::Expr*, CounterRole> counterRoles;
};

/// Surveys a function's body, and plants the markers in it.
Outline outlineOf(UnitReader& unit, const clang::FunctionDecl& definition);

/// Fills `Outline::counterRoles`.
void findFloatCounters(const clang::ASTContext& context, const clang::Stmt& body, Outline& outline);

/// The condition of a `for`, `while` or `do`, if it has one.
const clang::Expr* conditionOf(const clang::Stmt& loop);

} // namespace tickbound::frontend
