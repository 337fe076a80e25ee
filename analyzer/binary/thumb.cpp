#include "analyzer/binary/instruction.h"
#include "analyzer/support/text.h"

#include <algorithm>

namespace tickbound::binary {
namespace {

using Kind = Step::Kind;

constexpr Register sp = 13;
constexpr Register lr = 14;
constexpr Register pc = 15;
constexpr std::int64_t word = 4;

class ThumbTranslator {
public:
  ThumbTranslator(const Decoded& decoded, const Image& image, Instruction& into)
      : decoded_(decoded), image_(image), into_(into) {}

  bool run() {
    if (control()) return true;
    if (!arithmetic() && !multiple() && !single()) {
      // What else writes the program counter goes to a place that is not known.
      if (std::ranges::count(decoded_.written, pc) == 0) return false;
      into_.move(pc, Operand::of(untracked));
    }
    if (std::ranges::count(into_.steps, pc, &Step::result) > 0) {
      const bool pops = is("tPOP") || std::ranges::count(decoded_.written, sp) > 0;
      into_.transfer(pops || (is("tMOVr") && at(1).source == lr) ? Kind::Return : Kind::Jump,
                     Operand::of(pc));
    }
    return true;
  }

private:
  [[nodiscard]] bool is(std::string_view names) const { return isAmongWords(decoded_.name, names); }
  [[nodiscard]] bool has(std::string_view part) const {
    return decoded_.name.find(part) != std::string::npos;
  }
  [[nodiscard]] Operand here() const {
    return Operand::constant(static_cast<std::int64_t>(decoded_.address) + 4);
  }
  [[nodiscard]] Operand alignedHere() const { return Operand::constant(here().number & ~(word - 1)); }
  [[nodiscard]] Register result(std::size_t index = 0) const {
    return decoded_.operands.at(index).source.value_or(untracked);
  }

  [[nodiscard]] Operand at(std::size_t index, std::int64_t scale = 1) const {
    const Operand& operand = decoded_.operands.at(index);
    if (operand.source) return operand.source == pc ? here() : operand;
    // LLVM writes the offset -0 as the least integer.
    return Operand::constant(
        operand.number == INT32_MIN && decoded_.name.starts_with("t2LD") ? 0 : operand.number * scale);
  }

  void jumpThroughTable(Operand table, unsigned width, bool isSigned, std::int64_t shift, Operand origin) {
    into_.load(scratch, table, Operand::of(untracked), width, isSigned);
    into_.compute(Kind::ShiftLeft, scratch, Operand::of(scratch), Operand::constant(shift));
    into_.compute(Kind::Add, scratch, Operand::of(scratch), origin);
    into_.transfer(Kind::Jump, Operand::of(scratch));
  }

  /// On ARMv6-M, GCC puts a switch's table after a call of a helper, which returns to the chosen case.
  bool callOfSwitchHelper() {
    const auto callee = image_.functions.find(decoded_.target.value_or(0));
    if (!is("tBL") || callee == image_.functions.end()) return false;
    const std::string& name = callee->second.names.front();
    if (!name.starts_with("__gnu_thumb1_case_")) return false;
    const unsigned width = name.ends_with("qi") ? 1 : name.ends_with("hi") ? 2 : word;
    const auto next = static_cast<std::int64_t>(decoded_.next);
    const Operand table = Operand::constant(width == word ? (next + 2) & ~(word - 1) : next);
    // The helper saves at most two registers.
    into_.store(Operand::of(untracked), Operand::of(sp), Operand::constant(-2 * word), word);
    into_.move(lr, Operand::of(untracked));
    jumpThroughTable(table, width, !name.ends_with("uqi") && !name.ends_with("uhi"), width == word ? 0 : 1,
                     table);
    return true;
  }

  bool control() {
    if (is("tBX tBXNS"))
      into_.transfer(result() == lr ? Kind::Return : Kind::Jump, at(0));
    else if (is("tBLXr tBLXNSr"))
      into_.transfer(Kind::Call, at(0));
    else if (is("t2TBB t2TBH"))
      jumpThroughTable(at(0), is("t2TBB") ? 1 : 2, false, 1, here());
    else if (is("tUDF t2UDF tTRAP"))
      into_.transfer(Kind::Stop, {});
    else if (is("tHINT t2HINT") || (is("tMOVr") && result(0) == result(1)))
      into_.isPadding = true;
    else if (is("tBL") && decoded_.target) {
      if (!callOfSwitchHelper())
        into_.transfer(Kind::Call, Operand::constant(static_cast<std::int64_t>(*decoded_.target)));
    } else
      return false;
    return true;
  }

