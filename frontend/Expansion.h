#pragma once

#include "frontend/Diagnostics.h"
#include "frontend/Limits.h"

namespace xrqc::frontend {

/// Counts the text that a query's abbreviations stand for, which can be far more than the query itself.
class Expansion {
public:
  /// Throws a Problem past the limit.
  void add(size_t bytes, Range place) {
    if ((bytes_ += bytes) > limits::expandedMebibytes << 20)
      throw Problem{place, "written out in full, the query's terms take more than the limit of " +
                               std::to_string(limits::expandedMebibytes) + " MiB"};
  }

private:
  size_t bytes_ = 0;
};

} // namespace xrqc::frontend
