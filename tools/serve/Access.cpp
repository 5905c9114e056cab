#include "serve/Access.h"

#include <llvm/ADT/STLExtras.h>

#include <arpa/inet.h>

namespace xrqc::serve {
namespace {

bool isNumericHost(const std::string &name) {
  in6_addr address;
  return inet_pton(AF_INET, name.c_str(), &address) == 1 || inet_pton(AF_INET6, name.c_str(), &address) == 1;
}

bool isListed(const std::vector<std::string> &list, llvm::StringRef name) {
  return llvm::any_of(list, [&](llvm::StringRef each) { return each.rtrim('/').equals_insensitive(name); });
}

} // namespace

void checkHost(const Request &request, const ServerOptions &options) {
  llvm::StringRef host = request.header("host");
  if (host.empty() && !request.takesChunks)
    return;
  if (host.empty() || host.contains(','))
    throw HttpError(400, "a request needs exactly one Host header");
  const llvm::StringRef name = host.consume_front("[") ? host.split(']').first : host.split(':').first;
  if (!isNumericHost(name.str()) && !isListed({"localhost", options.host}, name) &&
      !isListed(options.allowedHosts, name))
    throw HttpError(403, "the server does not answer to this name; start it with --allow-host NAME");
}

void checkOrigin(const Request &request, const ServerOptions &options, Reply &reply) {
  const llvm::StringRef origin = request.header("origin"), site = request.header("sec-fetch-site");
  const bool isOwn =
      site.empty() ? origin.empty() || origin.split("://").second.equals_insensitive(request.header("host"))
                   : site == "same-origin" || site == "none";
  if (isOwn)
    return;
  const bool allowsAll = isListed(options.allowedOrigins, "*");
  if (!allowsAll && (origin.empty() || !isListed(options.allowedOrigins, origin)))
    throw HttpError(403, "the request comes from another site; start the server with --allow-origin ORIGIN");
  reply.addHeader("Access-Control-Allow-Origin", allowsAll ? "*" : origin);
  reply.addHeader("Access-Control-Expose-Headers", warningField);
  if (request.method == "OPTIONS") {
    reply.addHeader("Access-Control-Allow-Methods", "GET, POST");
    reply.addHeader("Access-Control-Allow-Headers", "Accept, Content-Type");
    reply.addHeader("Access-Control-Max-Age", "600");
  }
}

} // namespace xrqc::serve
