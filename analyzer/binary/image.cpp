#include "analyzer/binary/image.h"

#include "analyzer/binary/line_header.h"
#include "analyzer/support/input_error.h"

#include <llvm/DebugInfo/DWARF/DWARFContext.h>
#include <llvm/Object/ELFObjectFile.h>
#include <llvm/Support/CrashRecoveryContext.h>
#include <llvm/Support/FileSystem.h>

namespace tickbound::binary {
namespace {

using llvm::DWARFDie;
using llvm::object::ELFObjectFileBase;
using PathKind = llvm::DILineInfoSpecifier::FileLineInfoKind;
namespace elf = llvm::ELF;

const std::pair<const Address, Image::Section>* sectionWith(const Image& image, Address address,
                                                            unsigned width) {
  const auto next = image.sections.upper_bound(address);
  if (next == image.sections.begin()) return nullptr;
  const auto& found = *std::prev(next);
  const std::size_t size = found.second.bytes.size();
  return width <= size && address - found.first <= size - width ? &found : nullptr;
}

class ImageReader {
public:
  explicit ImageReader(std::string path) : path_(std::move(path)) {}

  Image read() {
    if (llvm::sys::fs::exists(path_) && !llvm::sys::fs::is_regular_file(path_)) fail("is not a regular file");
    const auto buffer = llvm::MemoryBuffer::getFile(path_);
    if (!buffer) fail("cannot be read: " + buffer.getError().message());
    if (!(*buffer)->getBuffer().starts_with(elf::ElfMagic)) fail("is not an ELF file");
    const auto object = valueOf(llvm::object::ObjectFile::createELFObjectFile(**buffer));
    const auto& file = llvm::cast<ELFObjectFileBase>(*object);
    if (file.getEType() != elf::ET_EXEC && file.getEType() != elf::ET_DYN)
      fail("is not a linked program; give the linker's output");
    readTarget(file);
    readSections(file);
    for (const llvm::object::ELFSymbolRef symbol : file.symbols()) readSymbol(file, symbol);
    if (image_.functions.empty()) fail("is stripped of its symbols; give the file as the linker wrote it");
    readImports(file);
    readDebugInformation(file);
    return std::move(image_);
  }

private:
  [[noreturn]] void fail(const std::string& problem) const { throw InputError(path_ + " " + problem); }

  template <class Value>
  Value valueOf(llvm::Expected<Value> result) const {
    if (!result) fail("is damaged: " + llvm::toString(result.takeError()));
    return std::move(*result);
  }

  void readTarget(const ELFObjectFileBase& file) {
    image_.wordBytes = file.getBytesInAddress();
    image_.triple = llvm::Triple::getArchTypeName(file.getArch());
    image_.features = valueOf(file.getFeatures()).getString();
    const bool isMicrocontroller = image_.features.find("+mclass") != std::string::npos;
    if (file.getArch() == llvm::Triple::arm && isMicrocontroller && file.isLittleEndian()) {
      // The latest profile has the instructions of all earlier ones.
      image_.triple = "thumbv8.1m.main-none-eabi";
      image_.features = "+mve.fp,+fp-armv8d16,+dsp,+8msecext,+pacbti";
    } else if (file.getEMachine() == elf::EM_RISCV && file.isLittleEndian()) {
      image_.architecture = Architecture::RiscV;
    } else if (file.getArch() == llvm::Triple::x86_64 && image_.wordBytes == 8) {
      image_.architecture = Architecture::X86;
    } else {
      fail("is for the architecture " + image_.triple +
           "; --elf reads little-endian Cortex-M, RISC-V and x86-64, and --stack-usage serves any");
    }
    image_.entry = image_.codeAddress(valueOf(file.getStartAddress()));
  }

