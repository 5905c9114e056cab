#pragma once

#include <llvm/ADT/ArrayRef.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace xrqc::ir {

/// Appends the text of a term of kind Place. Such texts sort bytewise as their nodes do: by `DOC`, then in
/// document order. They hold a NUL, so no value from XML has the same string.
///
/// `ranks` are any numbers whose lists, compared item by item with a prefix first, put the nodes of one
/// document in order: one pre-order number, or the positions on the way down. A store uses one scheme
/// throughout. An attribute has its element's ranks, and its name as the document writes it.
void appendPlace(std::string &out, std::string_view document, llvm::ArrayRef<uint64_t> ranks,
                 std::string_view attributeName = {});

} // namespace xrqc::ir
