#pragma once

#include "stores/basex/Address.h"
#include "stores/basex/Connection.h"

#include <memory>

namespace xrqc::stores::rest {

/// Posts queries to the REST API of BaseX or of eXist-db. The address must outlive it.
std::unique_ptr<basex::Connection> connect(const basex::Address &address);

} // namespace xrqc::stores::rest
