#pragma once

#include "runtime/FilterRequest.h"

#include <map>
#include <mutex>

namespace xrqc::runtime {

/// What one run has learnt of one XQueryFILTER, so that no question is asked twice.
struct FilterVerdicts {
  /// Held while the store is asked.
  std::mutex mutex;
  std::map<std::vector<std::string>, Verdict> byArguments;
  /// By the document's URI, once all have been scanned.
  std::optional<std::map<std::string, Verdict>> byDocument;
};

} // namespace xrqc::runtime
