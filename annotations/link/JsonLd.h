#pragma once

#include "ir/Term.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <array>
#include <vector>

namespace xrqc::annotations {

/// The triples of JSON-LD with the context of W3C Web Annotations. Blank nodes' labels start with `scope`.
/// Any other context, and what that context does not provide for, is an ir::Error that names the file.
std::vector<std::array<ir::Term, 3>> readWebAnnotations(const std::string &path, const std::string &base,
                                                        std::string_view text, const std::string &scope,
                                                        llvm::function_ref<void(const std::string &)> warn);

} // namespace xrqc::annotations
