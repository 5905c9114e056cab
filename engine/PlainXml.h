#pragma once

#include "engine/LoadOptions.h"
#include "engine/SourceFiles.h"

namespace xrqc::engine {

/// The document, whatever its encoding, compression and entities, and be it XML or HTML, as UTF-8 XML with no
/// DOCTYPE and the nodes that the embedded store would have. A broken file is an ir::Error.
std::string plainXml(const SourceFile &file, const LoadOptions &options);

} // namespace xrqc::engine
