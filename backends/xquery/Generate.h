#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"

namespace xrqc::backends::xquery {

/// What makes a query faster. Answers rest on it, so it comes from the store in the same run; the defaults
/// are right for any store.
struct StoreFacts {
  /// No document's path needs percent-encoding or ends in ".gz".
  bool hasPlainPaths = false;
  /// In bytes, the longest value that the store's indexes hold.
  size_t longestIndexedValue = 0;
  /// Whether an index holds the values of all attributes.
  bool hasAttributeIndex = false;
  /// These two decide between an index and a search, and so speed alone.
  uint64_t nodes = 0, documents = 0;
};

/// The store that a query is written for.
struct Target {
  ir::XmlDialect dialect = ir::XmlDialect::Standard;
  /// BaseX: the database's name. eXist-db: a path such as /db/texts. Standard: the URI of the collection, or
  /// empty for the default one.
  std::string collection;
  /// A document's URI is this plus its encoded path.
  std::string base;
  std::vector<std::string> idAttributes;
  StoreFacts facts;
  /// Where `generateKeyDocument` was stored, for Access::ByData. If empty, the keys stand in the query.
  std::string keyCollection;
  /// In place of a collection of the standard dialect: the location of each document, by its URI.
  std::map<std::string, std::string> files;
  /// Whether a document's URI loses the last extension of its path.
  bool dropsExtension = false;
  /// The user gave no base: the one above only keeps the files' own URIs.
  bool keepsFileUris = false;
};

/// A query that runs as it stands. If the fetch is bound and `keys` is null, a sample stands in for them.
/// Its output is the rows over `fetch.outputs`, as Rows.h describes them.
std::string generate(const ir::Plan &plan, const ir::FetchXml &fetch, const Target &target,
                     const ir::TermRows *keys = nullptr);

/// A generated query as a person wants to read it: without its helpers, which one line names, and without the
/// declarations that every query has. It does not run.
std::string queryProper(std::string_view query);

/// An expression for the document that holds these keys as temporary data.
std::string generateKeyDocument(const ir::TermRows &keys);

/// Whether some value from XML can join the term: not if it is a blank node, or no XML text.
bool canMatch(const ir::Term &key);

/// What a query's error says before and after a fault that it has found in the documents. Between
/// them, what a server might escape is percent-encoded.
inline constexpr std::string_view dataFaultOpening = "xrqc-data[", dataFaultClosing = "]xrqc-data";

/// The text of the place that a field of a reply stands for. Absent if it is malformed.
std::optional<std::string> readPlace(std::string_view field);

/// The kind of each output's values.
std::vector<ir::TermKind> outputKinds(const ir::FetchXml &fetch);

} // namespace xrqc::backends::xquery
