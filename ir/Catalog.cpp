#include "ir/Catalog.h"

namespace xrqc::ir {

TripleShape shapeOf(const TriplePattern &pattern) {
  auto constant = [](const TermOrVariable &place) {
    const auto *term = std::get_if<Term>(&place);
    return term ? *term : Term();
  };
  return {constant(pattern.subject), constant(pattern.predicate), constant(pattern.object)};
}

} // namespace xrqc::ir
