#include "stores/DocumentStores.h"

#include "stores/xquery/basex/BaseXStore.h"
#include "stores/xquery/exist/ExistStore.h"

namespace xrqc::stores {

std::unique_ptr<xquery::DocumentStore> openDocumentStore(const std::string &address,
                                                         const engine::NodeNaming &naming, runtime::Warn warn,
                                                         bool isAmongShards) {
  xquery::Address parsed = xquery::parseAddress(address);
  if (parsed.protocol == xquery::Protocol::ExistRest)
    return xquery::exist::open(parsed, naming, std::move(warn));
  return xquery::basex::open(std::move(parsed), naming, std::move(warn), isAmongShards);
}

} // namespace xrqc::stores
