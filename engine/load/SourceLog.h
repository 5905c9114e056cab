#pragma once

#include "engine/rdf/TermNumbering.h"
#include "engine/storage/SourceTable.h"

#include <map>

namespace xrqc::engine {

/// Notes, while files are loaded, what came from each. The files are numbered in the order in which they are
/// added. Threads may work on the entries of different files at once.
class SourceLog {
public:
  void add(const std::vector<SourceFile> &files, Side side);
  LoadedSource &operator[](size_t file) { return files_[file]; }

  /// Is told of each source of triples, in the order in which they are numbered. Some come from no file.
  void noteTriples(std::optional<size_t> file, const TripleSource &triples);

  SourceTable finish(const NumberedStatements &statements, const NamedGraphs &graphs) &&;

private:
  std::vector<LoadedSource> files_;
  /// By source of triples.
  std::vector<std::optional<size_t>> filesOfTriples_;
  std::vector<ir::Prefix> prefixes_;
  std::map<std::pair<std::string, std::string>, uint32_t> prefixNumbers_;
};

} // namespace xrqc::engine
