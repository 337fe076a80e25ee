#pragma once

#include "analyzer/binary/executable.h"

namespace tickbound::binary {

/// The contents of an ELF file, free of LLVM's types.
struct Image {
  struct Section {
    std::string name;
    std::vector<std::uint8_t> bytes;
    bool isCode = false;
    bool isWritable = false;
  };
  struct Symbol {
    std::vector<std::string> names, globalNames;
    /// 0 if assembly code does not state it.
    std::uint64_t size = 0;
  };
  struct DebugEntry {
    std::vector<Origin> origins;
    std::set<Origin> inlined;
  };

  Architecture architecture = Architecture::Thumb;
  unsigned wordBytes = 4;
  /// For the disassembler.
  std::string triple, features;
  Address entry = 0;
  std::map<Address, Section> sections;
  /// Thumb's addresses are without their lowest bit.
  std::map<Address, Symbol> functions;
  /// The symbols of data, and labels.
  std::map<Address, Symbol> objects;
  std::map<std::string, Address> addresses;
  /// From ARM's mapping symbols: whether Thumb code starts there, or anything else.
  std::map<Address, bool> startsCode;
  /// The symbols whose addresses the dynamic linker stores.
  std::map<Address, std::string> imports;
  std::map<Address, DebugEntry> debugEntries;
  decltype(Executable::sourceFiles) sourceFiles;

  /// A little-endian number, as the program starts with it.
  [[nodiscard]] std::optional<std::uint64_t> initialValue(Address address, unsigned width) const;
  /// The same, if the program cannot change it.
  [[nodiscard]] std::optional<std::uint64_t> constantAt(Address address, unsigned width) const;
  /// Where a jump to this value goes.
  [[nodiscard]] Address codeAddress(std::uint64_t value) const {
    return architecture == Architecture::Thumb ? value & ~Address{1} : value;
  }
};

/// Throws InputError.
Image readImage(const std::string& path);

} // namespace tickbound::binary
