#pragma once

#include "analyzer/frontend/clang/coverage.h"

namespace tickbound::frontend {

Rational toRational(const llvm::APSInt& value);

/// The type in which an argument travels: a transparent union does as its first member.
clang::QualType passedType(clang::QualType type);

/// Enters the types, objects and functions of one translation unit into the module, each when it is first
/// met.
class UnitReader {
public:
  UnitReader(clang::ASTContext& context, const UnitOptions& options, code::Module& module);
  std::vector<Remark> read();

  [[nodiscard]] clang::ASTContext& context() const { return context_; }
  [[nodiscard]] const UnitOptions& options() const { return options_; }
  [[nodiscard]] const code::Module& module() const { return module_; }
  [[nodiscard]] const Coverage& coverage() const { return coverage_; }

  [[nodiscard]] code::Scalar scalarOf(clang::QualType type) const;
  /// 0 if it is not a constant.
  [[nodiscard]] code::Bytes sizeOf(clang::QualType type) const;
  [[nodiscard]] code::Access accessOf(clang::QualType type) const;
  code::TypeId typeOf(clang::QualType type);
  code::Field fieldOf(const clang::FieldDecl& field);

  code::FunctionId functionOf(const clang::FunctionDecl& declaration);
  /// `isOnlyRead` makes a local table constant although it is not declared so.
  code::ObjectId objectOf(const clang::VarDecl& declaration, bool isOnlyRead = false);
  /// For a string, or a compound literal at file scope.
  code::ObjectId literalOf(const clang::Expr& literal);
  code::ObjectId addTemporary(clang::QualType type);

  [[nodiscard]] SourcePlace placeOf(clang::SourceLocation location) const;
  /// On one line, and cut short if it is long.
  [[nodiscard]] std::string textOf(const clang::Stmt& statement) const;
  void reportError(clang::SourceLocation location, std::string message);

private:
  using Contents = std::map<code::Bytes, code::Datum>;

  code::ObjectId addObject(code::Object object);
  void readContents(const clang::Expr& initializer, code::Bytes offset, Contents& contents);
  void readListContents(const clang::InitListExpr& list, code::Bytes offset, Contents& contents);
  void readElements(const clang::InitListExpr& list, code::Bytes offset, Contents& contents);
  code::Datum datumOf(const clang::Expr& initializer);

  clang::ASTContext& context_;
  const UnitOptions& options_;
  code::Module& module_;
  code::UnitId unit_;
  Coverage coverage_;
  llvm::DenseMap<void*, code::TypeId> types_;
  llvm::DenseMap<const void*, code::ObjectId> objects_;
  llvm::DenseMap<const clang::Decl*, code::FunctionId> functions_;
  std::vector<const clang::FunctionDecl*> unreadBodies_;
  std::vector<Remark> errors_;
};

/// Calls `visit` with each field that an initialiser list of a struct or union sets, and its value.
void forEachFieldInitializer(const clang::InitListExpr& list,
                             llvm::function_ref<void(const clang::FieldDecl&, const clang::Expr&)> visit);

} // namespace tickbound::frontend
