#include "analyzer/binary/line_header.h"

#include <llvm/DebugInfo/DWARF/DWARFContext.h>
#include <llvm/DebugInfo/DWARF/DWARFFormValue.h>

namespace tickbound::binary {
namespace {

/// A description of the entries, and then the entries.
bool skipTable(const llvm::DWARFDataExtractor& data, std::uint64_t& offset, llvm::dwarf::FormParams sizes) {
  std::vector<llvm::dwarf::Form> forms(data.getU8(&offset));
  for (llvm::dwarf::Form& form : forms) {
    data.getULEB128(&offset); // what it holds
    form = static_cast<llvm::dwarf::Form>(data.getULEB128(&offset));
  }
  const std::uint64_t count = data.getULEB128(&offset);
  if (count > data.size()) return false;
  for (std::uint64_t entry = 0; entry < count; ++entry)
    for (const llvm::dwarf::Form form : forms)
      if (!llvm::DWARFFormValue::skipValue(form, data, &offset, sizes)) return false;
  return true;
}

} // namespace

bool hasKnownFormsInLineHeader(llvm::DWARFUnit& unit) {
  const auto start = llvm::dwarf::toSectionOffset(unit.getUnitDIE().find(llvm::dwarf::DW_AT_stmt_list));
  if (!start) return true;
  const llvm::DWARFDataExtractor data(unit.getLineSection().Data, unit.isLittleEndian(), 0);
  std::uint64_t offset = *start;
  const llvm::dwarf::DwarfFormat format = data.getInitialLength(&offset).second;
  const std::uint16_t version = data.getU16(&offset);
  // Forms came with DWARF 5.
  if (version < 5) return true;
  const llvm::dwarf::FormParams sizes{version, data.getU8(&offset), format};
  // The size of a segment selector, the length of the header, and five parameters of the line program.
  offset += 1 + sizes.getDwarfOffsetByteSize() + 5;
  const std::uint8_t firstSpecialOpcode = data.getU8(&offset);
  offset += firstSpecialOpcode == 0 ? 0 : firstSpecialOpcode - 1;
  const bool hasFolders = skipTable(data, offset, sizes);
  return hasFolders && skipTable(data, offset, sizes);
}

} // namespace tickbound::binary
