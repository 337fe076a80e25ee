#include "analyzer/binary/instruction.h"
#include "analyzer/support/text.h"

namespace tickbound::binary {
namespace {

using Kind = Step::Kind;

constexpr Register zero = 0;
constexpr Register ra = 1;
constexpr Register sp = 2;

void jump(const Decoded& decoded, Register link, Operand base, Operand offset, Instruction& into) {
  into.compute(Kind::Add, scratch, base, offset);
  const bool isMillicode = link != ra && link != untracked;
  if (isMillicode) into.move(link, Operand::constant(static_cast<std::int64_t>(decoded.next)));
  const Kind plain = link == ra ? Kind::Call : base.source == ra ? Kind::Return : Kind::Jump;
  into.transfer(isMillicode ? Kind::Millicode : plain, Operand::of(scratch));
}

bool translate(const Decoded& decoded, const Image& /*image*/, Instruction& into) {
  // A compressed instruction has the operands of the full one, unless it is listed with its prefix.
  const std::string_view name = decoded.name.substr(decoded.name.starts_with("C_") ? 2 : 0);
  const auto is = [&](std::string_view names) {
    return isAmongWords(name, names) || isAmongWords(decoded.name, names);
  };
  const auto at = [&](std::size_t index) {
    return decoded.operands.at(index).source == zero ? Operand() : decoded.operands[index];
  };
  const auto result = [&] { return at(0).source.value_or(untracked); };
  const Operand here = Operand::constant(static_cast<std::int64_t>(decoded.address));
  const auto width = [&] { return name[1] == 'B' ? 1U : name[1] == 'H' ? 2U : name[1] == 'W' ? 4U : 8U; };

  if (is("C_NOP") || (is("ADDI") && result() == untracked))
    into.isPadding = true;
  else if (is("C_J C_JAL"))
    jump(decoded, is("C_JAL") ? ra : untracked, here, at(0), into);
  else if (is("C_JR C_JALR"))
    jump(decoded, is("C_JALR") ? ra : untracked, at(0), {}, into);
  else if (is("JAL"))
    jump(decoded, result(), here, at(1), into);
  else if (is("JALR"))
    jump(decoded, result(), at(1), at(2), into);
  else if (is("MRET SRET"))
    into.transfer(Kind::Return, Operand::of(untracked));
  else if (is("UNIMP"))
    into.transfer(Kind::Stop, {});
  else if (is("LI MV") || (is("ADDIW") && at(2).number == 0))
    into.move(result(), at(1));
  else if (is("LUI AUIPC"))
    into.compute(
        Kind::Add, result(), is("LUI") ? Operand() : here,
        Operand::constant(static_cast<std::int32_t>(static_cast<std::uint32_t>(at(1).number) << 12U)));
  else if (is("ADD ADDI ADDI16SP ADDI4SPN"))
    into.compute(Kind::Add, result(), at(1), at(2));
  else if (is("SUB"))
    into.compute(Kind::Subtract, result(), at(1), at(2));
  else if (is("AND ANDI"))
    into.compute(Kind::And, result(), at(1), at(2));
  else if (is("SLLI SRLI"))
    into.compute(is("SLLI") ? Kind::ShiftLeft : Kind::ShiftRight, result(), at(1), at(2));
  else if (is("LB LBU LH LHU LW LWU LD LWSP LDSP"))
    into.load(result(), at(1), at(2), width(), !name.ends_with('U'));
  else if (is("SB SH SW SD SWSP SDSP"))
    into.store(at(0), at(1), at(2), width());
  else if (name.starts_with("CM_"))
    into.isValid = false; // Zcmp and Zcmt push, return and jump in ways that are not followed
  else
    return false;
  return true;
}

} // namespace

InstructionSet riscVInstructions() {
  std::vector<std::string> names;
  for (int number = 0; number < scratch; ++number) names.push_back("X" + std::to_string(number));
  return {names,
          sp,
          ra,
          {10, 11, 12, 13, 14, 15, 16, 17},
          {ra, 5, 6, 7, 10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31},
          0,
          translate,
          [](std::string_view name) { return name.starts_with('F') && !name.starts_with("FENCE"); }};
}

} // namespace tickbound::binary
