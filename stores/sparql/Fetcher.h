#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// Does what runtime::Store::fetch promises. Only rows of replies that have come whole reach the sink.
void runFetch(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context,
              runtime::RowSink sink);

/// All the distinct rows of an operator that can be the body of a fetch.
ir::TermRows fetchTerms(Session &session, const ir::Plan &plan, ir::OpId body,
                        const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::sparql
