#pragma once

#include "serve/Reply.h"
#include "serve/Server.h"

/// Keeps the pages of other sites, which run in the user's browser, away from the data.
namespace xrqc::serve {

/// Refuses a name that the server was not given: another site may have pointed its own name at this machine.
void checkHost(const Request &request, const ServerOptions &options);

/// Refuses whatever another site makes a browser send, also by a form, a link or an image, unless that site
/// is allowed; then it adds the headers of CORS.
void checkOrigin(const Request &request, const ServerOptions &options, Reply &reply);

} // namespace xrqc::serve
