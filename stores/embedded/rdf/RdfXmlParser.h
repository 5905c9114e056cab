#pragma once

#include "stores/embedded/load/Input.h"
#include "stores/embedded/rdf/TripleBatch.h"

namespace xrqc::stores::embedded {

/// Raptor's RDF/XML parser for one document. It is only given XML that we have written ourselves, with no
/// DOCTYPE, so that encodings, entities and limits are the same as for all other XML.
class RdfXmlParser {
public:
  struct Problem {
    uint64_t line;
    std::string cause;
  };

  RdfXmlParser(const std::string &base, const BatchSink &sink);
  ~RdfXmlParser();

  /// These two throw a Problem.
  void parse(std::string_view piece);
  TripleSource finish();

  /// The first thing that Raptor has passed over or guessed.
  const std::optional<Problem> &warning() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace xrqc::stores::embedded
