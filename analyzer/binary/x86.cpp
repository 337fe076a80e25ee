#include "analyzer/binary/instruction.h"
#include "analyzer/support/text.h"

namespace tickbound::binary {
namespace {

using Kind = Step::Kind;

constexpr Register rsp = 4;
constexpr Register rbp = 5;
constexpr Register rip = 16;
constexpr unsigned word = 8;

class X86Translator {
public:
  X86Translator(const Decoded& decoded, Instruction& into) : decoded_(decoded), into_(into) {}

  bool run() {
    if (control() || stack() || arithmetic()) return true;
    if (decoded_.memory && *decoded_.memory + 5 <= decoded_.operands.size()) {
      constexpr unsigned widest = 64; // of AVX-512
      const Operand address = addressAt(*decoded_.memory);
      if (decoded_.mayStore)
        into_.store(Operand::of(untracked), address, {}, widest);
      else
        into_.load(untracked, address, {}, word);
    }
    return false;
  }

private:
  [[nodiscard]] bool is(std::string_view names) const { return isAmongWords(decoded_.name, names); }
  [[nodiscard]] bool startsWith(std::string_view prefix) const { return decoded_.name.starts_with(prefix); }
  [[nodiscard]] const Operand& at(std::size_t index) const { return decoded_.operands.at(index); }
  [[nodiscard]] Register result() const { return at(0).source.value_or(untracked); }

  /// From a base, a scale, an index, a displacement and a segment.
  Operand addressAt(std::size_t first) {
    if (at(first + 4).source) return Operand::of(untracked);
    const Operand base =
        at(first).source == rip ? Operand::constant(static_cast<std::int64_t>(decoded_.next)) : at(first);
    into_.compute(Kind::Add, scratch, base, at(first + 3));
    if (at(first + 2).source)
      into_.compute(Kind::Add, scratch, Operand::of(scratch),
                    at(first + 1).number == 1 ? at(first + 2) : Operand::of(untracked));
    return Operand::of(scratch);
  }

  Operand loadedFrom(std::size_t first) {
    into_.load(secondScratch, addressAt(first), {}, word);
    return Operand::of(secondScratch);
  }

  void moveStack(Kind direction) { into_.compute(direction, rsp, Operand::of(rsp), Operand::constant(word)); }

  void pop(Register result) {
    into_.load(secondScratch, Operand::of(rsp), {}, word);
    moveStack(Kind::Add);
    into_.move(result, Operand::of(secondScratch));
  }

  bool control() {
    const Kind transfer = startsWith("CALL") ? Kind::Call : Kind::Jump;
    if (startsWith("NOOP") || is("INT3 HLT XCHG16ar"))
      into_.isPadding = true;
    else if (is("RET64 IRET64")) {
      into_.load(scratch, Operand::of(rsp), {}, word);
      into_.transfer(Kind::Return, Operand::of(scratch));
    } else if (is("TRAP UD1Lm"))
      into_.transfer(Kind::Stop, {});
    else if (is("CALL64r JMP64r CALL64r_NT JMP64r_NT"))
      into_.transfer(transfer, at(0));
    else if (is("CALL64m JMP64m CALL64m_NT JMP64m_NT"))
      into_.transfer(transfer, loadedFrom(0));
    else if (is("CALL64pcrel32") && decoded_.target)
      into_.transfer(Kind::Call, Operand::constant(static_cast<std::int64_t>(*decoded_.target)));
    else if (startsWith("FAR") || startsWith("LRET") || startsWith("RET") || startsWith("ENTER"))
      into_.isValid = false;
    else
      return false;
    return true;
  }

  bool stack() {
    if (is("PUSH64r PUSH64i8 PUSH64i32 PUSH64rmm PUSHF64")) {
      into_.move(secondScratch, is("PUSHF64")     ? Operand::of(untracked)
                                : is("PUSH64rmm") ? loadedFrom(0)
                                                  : at(0));
      moveStack(Kind::Subtract);
      into_.store(Operand::of(secondScratch), Operand::of(rsp), {}, word);
    } else if (is("POP64r POPF64")) {
      pop(is("POP64r") ? result() : untracked);
    } else if (is("LEAVE64")) {
      into_.move(rsp, Operand::of(rbp));
      pop(rbp);
    } else {
      return false;
    }
    return true;
  }

  bool arithmetic() {
    if (is("MOV64rr MOV64rr_REV MOV64ri MOV64ri32"))
      into_.move(result(), at(1));
    else if (is("MOV32ri"))
      into_.move(result(), Operand::constant(static_cast<std::uint32_t>(at(1).number)));
    else if (is("LEA64r"))
      into_.move(result(), addressAt(1));
    else if (is("MOV64rm MOVSX64rm32"))
      into_.load(result(), addressAt(1), {}, is("MOV64rm") ? word : 4, true);
    else if (is("MOV32rm"))
      into_.load(result(), addressAt(1), {}, 4);
    else if (is("CDQE"))
      into_.steps.push_back({Kind::SignExtend, 0, Operand::of(0), {}, 4});
    else if (is("MOV64mr MOV64mi32"))
      into_.store(at(5), addressAt(0), {}, word);
    else if (is("MOV32mr MOV32mi MOV16mr MOV16mi MOV8mr MOV8mi"))
      into_.store(Operand::of(untracked), addressAt(0), {}, startsWith("MOV32") ? 4 : 2);
    else if (is("ADD64ri8 ADD64ri32 ADD64rr"))
      into_.compute(Kind::Add, result(), at(1), at(2));
    else if (is("SUB64ri8 SUB64ri32 SUB64rr"))
      into_.compute(Kind::Subtract, result(), at(1), at(2));
    else if (is("AND64ri8 AND64ri32"))
      into_.compute(Kind::And, result(), at(1), at(2));
    else
      return false;
    return true;
  }

  const Decoded& decoded_;
  Instruction& into_;
};

} // namespace

InstructionSet x86Instructions() {
  return {{"RAX", "RCX", "RDX", "RBX", "RSP", "RBP", "RSI", "RDI", "R8", "R9", "R10", "R11", "R12", "R13",
           "R14", "R15", "RIP"},
          rsp,
          std::nullopt,
          {7, 6, 2, 1, 8, 9},
          {0, 1, 2, 6, 7, 8, 9, 10, 11},
          128,
          [](const Decoded& decoded, const Image&, Instruction& into) {
            return X86Translator(decoded, into).run();
          },
          [](std::string_view) { return false; }};
}

} // namespace tickbound::binary
