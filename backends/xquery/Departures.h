#pragma once

#include "backends/xquery/Generate.h"

namespace xrqc::backends::xquery {

/// A way in which a processor departs from XQuery 3.1. The text that avoids one is right on every processor.
enum class Departure : uint8_t {
  /// `x//@a` sometimes lacks x's own attribute, or holds x itself if that is an attribute.
  MisreadsAttributesBelow,
  /// `a[b/c]/b` becomes `a/b[c]`, if the predicate is a bare path.
  MergesBranches,
  /// `[.//p]`, `[parent::*]` and `[not(.//p)]` keep the wrong nodes, unless the path is made a boolean.
  MisreadsPathPredicates,
  /// `[self::p]` accepts a node of another name.
  MisreadsSelfTests,
  /// `x/p[1]` counts across all the parents.
  CountsAcrossParents,
  /// A CDATA section is a node of its own, so that one text is several.
  SplitsTexts,
  /// An element's string value includes the processing instructions inside it.
  ReadsInstructionsAsText,
  /// Strings are ordered by UTF-16 code units.
  ComparesCodeUnits,
};

/// Whether a processor that the target's queries may run on has the departure.
bool mustAvoid(const Target &target, Departure departure);

} // namespace xrqc::backends::xquery
