#pragma once

#include "analyzer/frontend/clang/outline.h"
#include "analyzer/ir/code/goto_loops.h"

namespace tickbound::frontend {

/// Turns Clang's flow graph of one function into three-address code. The graph lists every subexpression
/// in the order of evaluation, so each is read once, after its operands.
class BodyReader {
public:
  BodyReader(UnitReader& unit, const clang::FunctionDecl& definition, code::Function declared);
  code::Function read();

private:
  using Operand = code::Operand;
  using Op = code::Op;

  /// What an lvalue designates: a register, or memory.
  struct Place {
    std::optional<code::RegisterId> variable = {};
    Operand address = {};
    code::Access access = {};
    bool isInUnion = false;
  };

  // control_flow.cpp
  void receiveParameters();
  /// Lets an opaque function do anything with what it names, before and after its body or in its place.
  void admitGap(const Gap& gap);
  void readBlock(const clang::CFGBlock& block);
  void readElement(const clang::Stmt& statement);
  void readTerminator(const clang::CFGBlock& block);
  void readSwitch(const clang::CFGBlock& block, const clang::SwitchStmt& statement);
  /// Adds an edge from the block being read, and returns a block of its own that lies on it.
  code::BlockId addEdge(const clang::CFGBlock& from, const clang::CFGBlock& to);
  void noteBackwardJump(const clang::CFGBlock& target, clang::SourceLocation label, code::BlockId source);
  static code::BlockId blockOf(const clang::CFGBlock& block);
  void readDeclaration(const clang::VarDecl& variable);
  void readReturn(const clang::ReturnStmt& statement);
  void readAssembly(const clang::GCCAsmStmt& statement);
  void readCleanup(const clang::VarDecl& variable, const clang::FunctionDecl& cleanup);

  // expressions.cpp
  void readExpression(const clang::Expr& expression);
  Operand readValue(const clang::Expr& expression);
  Operand readCounterUse(const CounterRole& role);
  Operand compareCounter(const Operand& steps, const CounterRole::Limit& limit);
  Operand readCast(const clang::CastExpr& cast);
  Operand readPointerFromInteger(const clang::CastExpr& cast);
  Operand readUnary(const clang::UnaryOperator& unary);
  Operand readIncrement(const clang::UnaryOperator& unary);
  Operand readBinary(const clang::BinaryOperator& binary);
  Operand readAssignment(const clang::BinaryOperator& assignment);
  Operand readCall(const clang::CallExpr& call);
  Operand readArgument(const clang::Expr& argument);
  Operand readUnmodelled(const clang::Expr& expression);
  Operand arithmetic(Op op, clang::QualType type, const Operand& left, const Operand& right,
                     const clang::Expr& source);
  Operand advance(const Operand& pointer, clang::QualType pointee, const Operand& count, int direction);
  Operand truthOf(const clang::Expr& expression);
  Operand unknown(const clang::Expr& expression);
  /// A struct's value is its address.
  Operand valueOf(const clang::Expr& expression);
  /// Where the branches of `?:`, `&&` or `||` leave its value.
  code::RegisterId joinRegister(const clang::Expr& expression);

  // places.cpp
  Place readPlace(const clang::Expr& expression);
  Place readMember(const clang::MemberExpr& member);
  Place readSubscript(const clang::ArraySubscriptExpr& subscript);
  Place unnamedPart(const clang::Expr& whole, clang::QualType type);
  Place placeOf(const clang::Expr& expression);
  Place placeOf(const clang::VarDecl& variable);
  Place placeAt(const Operand& address, clang::QualType type, bool isInUnion = false);
  Place fieldAt(const Place& record, const clang::FieldDecl& field, clang::QualType type);
  /// Where the steps of a floating-point counter are counted: in its own memory.
  Place counterOf(const CounterRole& role);
  Operand sizeOf(clang::QualType type);
  void overwrite(const Place& place, clang::QualType type);
  Operand decay(const clang::Expr& array);
  Operand load(const Place& place, const std::string& text);
  /// Returns the value as the place holds it.
  Operand store(const Place& place, const Operand& value);
  void assign(const Place& place, clang::QualType type, const Operand& value);
  void initialize(const Place& place, clang::QualType type, const clang::Expr& initializer);
  void initializeParts(const Place& place, clang::QualType type, const clang::Expr& initializer);
  Operand copyOf(const Operand& address, clang::QualType type);
  Operand displaced(const Operand& address, code::Bytes offset);
  /// How many scalars it is made of; a large number if it should not be taken apart.
  [[nodiscard]] std::uint64_t scalarCount(clang::QualType type) const;

  void emit(code::Instruction instruction);
  Operand emitValue(code::Scalar type, code::Instruction instruction);
  Operand convert(const Operand& value, code::Scalar type);

  UnitReader& unit_;
  clang::ASTContext& context_;
  const clang::FunctionDecl& definition_;
  code::Function function_;
  Outline outline_;
  std::unique_ptr<clang::CFG> graph_;
  bool isOpaque_ = false;
  code::BlockId current_ = code::Function::entry;
  unsigned line_ = 0;
  /// Of the element being read.
  code::OperandPath path_;
  llvm::DenseMap<const clang::Expr*, Operand> values_;
  llvm::DenseMap<const clang::Expr*, Place> places_;
  llvm::DenseMap<const clang::VarDecl*, Place> variables_;
  llvm::DenseMap<const clang::Expr*, code::RegisterId> joins_;
  std::vector<code::BackwardJumps> backwardJumps_;
};

} // namespace tickbound::frontend
