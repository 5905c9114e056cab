#include "runtime/Store.h"

#include "ir/Error.h"

namespace xrqc::runtime {

void Traffic::noteQuery(std::string_view text) {
  if (firstQuery.empty())
    firstQuery = text;
}

void Traffic::noteKeys(const ir::Variables &variables, uint64_t rows) {
  if (rows == 0 || variables.empty())
    return;
  keysSent += rows;
  keyVariables.set_union(variables);
}

Traffic &Traffic::operator+=(const Traffic &later) {
  requests += later.requests;
  bytesSent += later.bytesSent;
  bytesReceived += later.bytesReceived;
  materialized += later.materialized;
  noteKeys(later.keyVariables, later.keysSent);
  noteQuery(later.firstQuery);
  return *this;
}

FilterReply XmlStore::filter(const FilterRequest &, const Cancellation &, Traffic &) {
  throw ir::Error(ir::Fault::Usage, "this XML store cannot evaluate an XQueryFILTER");
}

} // namespace xrqc::runtime
