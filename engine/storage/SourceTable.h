#pragma once

#include "engine/Provenance.h"
#include "engine/storage/Strings.h"

namespace xrqc::engine {

struct SourceRecord {
  static constexpr uint32_t noDocument = ~0U;
  static constexpr uint32_t leftOutFlag = 1;

  uint64_t size;
  int64_t modified;
  uint64_t hash;
  /// In SourceTable::numbers: first its graphs, then its prefixes.
  uint64_t firstNumber;
  uint32_t graphs, prefixes;
  uint32_t document;
  /// A Side.
  uint16_t kind;
  uint16_t flags;
};

/// The files that were read, and the prefixes that their RDF declares.
struct SourceTable {
  Column<SourceRecord> records;
  StringList paths;
  Column<uint32_t> numbers;
  /// Each name, and then its IRI.
  StringList prefixes;

  static SourceTable of(llvm::ArrayRef<LoadedSource> sources, llvm::ArrayRef<ir::Prefix> prefixes);
  LoadedSource operator[](size_t index) const;
};

} // namespace xrqc::engine
