#pragma once

#include "engine/LoadOptions.h"

namespace xrqc::stores {

/// Says that `load` spread one collection over several stores.
struct Spread {
  /// The same in all of them, and in no other load's.
  std::string collection;
  uint64_t shards = 1;
};

/// What a store holds now.
struct Holdings {
  /// The URIs of its documents.
  std::vector<std::string> documents;
  Spread spread;
};

/// Documents in a server.
class LiveXmlStore : public runtime::XmlStore {
public:
  /// Its address, without credentials.
  virtual std::string name() const = 0;
  /// As of the last `describe`, or later.
  virtual Holdings holdings(const runtime::Cancellation &cancellation) = 0;
  /// The rdf:RDF elements that are not inside another.
  virtual std::vector<engine::RdfElement> rdfElements(const runtime::Cancellation &cancellation) = 0;
};

/// The warning for a store that is queried without all the others of its collection.
inline std::string missingShardsWarning(const std::string &name, const Spread &spread, size_t given) {
  return name + " is one of " + std::to_string(spread.shards) +
         " shards that were loaded together, of which " + std::to_string(given) +
         (given == 1 ? " is" : " are") + " given; the answer lacks the documents of the others";
}

} // namespace xrqc::stores
