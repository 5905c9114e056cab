#pragma once

#include <array>
#include <cstdint>

namespace xrqc::engine {

/// A term's rank among all terms.
using TermId = uint32_t;

/// Subject, predicate and object.
using Triple = std::array<TermId, 3>;

} // namespace xrqc::engine
