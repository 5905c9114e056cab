#pragma once

#include "backends/sparql/Ast.h"

namespace xrqc::backends::sparql {

/// Blazegraph answers a DISTINCT column, or a count, of one triple pattern straight from an index. It then
/// ignores VALUES and GRAPH, and counts a triple once for each graph. A filter that is always true keeps it
/// from that, so this adds one to each such query and subquery.
void blockIndexShortcuts(ast::Select &query);

} // namespace xrqc::backends::sparql
