#pragma once

#include "ir/Catalog.h"
#include "stores/xquery/basex/Profile.h"

namespace xrqc::stores::xquery::basex {

/// The path summary, the costs and the calibration of value joins: from the cache if the database has not
/// changed since, else from the server. They decide speed alone.
ir::XmlCatalog gatherStatistics(BaseXServer &server, const Profile &profile,
                                const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::xquery::basex
