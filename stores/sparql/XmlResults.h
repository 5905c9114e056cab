#pragma once

#include "stores/sparql/Rows.h"

namespace xrqc::stores::sparql {

/// Reads these columns of a SELECT query's results as they arrive. Anything but one whole XML document of
/// results is a MalformedResults.
Rows readXmlResults(RowsBuilder::Source next, llvm::ArrayRef<std::string> columns, runtime::ValuePool &pool,
                    const BlankNaming &blanks);

} // namespace xrqc::stores::sparql
