#include "stores/sparql/Products.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::stores::sparql {

bool looksLikeBlazegraph(std::string_view url) {
  return llvm::any_of(std::array{"/blazegraph/", "/bigdata/", "/namespace/"},
                      [&](const char *part) { return url.find(part) != std::string_view::npos; });
}

ir::RdfDialect productOf(const http::Reply &reply, std::string_view url) {
  const std::string server = reply.header("server").value_or("");
  const std::string file = reply.header("content-disposition").value_or("");
  if (server.starts_with("Virtuoso"))
    return ir::RdfDialect::Virtuoso;
  if (server.starts_with("Oxigraph"))
    return ir::RdfDialect::Standard;
  if (reply.header("fuseki-request-id"))
    return ir::RdfDialect::Fuseki;
  if (file.find("filename=query-result.") != std::string::npos)
    return ir::RdfDialect::Rdf4j;
  if (server.starts_with("Jetty") && looksLikeBlazegraph(url))
    return ir::RdfDialect::Blazegraph;
  return ir::RdfDialect::Unknown;
}

} // namespace xrqc::stores::sparql
