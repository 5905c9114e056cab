#pragma once

// The naive answer and xrqc's output in one form, so that they can be compared.

#include "property/Naive.h"

namespace xrqc::property {

using Lines = std::vector<std::string>;

/// Blank nodes lose their labels, numbers are written in full, and columns are sorted by name.
struct Outcome {
  Lines ordered;   ///< The trees, or the rows under ORDER BY.
  Lines unordered; ///< The triples, or the other rows.
};

Lines splitAt(char separator, const std::string &text);

Outcome expectedOutcome(const Query &query, const Answer &answer);
Outcome outcomeOfRows(const Query &query, const std::string &tsv);
/// `trees` is the text of trees.xml, or empty.
Outcome outcomeOfGraph(const std::string &nTriples, const std::string &trees);

/// Empty if there is none.
std::string difference(Outcome expected, Outcome printed);

} // namespace xrqc::property
