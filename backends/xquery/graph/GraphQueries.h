#pragma once

#include "backends/xquery/Generate.h"

/// Triple patterns as XQuery, over a graph in the normal form that docs/rdf-in-xml.md describes.
namespace xrqc::backends::xquery {

struct GraphSource {
  enum class Kind : uint8_t { BaseX9, BaseX10, File, Text };

  Kind kind = Kind::File;
  /// The name of the database, the location of the file, or the document itself.
  std::string where;
  bool withEntailed = true;
  /// How many triples each predicate has. It decides the order of joins, and so speed alone.
  std::map<std::string, uint64_t> triples;
};

/// The body of the fetch is a conjunction, whose tree patterns read the target. The keys have at most one
/// column, and select by their texts; if null, a sample stands in for them. The output is rows over
/// `fetch.outputs`, as Rows.h describes them, of terms as Terms.h spells them.
std::string generate(const ir::Plan &plan, const ir::FetchRdf &fetch, const GraphSource &graph,
                     const Target &target, const ir::TermRows *keys = nullptr);

/// The normal form is one graph, so a plan that names graphs is an ir::Error. It says that `holder` has none.
void requireOneGraph(const ir::Plan &plan, const std::string &holder);

/// One query that writes the answer to a lowered plan: tab-separated terms under a heading, true or false, or
/// triples in the normal form. A plan that is no conjunction is an ir::Error.
std::string generateStandalone(const ir::Plan &lowered, const GraphSource &graph, const Target &target);

} // namespace xrqc::backends::xquery
