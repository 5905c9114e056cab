#pragma once

#include "stores/xquery/basex/Profile.h"

namespace xrqc::stores::xquery::basex {

/// Whether the database seems to have been built with CHOP or STRIPWS, which drop the white space around
/// texts. BaseX does not record the setting, so this judges by traces, and keeps its finding in the cache.
bool seemsToLackWhiteSpace(BaseXServer &server, const Profile &profile,
                           const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
