#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// The protocol's dataset under which the fetch sees the graphs that its plan means. The protocol cannot
/// choose a default graph and leave all named graphs in reach, so for a fetch that needs both, this asks for
/// their names.
ProtocolDataset protocolDatasetOf(Session &session, const ir::Plan &plan, const ir::FetchRdf &fetch,
                                  const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::sparql
