#include "runtime/Store.h"

#include "ir/Error.h"

namespace xrqc::runtime {

FilterReply XmlStore::filter(const FilterRequest &, const Cancellation &, Traffic &) {
  throw ir::Error(ir::Fault::Usage, "this XML store cannot evaluate an XQueryFILTER");
}

} // namespace xrqc::runtime
