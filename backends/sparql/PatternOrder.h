#pragma once

#include "backends/sparql/Generate.h"

namespace xrqc::backends::sparql {

/// Virtuoso may start a join at a pattern without constants, and so read every triple for each batch of keys.
/// This gives the order that it must keep instead: outwards from the keys, or from the only pattern with a
/// constant. Absent where there is no such danger, or no obvious start.
std::optional<ir::Triples> orderToImpose(const ir::Triples &triples, const KeyBlock *keys);

} // namespace xrqc::backends::sparql