  bool arithmetic() {
    if (is("tMOVr tMOVSr t2MOVr tMOVi8 t2MOVi t2MOVi16"))
      into_.move(result(), at(1));
    else if (is("t2MVNi"))
      into_.move(result(), Operand::constant(~at(1).number));
    else if (is("tRSB"))
      into_.compute(Kind::Subtract, result(), {}, at(1));
    else if (is("t2MOVTi16"))
      into_.compute(Kind::SetHighHalf, result(), at(1), at(2));
    else if (is("tADDspi tADDrSPi tSUBspi"))
      into_.compute(has("ADD") ? Kind::Add : Kind::Subtract, result(), at(1), at(2, word));
    else if (is("tADDi3 tADDi8 tADDrr tADDhirr tADDrSP tADDspr t2ADDri t2ADDri12 t2ADDrr t2ADDspImm "
                "t2ADDspImm12 tSUBi3 tSUBi8 tSUBrr t2SUBri t2SUBri12 t2SUBrr t2SUBspImm t2SUBspImm12"))
      into_.compute(has("ADD") ? Kind::Add : Kind::Subtract, result(), at(1), at(2));
    else if (is("t2ADDrs t2SUBrs"))
      into_.compute(has("ADD") ? Kind::Add : Kind::Subtract, result(), at(1), Operand::of(untracked));
    else if (is("tADR t2ADR"))
      into_.compute(Kind::Add, result(), alignedHere(), at(1, is("tADR") ? word : 1));
    else if (is("tLSLri t2LSLri"))
      into_.compute(Kind::ShiftLeft, result(), at(1), at(2));
    else if (is("tLSRri t2LSRri") && at(2).number != 0) // 0 stands for 32
      into_.compute(Kind::ShiftRight, result(), at(1), at(2));
    else if (is("t2ANDri t2BFC tAND"))
      into_.compute(Kind::And, result(), at(1), at(2));
    else if (is("t2BICri tBIC")) {
      into_.compute(Kind::Subtract, scratch, Operand::constant(-1), at(2));
      into_.compute(Kind::And, result(), at(1), Operand::of(scratch));
    } else
      return false;
    return true;
  }

  /// Moves the registers from `first` on to or from consecutive words.
  void transferAll(std::size_t first, bool isStore, Operand start, std::int64_t width) {
    into_.move(secondScratch, start);
    for (std::size_t index = first; index < decoded_.operands.size(); ++index) {
      const Operand offset = Operand::constant(static_cast<std::int64_t>(index - first) * width);
      if (isStore)
        into_.store(at(index), Operand::of(secondScratch), offset, static_cast<unsigned>(width));
      else
        into_.load(result(index), Operand::of(secondScratch), offset, static_cast<unsigned>(width));
    }
  }

  bool multiple() {
    const bool isOfStack = is("tPUSH tPOP");
    if (!isOfStack &&
        !is("tLDMIA tSTMIA_UPD t2LDMIA t2LDMIA_UPD t2LDMDB t2LDMDB_UPD t2STMIA t2STMIA_UPD t2STMDB "
            "t2STMDB_UPD VSTMDDB_UPD VSTMSDB_UPD VLDMDIA_UPD VLDMSIA_UPD"))
      return false;
    const std::size_t first = isOfStack ? 0 : has("_UPD") ? 2 : 1;
    const Register base = isOfStack ? sp : result();
    const std::int64_t width = is("VSTMDDB_UPD VLDMDIA_UPD") ? 2 * word : word;
    const std::int64_t size = static_cast<std::int64_t>(decoded_.operands.size() - first) * width;
    const bool descends = is("tPUSH") || has("DB");
    into_.compute(Kind::Add, secondScratch, Operand::of(base), Operand::constant(descends ? -size : 0));
    // `tLDMIA` updates its base too, unless it loads it.
    if (isOfStack || has("_UPD") || is("tLDMIA"))
      into_.compute(Kind::Add, base, Operand::of(base), Operand::constant(descends ? -size : size));
    transferAll(first, is("tPUSH") || has("STM"), Operand::of(secondScratch), width);
    return true;
  }

  bool single() {
    if (!decoded_.name.starts_with('t')) return false;
    std::string_view form = decoded_.name.substr(decoded_.name.starts_with("t2") ? 2 : 1);
    const bool isStore = form.starts_with("STR");
    if (!isStore && !form.starts_with("LDR")) return false;
    form.remove_prefix(3);
    const auto take = [&form](char letter) {
      const bool isThere = form.starts_with(letter);
      if (isThere) form.remove_prefix(1);
      return isThere;
    };
    const bool isSigned = take('S');
    const std::size_t count = take('D') ? 2 : 1;
    const unsigned width = take('B') ? 1 : take('H') ? 2 : word;
    if (!isAmongWords(form, "i spi pci r s i8 i12 _PRE _POST")) return false;

    const bool updates = form.starts_with('_');
    const std::size_t first = updates && isStore ? 1 : 0;
    const std::size_t last = count + (updates ? 1 : 0);
    const Operand base = form == "pci" || result(last) == pc ? alignedHere() : at(last);
    const bool isScaled = form == "i" || form == "spi";
    Operand offset = form == "pci" ? at(last) : at(last + 1, isScaled ? width : 1);
    if (form == "s") {
      into_.compute(Kind::ShiftLeft, scratch, offset, at(last + 2));
      offset = Operand::of(scratch);
    }
    into_.compute(Kind::Add, secondScratch, base, form == "_POST" ? Operand() : offset);
    if (updates) into_.compute(Kind::Add, result(last), base, offset);
    for (std::size_t index = 0; index < count; ++index) {
      const Operand within = Operand::constant(static_cast<std::int64_t>(index) * word);
      if (isStore)
        into_.store(at(first + index), Operand::of(secondScratch), within, width);
      else
        into_.load(result(index), Operand::of(secondScratch), within, width, isSigned);
    }
    return true;
  }

  const Decoded& decoded_;
  const Image& image_;
  Instruction& into_;
};

} // namespace

InstructionSet thumbInstructions() {
  return {{"R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12", "SP", "LR", "PC"},
          sp,
          lr,
          {0, 1, 2, 3},
          {0, 1, 2, 3, 12, lr},
          0,
          [](const Decoded& decoded, const Image& image, Instruction& into) {
            return ThumbTranslator(decoded, image, into).run();
          },
          [](std::string_view name) { return name.starts_with('V') || name.starts_with("MVE"); }};
}

} // namespace tickbound::binary
