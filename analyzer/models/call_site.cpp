#include "analyzer/models/library.h"

namespace tickbound::models {

using namespace code;

Operand CallSite::argument(std::size_t index) const {
  return index < argumentCount() ? call_.operands[index + 1] : Operand();
}

std::optional<std::string> CallSite::literal(std::size_t index) const {
  const Operand address = argument(index);
  if (address.kind != Operand::Kind::Object) return std::nullopt;
  const Object& object = module_.objects[address.id];
  if (!object.isConstant || !object.contents) return std::nullopt;
  std::string text;
  for (const auto& [offset, datum] : *object.contents) {
    const std::optional<Bytes> character = datum.value.smallConstant();
    if (!character || datum.size != 1) return std::nullopt;
    text += static_cast<char>(*character);
  }
  return text;
}

bool CallSite::isPointer(std::size_t index) const {
  const Operand value = argument(index);
  return value.isRegister() ? caller_.registers[value.id].type.isPointer()
                            : value.kind == Operand::Kind::Object || value.kind == Operand::Kind::Unknown;
}

Operand CallSite::widthOf(std::size_t index) const {
  return Operand::ofConstant(
      module_.types[directCallee(module_, call_)->parameters.at(index).type].scalar.bits);
}

bool CallSite::givesInt() const {
  return call_.result && caller_.registers[*call_.result].type == Scalar::integer(32, true);
}

bool CallSite::isAddressOfInt(std::size_t index) const {
  const Operand address = argument(index);
  return address.kind == Operand::Kind::Object &&
         module_.types[module_.objects[address.id].type].scalar == Scalar::integer(32, true);
}

Operand CallSite::loadInt(std::size_t index) {
  Operand loaded = value(Scalar::integer(32, true), Op::Load, {argument(index)}, 0);
  into_.back().access = {.type = Scalar::integer(32, true), .size = 4};
  return loaded;
}

void CallSite::emit(Op op, std::vector<Operand> operands, Bytes amount, std::string text) {
  into_.push_back({.op = op,
                   .operands = std::move(operands),
                   .amount = amount,
                   .text = std::move(text),
                   .line = call_.line});
}

Operand CallSite::value(Scalar type, Op op, std::vector<Operand> operands, Bytes amount) {
  const RegisterId result = caller_.addRegister({type});
  emit(op, std::move(operands), amount, "the result of `" + call_.text + "`");
  into_.back().result = result;
  return Operand::ofRegister(result);
}

Operand CallSite::number(Op op, std::vector<Operand> operands) {
  return value(Scalar::counter(), op, std::move(operands), 0);
}

Operand CallSite::describedNumber(Op op, std::vector<Operand> operands, const std::string& description) {
  Operand result = number(op, std::move(operands));
  into_.back().text = description + " `" + call_.text + "`";
  return result;
}

Operand CallSite::distance(const Operand& to, const Operand& from) {
  return value(Scalar::counter(), Op::Distance, {to, from}, 1);
}

Operand CallSite::pointer(Op op, std::vector<Operand> operands, Bytes amount) {
  return value(Scalar::pointer(), op, std::move(operands), amount);
}

void CallSite::yield(Op op, std::vector<Operand> operands) {
  hasYielded_ = true;
  const bool givesPointer = op == Op::Allocate || op == Op::Fresh || op == Op::Search || op == Op::Private ||
                            (op == Op::Copy && isPointer(0) && operands[0].kind == argument(0).kind &&
                             operands[0].id == argument(0).id);
  // An undeclared function is taken to return an int, whatever it does return.
  if (givesPointer && !(call_.result && caller_.registers[*call_.result].type.isPointer())) {
    const Operand lost = pointer(op, std::move(operands));
    if (call_.result) emit(Op::Expose, {lost});
    hasYielded_ = false;
  } else if (call_.result) {
    emit(op, std::move(operands), 0, "the result of `" + call_.text + "`");
    into_.back().result = call_.result;
    if (op == Op::Search) found_ = Operand::ofRegister(*call_.result);
  }
}

void CallSite::overwrite(std::size_t index, Operand size) {
  emit(Op::Overwrite, {argument(index), std::move(size), {}});
}

Operand CallSite::product(std::size_t first, std::size_t second) {
  const Operand a = argument(first);
  const Operand b = argument(second);
  return a.smallConstant() && b.smallConstant() ? Operand::ofConstant(a.constant * b.constant)
                                                : number(Op::Multiply, {a, b});
}

void CallSite::storePointer(const Operand& address, const Operand& value) {
  emit(Op::Store, {address, value});
  into_.back().access = {.type = Scalar::pointer(), .size = module_.units[caller_.unit].pointerBytes};
}

void CallSite::storeUnlessNull(const Operand& address, const Operand& value) {
  const Operand before = pointer(Op::Load, {address});
  into_.back().access = {.type = Scalar::pointer(), .size = module_.units[caller_.unit].pointerBytes};
  storePointer(address, pointer(Op::Fallback, {value, before}));
}

void CallSite::allocateAnySize() {
  emit(Op::Tick, {number(Op::Unknown, {Operand::ofConstant(0), {}})}, 0, "heap");
}

void CallSite::runUnknownCode(std::string kind, std::string reason) {
  for (std::size_t index = 0; index < argumentCount(); ++index) emit(Op::Expose, {argument(index)});
  into_.push_back(
      caller_.unknownCode({{caller_.place.file, call_.line}, std::move(kind), std::move(reason), {}, {}}));
}

void CallSite::finish() {
  if (!hasYielded_) yield(Op::Unknown, {});
}

} // namespace tickbound::models
