#include "analyzer/binary/instruction.h"

#include <llvm/MC/MCAsmInfo.h>
#include <llvm/MC/MCContext.h>
#include <llvm/MC/MCDisassembler/MCDisassembler.h>
#include <llvm/MC/MCInstrAnalysis.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/MCTargetOptions.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>

#include <stdexcept>

namespace tickbound::binary {
namespace {

InstructionSet registeredSet(Architecture architecture) {
  if (architecture == Architecture::Thumb) {
    LLVMInitializeARMTargetInfo();
    LLVMInitializeARMTargetMC();
    LLVMInitializeARMDisassembler();
    return thumbInstructions();
  }
  if (architecture == Architecture::RiscV) {
    LLVMInitializeRISCVTargetInfo();
    LLVMInitializeRISCVTargetMC();
    LLVMInitializeRISCVDisassembler();
    return riscVInstructions();
  }
  LLVMInitializeX86TargetInfo();
  LLVMInitializeX86TargetMC();
  LLVMInitializeX86Disassembler();
  return x86Instructions();
}

const llvm::Target& targetFor(const std::string& triple) {
  std::string error;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple, error);
  if (target == nullptr) throw std::logic_error(error);
  return *target;
}

/// All that is assumed of an instruction with no translation: it writes its results, and maybe memory.
void translateRoughly(const Decoded& decoded, Instruction& into) {
  into.move(secondScratch, Operand::of(untracked));
  for (const Register source : decoded.read) {
    if (decoded.mayStore && !decoded.memory) into.store(Operand::of(untracked), Operand::of(source), {}, 0);
    if (decoded.mayStore || !decoded.written.empty())
      into.compute(Step::Kind::Derive, secondScratch, Operand::of(secondScratch), Operand::of(source));
  }
  for (const Register result : decoded.written) into.move(result, Operand::of(secondScratch));
  if (!decoded.target) return;
  into.isConditional |= decoded.isConditionalBranch;
  into.transfer(decoded.isCall ? Step::Kind::Call : Step::Kind::Jump,
                Operand::constant(static_cast<std::int64_t>(*decoded.target)));
}

class Disassembler {
public:
  explicit Disassembler(const Image& image)
      : image_(image), result_{registeredSet(image.architecture), {}}, target_(targetFor(image.triple)),
        registers_(target_.createMCRegInfo(image.triple)), opcodes_(target_.createMCInstrInfo()),
        syntax_(target_.createMCAsmInfo(*registers_, image.triple, {})),
        subtarget_(target_.createMCSubtargetInfo(image.triple, "", image.features)),
        context_(llvm::Triple(image.triple), syntax_.get(), registers_.get(), subtarget_.get()),
        branches_(target_.createMCInstrAnalysis(opcodes_.get())),
        operands_(registers_->getNumRegs(), Operand::of(untracked)) {
    const std::vector<std::string>& names = result_.set.registerNames;
    operands_.front() = {};
    for (unsigned id = 1; id < registers_->getNumRegs(); ++id) {
      const auto name = llvm::find(names, registers_->getName(id));
      if (name == names.end()) continue;
      const auto number = static_cast<Register>(name - names.begin());
      for (const llvm::MCPhysReg part : registers_->subregs_inclusive(id))
        operands_[part] = {number, 0, part != id};
    }
  }

  Disassembly run() {
    for (const auto& [start, section] : image_.sections) {
      // Decoding starts afresh at each symbol, so that padding cannot put it out of step.
      const Address end = start + section.bytes.size();
      std::set<Address> cuts{start, end};
      const auto cutAt = [&, first = start](const auto& symbols) {
        for (auto at = symbols.lower_bound(first); at != symbols.end() && at->first < end; ++at)
          cuts.insert(at->first);
      };
      cutAt(image_.functions);
      cutAt(image_.startsCode);
      for (auto cut = cuts.begin(); std::next(cut) != cuts.end(); ++cut)
        if (section.isCode && isCode(*cut))
          decode(*cut, llvm::ArrayRef(section.bytes).slice(*cut - start, *std::next(cut) - *cut));
    }
    return std::move(result_);
  }

private:
  [[nodiscard]] bool isCode(Address address) const {
    const auto next = image_.startsCode.upper_bound(address);
    return next == image_.startsCode.begin() || std::prev(next)->second;
  }

