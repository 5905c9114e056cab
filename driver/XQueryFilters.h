#pragma once

#include "driver/State.h"

namespace xrqc::driver {

/// A request as the plan would make it, with a sample in place of the values.
runtime::FilterRequest sampleRequest(const ir::Plan &plan, const ir::XQuery &xquery);

/// Has the engine look at the query's XQueryFILTERs. A static error is a QueryError.
void checkFilters(const Query &query, Sources::State &sources, const runtime::Cancellation &cancellation);

/// Of the filters that have several plans: from past runs, else from a sample of the documents.
std::map<uint32_t, ir::FilterStatistics> describeFilters(const Query &query, Sources::State &sources,
                                                         const runtime::Cancellation &cancellation);

/// Keeps what a run has shown of them, for `describeFilters`.
void rememberFilters(const Plan::State &plan, const runtime::Profile &profile);

} // namespace xrqc::driver
