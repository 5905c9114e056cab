#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"

namespace xrqc::backends::xquery {

/// The store that a query is written for.
struct Target {
  ir::XmlDialect dialect = ir::XmlDialect::Standard;
  /// BaseX: the database's name. Standard: the URI of the collection, or empty for the default one.
  std::string collection;
  /// A document's URI is this plus its encoded path.
  std::string base;
  std::vector<std::string> idAttributes;
};

/// A query that runs as it stands. If the fetch is bound and `keys` is null, a sample stands in for them.
std::string generate(const ir::Plan &plan, const ir::FetchXml &fetch, const Target &target,
                     const ir::TermRows *keys = nullptr);

} // namespace xrqc::backends::xquery
