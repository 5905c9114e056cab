#include "engine/load/SourceLog.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::engine {

void SourceLog::add(const std::vector<SourceFile> &files, Side side) {
  for (const SourceFile &file : files)
    files_.push_back({absolutePath(file.path), side, file.size, file.modified});
}

void SourceLog::noteTriples(std::optional<size_t> file, const TripleSource &triples) {
  filesOfTriples_.push_back(file);
  for (const std::shared_ptr<TripleBatch> &batch : triples) {
    for (const ir::Prefix &prefix : batch->prefixes) {
      const auto [entry, isNew] = prefixNumbers_.try_emplace({prefix.name, prefix.iri}, prefixes_.size());
      if (isNew)
        prefixes_.push_back(prefix);
      if (file)
        files_[*file].prefixes.push_back(entry->second);
    }
  }
}

SourceTable SourceLog::finish(const NumberedStatements &statements, const NamedGraphs &graphs) && {
  size_t run = 0;
  for (size_t source = 0; source < filesOfTriples_.size(); ++source)
    for (; run < statements.runEnds[source]; ++run)
      if (const std::optional<size_t> file = filesOfTriples_[source])
        files_[*file].graphs.push_back(*graphs.find(statements.graphRuns[run].graph));
  for (LoadedSource &file : files_) {
    llvm::sort(file.graphs);
    file.graphs.erase(std::unique(file.graphs.begin(), file.graphs.end()), file.graphs.end());
  }
  return SourceTable::of(files_, prefixes_);
}

} // namespace xrqc::engine
