#pragma once

#include "backends/xquery/graph/GraphQueries.h"
#include "stores/xquery/DocumentStore.h"
#include "stores/xquery/triples/NormalForm.h"

/// Triples in a BaseX server. Those of the address …/NAME lie in the database NAME.rdf, so that one address
/// can name documents and triples alike.
namespace xrqc::stores::xquery::triples {

class XQueryGraph : public runtime::RdfStore {
public:
  /// Whether the body of a fetch may hold tree patterns too, since the documents are in the same server.
  virtual bool reachesDocuments() const = 0;
  virtual backends::xquery::GraphSource source(const runtime::Cancellation &cancellation) = 0;
};

/// The documents may be null; else they must outlive it.
std::unique_ptr<XQueryGraph> open(const std::string &address, bool entailment, DocumentStore *documents,
                                  runtime::Warn warn);

/// Whether the triples of the one address lie in the database that the other names.
bool liesIn(const std::string &address, const std::string &databaseAddress);

void load(const std::string &address, const NormalForm &form, bool replace, const runtime::Warn &warn,
          const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::triples
