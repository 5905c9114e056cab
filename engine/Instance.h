#pragma once

#include "engine/Corpus.h"
#include "engine/Graphs.h"
#include "engine/Predicates.h"
#include "engine/Provenance.h"
#include "engine/Statements.h"

namespace xrqc::engine {

/// Documents and triples in flat arrays, read from plain files or mapped from a store file. Immutable.
class Instance {
public:
  /// Without `saturate`, the entailed triples are not computed, and `rdf(true)` may not be called.
  static std::unique_ptr<Instance> load(const LoadOptions &options, bool saturate,
                                        const runtime::Cancellation &cancellation);
  /// Also writes a store file, atomically: on any failure, an existing one stays as it was.
  static std::unique_ptr<Instance> loadInto(const std::string &storeFile, const LoadOptions &options,
                                            const runtime::Cancellation &cancellation);
  static std::unique_ptr<Instance> open(const std::string &storeFile);

  virtual ~Instance() = default;

  virtual const NodeNaming &naming() const = 0;
  /// The pool of every fetch from this instance must be made with these.
  virtual const runtime::StoredStrings &strings() const = 0;
  virtual runtime::XmlStore &xml() = 0;
  virtual runtime::RdfStore &rdf(bool entailed) = 0;

  virtual const Corpus &corpus() const = 0;
  Statements statements() const { return Statements(data()); }
  /// An ir::Error for a store file of version 1.
  Graphs graphs() const { return Graphs(data()); }
  Predicates predicates(bool entailed) const { return {data(), entailed}; }
  /// Opaque outside the engine.
  virtual const StoreData &data() const = 0;

  virtual std::vector<std::string> documentUris() const = 0;
  /// Of the document with that index among them, with the nodes that it has here.
  virtual std::string documentXml(size_t index) const = 0;

  /// Of the load. A store file of version 1 has only the base and the ID attributes.
  std::vector<LoadSetting> settings() const;
  /// The documents' files come first. A store file of version 1 lists none.
  size_t sourceCount() const;
  LoadedSource source(size_t index) const;
  /// Those that the RDF declares, and those that the documents' names have, in the order in which they first
  /// occur. A name that stands for several IRIs comes once for each.
  std::vector<ir::Prefix> rdfPrefixes() const;
  std::vector<ir::Prefix> xmlPrefixes() const;

  struct Counts {
    /// The entailed triples are those that are not stated.
    uint64_t documents = 0, nodes = 0, statedTriples = 0, entailedTriples = 0;
  };
  virtual Counts counts() const = 0;
};

} // namespace xrqc::engine
