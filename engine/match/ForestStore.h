#pragma once

#include "engine/LoadOptions.h"
#include "engine/xml/Forest.h"
#include "runtime/Store.h"

namespace xrqc::engine {

/// The XML side of an instance.
class ForestStore final : public runtime::XmlStore {
public:
  ForestStore(const Forest &forest, const NodeNaming &naming) : forest_(forest), naming_(naming) {}

  ir::XmlCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override;
  void fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context, runtime::RowSink sink) override;

private:
  const Forest &forest_;
  const NodeNaming &naming_;
};

} // namespace xrqc::engine
