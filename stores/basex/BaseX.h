#pragma once

#include "stores/support/LoadOptions.h"

namespace xrqc::stores::basex {

/// The address is basex://[user:password@]host:port/database. What `naming` leaves empty comes from the
/// database.
std::unique_ptr<runtime::XmlStore> open(const std::string &address, const NodeNaming &naming,
                                        runtime::Warn warn);

/// Fills the database with the XML files, and returns their number.
uint64_t load(const std::string &address, const LoadOptions &files, bool replace,
              const runtime::Cancellation &cancellation);

} // namespace xrqc::stores::basex
