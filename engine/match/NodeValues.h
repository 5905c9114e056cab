#pragma once

#include "engine/xml/Forest.h"
#include "ir/TreePattern.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::engine {

/// Whether the binding's value is a node's number, and needs no text.
constexpr bool isNumberedByNode(ir::BindingKind kind) {
  return kind == ir::BindingKind::Uri || kind == ir::BindingKind::Identity;
}

/// Visits the texts that any other binding has for the node, until the visitor says no: one, or for `ref` one
/// a token. Returns what the visitor last said.
bool forEachBoundText(const Forest &forest, ir::BindingKind kind, NodeId node,
                      llvm::function_ref<bool(std::string_view)> visit);

bool passesValueTest(const ir::ValueTest &test, std::string_view value);

} // namespace xrqc::engine