  void readSections(const ELFObjectFileBase& file) {
    for (const llvm::object::ELFSectionRef section : file.sections()) {
      const std::uint64_t flags = section.getFlags();
      if ((flags & elf::SHF_ALLOC) == 0 || section.getType() == elf::SHT_NOBITS || section.getSize() == 0)
        continue;
      const llvm::StringRef bytes = valueOf(section.getContents());
      const Address start = section.getAddress();
      if (start + bytes.size() < start) fail("is damaged: a section runs past the last address");
      for (const auto& [other, known] : image_.sections)
        if (other < start + bytes.size() && start < other + known.bytes.size() &&
            (known.isCode || (flags & elf::SHF_EXECINSTR) != 0))
          fail("has the sections " + known.name + " and " + valueOf(section.getName()).str() +
               " at the same addresses; --elf reads no overlays, and --stack-usage does");
      image_.sections[start] = {valueOf(section.getName()).str(),
                                {bytes.bytes_begin(), bytes.bytes_end()},
                                (flags & elf::SHF_EXECINSTR) != 0,
                                (flags & elf::SHF_WRITE) != 0};
    }
  }

  void readSymbol(const ELFObjectFileBase& file, const llvm::object::ELFSymbolRef& symbol) {
    const std::string name = valueOf(symbol.getName()).str();
    const std::uint8_t type = symbol.getELFType();
    const bool isUndefined = (valueOf(symbol.getFlags()) & llvm::object::SymbolRef::SF_Undefined) != 0;
    if (name.empty() || isUndefined || type > elf::STT_FUNC) return;
    const Address address = valueOf(symbol.getAddress());
    if (name.starts_with('$')) {
      const auto section = valueOf(symbol.getSection());
      if (image_.architecture == Architecture::Thumb && section != file.section_end() && section->isText())
        image_.startsCode[address] |= name.starts_with("$t");
      return;
    }
    image_.addresses[name] = address;
    Image::Symbol& known = (type == elf::STT_FUNC ? image_.functions : image_.objects)[address];
    known.names.insert(symbol.getBinding() == elf::STB_GLOBAL ? known.names.begin() : known.names.end(),
                       name);
    if (symbol.getBinding() == elf::STB_GLOBAL) known.globalNames.push_back(name);
    known.size = std::max(known.size, symbol.getSize());
  }

  void readImports(const ELFObjectFileBase& file) {
    for (const llvm::object::SectionRef section : file.dynamic_relocation_sections())
      for (const llvm::object::RelocationRef relocation : section.relocations()) {
        const std::string type = [&] {
          llvm::SmallString<32> name;
          relocation.getTypeName(name);
          return name.str().str();
        }();
        if (const auto symbol = relocation.getSymbol();
            symbol != file.symbol_end() && (type.ends_with("_JUMP_SLOT") || type.ends_with("_GLOB_DAT")))
          image_.imports[relocation.getOffset()] = valueOf(symbol->getName()).str();
      }
  }

  /// `DWARFDie::getDeclFile` fails on the form `implicit_const`, which GCC uses.
  static std::string fileOf(DWARFDie entry) {
    constexpr int mostReferences = 8; // a damaged file may have a cycle of them
    for (int step = 0; entry && step < mostReferences; ++step) {
      if (const auto index = entry.find(llvm::dwarf::DW_AT_decl_file)) {
        llvm::DWARFUnit* unit = entry.getDwarfUnit();
        std::string name;
        if (const auto* lines = unit->getContext().getLineTableForUnit(unit))
          lines->getFileNameByIndex(index->getRawUValue(), unit->getCompilationDir(),
                                    PathKind::AbsoluteFilePath, name);
        return name;
      }
      const auto reference =
          entry.find({llvm::dwarf::DW_AT_abstract_origin, llvm::dwarf::DW_AT_specification});
      entry = reference ? entry.getAttributeValueAsReferencedDie(*reference) : DWARFDie();
    }
    return {};
  }

  static Origin originOf(const DWARFDie& entry) {
    const char* name = entry.getShortName();
    return {name != nullptr ? name : "", fileOf(entry), static_cast<unsigned>(entry.getDeclLine())};
  }

  static void collectInlined(const DWARFDie& entry, std::set<Origin>& into) {
    for (const DWARFDie child : entry.children()) {
      if (child.getTag() == llvm::dwarf::DW_TAG_inlined_subroutine) into.insert(originOf(child));
      if (child.getTag() != llvm::dwarf::DW_TAG_subprogram) collectInlined(child, into);
    }
  }

