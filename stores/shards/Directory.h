#pragma once

#include "stores/support/LiveXmlStore.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::stores::shards {

/// What a shard is asked in a fetch.
struct Errand {
  size_t shard = 0;
  std::optional<runtime::Table> keys;
};

/// Which shard holds which document.
class Directory {
public:
  /// Shards are numbered in the order in which they are added. A document that an earlier one holds too is
  /// an ir::Error.
  void add(std::string name, const std::vector<std::string> &documents);

  /// The shard of the document that a node URI leads into.
  std::optional<size_t> shardOf(llvm::StringRef uri) const;
  std::vector<std::string> documents() const;

  /// Leaves out the shards in which the pattern cannot match, and the keys that cannot match in a shard.
  std::vector<Errand> route(const ir::TreePattern &pattern, const runtime::FetchContext &context) const;

private:
  std::vector<std::string> names_;
  llvm::StringMap<size_t> shards_;
};

} // namespace xrqc::stores::shards
