#pragma once

#include "ir/Catalog.h"
#include "ir/Plan.h"

namespace xrqc::backends::sparql {

/// The endpoint that a query is written for.
struct Target {
  ir::RdfDialect dialect = ir::RdfDialect::Standard;
};

/// A query that runs as it stands. If the fetch is bound and `keys` is null, a sample stands in for them.
std::string generate(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                     const ir::TermRows *keys = nullptr);

} // namespace xrqc::backends::sparql
