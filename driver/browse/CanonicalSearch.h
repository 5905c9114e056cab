#pragma once

#include "ir/NodeUri.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>

/// Finds nodes in the text of canonical XML. Every result is a view into that text.
namespace xrqc::driver {

/// The element at the end of these steps from the document.
std::optional<std::string_view> findByPath(std::string_view xml,
                                           llvm::ArrayRef<ir::NodeUri::ElementStep> path);

/// The first element that has this value in an attribute, and that `confirm` accepts. That takes the
/// position, from 1, of each element from the root down to it among its sibling elements.
std::optional<std::string_view> findByValue(std::string_view xml, std::string_view value,
                                            llvm::function_ref<bool(llvm::ArrayRef<uint32_t>)> confirm);

std::optional<std::string_view> findAttribute(std::string_view element, std::string_view name);
std::optional<std::string_view> findText(std::string_view element, uint32_t position);

} // namespace xrqc::driver
