#pragma once

#include "stores/xquery/basex/Profile.h"
#include "stores/xquery/basex/TemporaryDatabase.h"

namespace xrqc::stores::xquery::basex {

/// Takes what messages call a document, its path in the database, and its XML.
using DocumentSink =
    llvm::function_ref<void(const std::string &source, const std::string &path, const std::string &xml)>;

/// Hands all the documents of a database to the sink, each time that it is called. The record still lacks its
/// number of nodes.
using Feed = std::function<LoadRecord(DocumentSink)>;

/// What a load was told to replace.
enum class Replacing : uint8_t {
  Nothing,
  Triples, ///< only a database that `load` has filled with triples, since the user has not spelt its name
  Anything,
};

/// The filling of one database, which keeps its old content until `commit`.
class StagedLoad {
public:
  StagedLoad(Address address, Feed feed) : server_(std::move(address)), feed_(std::move(feed)) {}

  /// Refuses a database that holds anything but this content, unless it is to be replaced.
  void check(Replacing replacing, const runtime::Cancellation &cancellation);
  /// Builds the database under a temporary name, unless it holds this content already.
  void build(const runtime::Warn &warn, const runtime::Cancellation &cancellation);
  /// Refuses a database that has appeared or changed since `check`.
  void confirm(const runtime::Cancellation &cancellation);
  /// Confirms and renames in one step. It cannot be cancelled, so that shards change all or none.
  void commit();

  uint64_t documents() const { return documents_; }

private:
  BaseXServer server_;
  Feed feed_;
  /// What `check` found under the name; empty if nothing.
  std::string checkedState_;
  bool isLoaded_ = false;
  uint64_t documents_ = 0;
  std::optional<TemporaryDatabase> staged_;
};

} // namespace xrqc::stores::xquery::basex