  void readSubprogram(const DWARFDie& entry) {
    auto ranges = entry.getAddressRanges();
    if (!ranges) return llvm::consumeError(ranges.takeError());
    for (const llvm::DWARFAddressRange& range : *ranges) {
      const auto function = image_.functions.find(image_.codeAddress(range.LowPC));
      if (function == image_.functions.end()) continue;
      const Origin origin = originOf(entry);
      // The linker leaves the entries of discarded functions at the address 0.
      if (function->first == 0 && llvm::none_of(function->second.names, [&](llvm::StringRef name) {
            return name.split('.').first == origin.name;
          }))
        continue;
      Image::DebugEntry& known = image_.debugEntries[function->first];
      known.origins.push_back(origin);
      collectInlined(entry, known.inlined);
    }
  }

  void readFileNames(const llvm::DWARFDebugLine::LineTable& lines, llvm::DWARFUnit& unit) {
    for (std::uint64_t index = 0; index <= lines.Prologue.FileNames.size(); ++index) {
      std::string name;
      if (!lines.getFileNameByIndex(index, unit.getCompilationDir(), PathKind::AbsoluteFilePath, name))
        continue;
      std::set<std::string>& checksums = image_.sourceFiles[name];
      // The GNU assembler writes zeros for a file that it was given none for.
      if (const llvm::MD5::MD5Result& sum = lines.Prologue.getFileNameEntry(index).Checksum;
          lines.Prologue.ContentTypes.HasMD5 && (sum.low() != 0 || sum.high() != 0))
        checksums.insert(sum.digest().str().str());
    }
  }

  /// Returns what is wrong with them, if anything.
  std::string readUnits(const ELFObjectFileBase& file) {
    std::string damage;
    const auto context = llvm::DWARFContext::create(
        file, llvm::DWARFContext::ProcessDebugRelocations::Ignore, nullptr, "",
        [&](llvm::Error error) { damage = llvm::toString(std::move(error)); },
        [](llvm::Error warning) { llvm::consumeError(std::move(warning)); });
    for (const auto& unit : context->compile_units()) {
      if (!hasKnownFormsInLineHeader(*unit)) return "a line table lists its files in an unknown form";
      if (const auto* lines = context->getLineTableForUnit(unit.get())) readFileNames(*lines, *unit);
      for (const llvm::DWARFDebugInfoEntry& raw : unit->dies())
        if (const DWARFDie entry(unit.get(), &raw); entry.isSubprogramDIE()) readSubprogram(entry);
    }
    return damage;
  }

  void readDebugInformation(const ELFObjectFileBase& file) {
    std::string damage = "LLVM cannot parse it";
    // LLVM's reader trusts its input in places.
    llvm::CrashRecoveryContext::Enable();
    llvm::CrashRecoveryContext().RunSafely([&] { damage = readUnits(file); });
    llvm::CrashRecoveryContext::Disable();
    if (!damage.empty()) fail("has damaged debugging information: " + damage);
    if (image_.debugEntries.empty())
      fail("has no debugging information; compile with -g and without -gsplit-dwarf, and do not strip it");
  }

  std::string path_;
  Image image_;
};

} // namespace

std::optional<std::uint64_t> Image::initialValue(Address address, unsigned width) const {
  const auto* section = sectionWith(*this, address, width);
  if (section == nullptr) return std::nullopt;
  std::uint64_t value = 0;
  for (unsigned index = width; index-- > 0;)
    value = (value << 8U) | section->second.bytes[address - section->first + index];
  return value;
}

std::optional<std::uint64_t> Image::constantAt(Address address, unsigned width) const {
  const auto* section = sectionWith(*this, address, width);
  if (section == nullptr) return std::nullopt;
  if (!section->second.isWritable) return initialValue(address, width);
  // Code that runs from RAM shares a section with variables, and its literals lie within its functions.
  const auto next = functions.upper_bound(address);
  const bool isLiteral =
      next != functions.begin() && address - std::prev(next)->first < std::prev(next)->second.size;
  return isLiteral ? initialValue(address, width) : std::nullopt;
}

Image readImage(const std::string& path) { return ImageReader(path).read(); }

std::optional<std::string> checksumOf(const std::string& file) {
  const auto sum = llvm::sys::fs::md5_contents(file);
  return sum ? std::optional(sum->digest().str().str()) : std::nullopt;
}

} // namespace tickbound::binary
