#include "engine/storage/SourceTable.h"

namespace xrqc::engine {

SourceTable SourceTable::of(llvm::ArrayRef<LoadedSource> sources, llvm::ArrayRef<ir::Prefix> prefixes) {
  Buffer<SourceRecord> records;
  Buffer<uint32_t> numbers;
  StringListBuilder paths, declarations;
  for (const LoadedSource &source : sources) {
    records.push({source.size, source.modified, source.hash, numbers.size(),
                  static_cast<uint32_t>(source.graphs.size()), static_cast<uint32_t>(source.prefixes.size()),
                  source.document.value_or(SourceRecord::noDocument), static_cast<uint16_t>(source.side),
                  static_cast<uint16_t>(source.isLeftOut ? SourceRecord::leftOutFlag : 0)});
    paths.add(source.path);
    numbers.append(source.graphs.data(), source.graphs.size());
    numbers.append(source.prefixes.data(), source.prefixes.size());
  }
  for (const ir::Prefix &prefix : prefixes) {
    declarations.add(prefix.name);
    declarations.add(prefix.iri);
  }
  return {std::move(records), std::move(paths).finish(), std::move(numbers),
          std::move(declarations).finish()};
}

LoadedSource SourceTable::operator[](size_t index) const {
  const SourceRecord &record = records[index];
  const size_t middle = record.firstNumber + record.graphs;
  return {.path = std::string(paths[index]),
          .side = static_cast<Side>(record.kind),
          .size = record.size,
          .modified = record.modified,
          .hash = record.hash,
          .isLeftOut = (record.flags & SourceRecord::leftOutFlag) != 0,
          .document =
              record.document == SourceRecord::noDocument ? std::nullopt : std::optional(record.document),
          .graphs = numbers.slice(record.firstNumber, middle).vec(),
          .prefixes = numbers.slice(middle, middle + record.prefixes).vec()};
}

} // namespace xrqc::engine
