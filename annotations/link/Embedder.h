#pragma once

#include "annotations/link/Selection.h"
#include "engine/LoadOptions.h"
#include "engine/SourceFiles.h"

#include <llvm/ADT/DenseMap.h>

#include <set>

namespace xrqc::annotations {

/// Copies of the documents in which each annotated element has an ID.
class Embedder {
public:
  /// Refuses a folder among the sources.
  Embedder(const Corpus &corpus, const engine::LoadOptions &sources, std::string folder);

  /// Writes no file unless all copies can be made. An attribute or a text gives its element an ID.
  void write(const std::set<NodeId> &annotated, const runtime::Cancellation &cancellation);

  /// In the copies, once they are written.
  std::string uriOf(NodeId node) const;
  uint64_t addedIds() const { return ids_.size(); }

private:
  std::string copyOf(uint32_t document, const std::set<NodeId> &elements);
  std::string targetOf(uint32_t document) const;

  const Corpus &corpus_;
  const engine::LoadOptions &sources_;
  const std::string folder_;
  /// By document.
  std::vector<engine::SourceFile> files_;
  std::vector<std::string> copyUris_;
  llvm::DenseMap<NodeId, std::string> ids_;
};

} // namespace xrqc::annotations
