#pragma once

#include "ir/Catalog.h"
#include "stores/http/Client.h"

namespace xrqc::stores::sparql {

/// The product that the headers of a reply from this address give away, or Unknown.
ir::RdfDialect productOf(const http::Reply &reply, std::string_view url);

/// Whether the address has the shape of Blazegraph's.
bool looksLikeBlazegraph(std::string_view url);

} // namespace xrqc::stores::sparql
