#pragma once

#include "runtime/Allowance.h"
#include "runtime/results/ResultWriter.h"

namespace xrqc::runtime::results {

/// The set of the legal triples that the template makes of the rows. Subjects follow the order of the rows.
std::string constructTriples(const ir::Plan &plan, const Table &rows, ValuePool &pool, Format format,
                             Allowance &allowance);

} // namespace xrqc::runtime::results
