#pragma once

#include "driver/State.h"

namespace xrqc::driver {

/// Whether the triples are in an XML server, and so are fetched by XQuery.
bool keepsTriplesAsXml(const SourceOptions &options);

/// The plan that sends the whole query as one XQuery. Absent unless the strategy is `auto`, the query is
/// conjunctive, and all that it reads is in the server that keeps the triples.
std::optional<ir::Plan> planAsOneQuery(const Plan::State &state);

} // namespace xrqc::driver
