#pragma once

#include "engine/rdf/Graph.h"
#include "engine/storage/SourceTable.h"
#include "engine/xml/Forest.h"
#include "runtime/ValuePool.h"

namespace xrqc::engine {

/// All that an instance holds. Every string in it has one id: a node's URI has the number of the node,
/// wherever it occurs, so that joining triples to nodes compares integers.
struct StoreData final : runtime::StoredStrings {
  /// What the columns point into, if they are mapped.
  std::shared_ptr<const void> mapping;
  /// Of a store file of version 1, which has no graphs and no sources: its name. Else empty.
  std::string versionOneFile;
  /// Each name, and then its value. In version 1: the base, then the ID attributes.
  StringList settingWords;
  Forest forest;
  Graph graph;
  SourceTable sources;

  std::vector<LoadSetting> settings() const;
  /// An ir::Error if the data does not tell its graphs apart.
  void requireGraphs() const;

  runtime::StringId stringLimit() const override;
  std::optional<runtime::StringId> find(std::string_view text) const override;
  std::string_view text(runtime::StringId id, std::string &scratch) const override;
  std::vector<std::string> tags() const override;

  ir::Term term(TermId id) const;
  /// Of an IRI or a literal.
  std::optional<TermId> findTerm(const ir::Term &term) const;
};

} // namespace xrqc::engine