  void decode(Address address, llvm::ArrayRef<std::uint8_t> bytes) {
    // Thumb's decoder keeps the conditions of an IT block from one instruction to the next.
    const std::unique_ptr<llvm::MCDisassembler> decoder(target_.createMCDisassembler(*subtarget_, context_));
    while (!bytes.empty()) {
      llvm::MCInst raw;
      std::uint64_t size = 0;
      Instruction& instruction = result_.instructions[address];
      instruction.isValid =
          decoder->getInstruction(raw, size, bytes, address, llvm::nulls()) != llvm::MCDisassembler::Fail;
      size = std::clamp<std::uint64_t>(size, 1, bytes.size());
      instruction.next = address + size;
      if (instruction.isValid) {
        const Decoded decoded = described(raw, address, size);
        instruction.isConditional = decoded.isPredicated;
        if (!result_.set.translate(decoded, image_, instruction)) translateRoughly(decoded, instruction);
        result_.usesFloatingPoint |= result_.set.isFloatingPoint(decoded.name);
      }
      address += size;
      bytes = bytes.drop_front(size);
    }
  }

  [[nodiscard]] Decoded described(const llvm::MCInst& raw, Address address, std::uint64_t size) const {
    constexpr std::int64_t always = 14; // ARM's condition code
    const llvm::MCInstrDesc& form = opcodes_->get(raw.getOpcode());
    Decoded decoded;
    decoded.name = opcodes_->getName(raw.getOpcode());
    decoded.address = address;
    decoded.next = address + size;
    decoded.isConditionalBranch = form.isConditionalBranch();
    decoded.isCall = form.isCall();
    decoded.mayStore = form.mayStore();
    const auto note = [](const Operand& operand, std::vector<Register>& into) {
      if (operand.source.value_or(untracked) != untracked) into.push_back(*operand.source);
    };
    for (unsigned index = 0; index < raw.getNumOperands(); ++index) {
      const llvm::MCOperand& given = raw.getOperand(index);
      const llvm::MCOperandInfo* role = index < form.getNumOperands() ? &form.operands()[index] : nullptr;
      if (role != nullptr && (role->isPredicate() || role->isOptionalDef())) {
        decoded.isPredicated |= given.isImm() && given.getImm() != always;
        continue;
      }
      const bool isAddress = role != nullptr && role->OperandType == llvm::MCOI::OPERAND_MEMORY &&
                             image_.architecture == Architecture::X86;
      if (isAddress && !decoded.memory) decoded.memory = decoded.operands.size();
      const Operand operand = given.isReg()   ? operands_[given.getReg()]
                              : given.isImm() ? Operand::constant(given.getImm())
                                              : Operand::of(untracked);
      decoded.operands.push_back(operand);
      const bool isResult =
          index < form.getNumDefs() || (form.variadicOpsAreDefs() && index + 1 >= form.getNumOperands());
      if (!isAddress) note(operand, isResult ? decoded.written : decoded.read);
    }
    for (const llvm::MCPhysReg id : form.implicit_defs()) note(operands_[id], decoded.written);
    for (const llvm::MCPhysReg id : form.implicit_uses()) note(operands_[id], decoded.read);
    if (std::uint64_t target = 0; (form.isBranch() || form.isCall()) && !form.isIndirectBranch() &&
                                  branches_->evaluateBranch(raw, address, size, target))
      decoded.target = target;
    return decoded;
  }

  const Image& image_;
  Disassembly result_;
  const llvm::Target& target_;
  std::unique_ptr<llvm::MCRegisterInfo> registers_;
  std::unique_ptr<llvm::MCInstrInfo> opcodes_;
  std::unique_ptr<llvm::MCAsmInfo> syntax_;
  std::unique_ptr<llvm::MCSubtargetInfo> subtarget_;
  llvm::MCContext context_;
  std::unique_ptr<llvm::MCInstrAnalysis> branches_;
  /// By LLVM's number of a register.
  std::vector<Operand> operands_;
};

} // namespace

Disassembly disassemble(const Image& image) { return Disassembler(image).run(); }

} // namespace tickbound::binary
