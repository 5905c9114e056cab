#pragma once

#include "ir/Error.h"

#include <cstdint>

/// Bounds on users' files, far above real use. docs/files.md lists them.
namespace xrqc::engine::limits {

inline constexpr unsigned elementDepth = 10'000;
/// Of `[ ]` and `( )` in Turtle, which serd reads by recursion.
inline constexpr unsigned turtleDepth = 1'000;

/// Entities and default attributes may add this many bytes to a document, and so many for each of its own.
inline constexpr uint64_t expansionAllowance = 4 << 20, expansionFactor = 20;
/// What a reference to an entity counts beside its text, since even an empty one takes time.
inline constexpr uint64_t referenceCost = 32;

/// Of nodes, RDF terms and triples, which are numbered in 32 bits.
inline constexpr uint64_t items = 4'000'000'000;
/// Of attributes, comments and processing instructions together, and of the children of one element.
inline constexpr uint64_t values = 1'000'000'000;
inline constexpr uint64_t textNodeBytes = 2'000'000'000;

inline void checkCount(uint64_t count, uint64_t limit, const char *what) {
  if (count > limit)
    throw ir::Error(ir::Fault::Data,
                    "the embedded store takes at most " + std::to_string(limit) + " " + what);
}

} // namespace xrqc::engine::limits
