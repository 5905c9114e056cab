#pragma once

#include "engine/LoadOptions.h"
#include "engine/match/Twig.h"
#include "runtime/Pointers.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace xrqc::engine {

/// Whether the binding's value is a node's number, and needs no text.
constexpr bool isNumberedByNode(ir::BindingKind kind) {
  return kind == ir::BindingKind::Uri || kind == ir::BindingKind::Identity;
}

/// Reads and tests the values of nodes, for one thread.
class NodeValues {
public:
  using Visitor = llvm::function_ref<bool(std::string_view)>;

  NodeValues(const Forest &forest, const NodeNaming &naming, const runtime::Cancellation &cancellation)
      : forest_(forest), naming_(naming), cancellation_(cancellation) {}

  /// Visits the texts that a binding has for the node, unless it is numbered by node, until the visitor says
  /// no: one, or for a pointer one a token. Returns what the visitor last said.
  bool forEachText(const TwigReading &reading, NodeId node, Visitor visit);

  /// The formula is a test of a value.
  bool passes(const TwigFormula &formula, std::string_view value) const;

private:
  std::string_view textOf(const TwigReading &reading, NodeId node, std::string &scratch) const;
  std::string placeOf(NodeId node) const;
  bool forEachPointer(ir::BindingKind kind, NodeId node, Visitor visit);
  std::optional<std::string_view> attributeOf(NodeId element, std::string_view namespaceUri,
                                              std::string_view localName) const;
  llvm::SmallVector<std::string_view, 2> basesAround(NodeId node) const;
  llvm::ArrayRef<runtime::PrefixDefinition> prefixesOf(NodeId document);

  const Forest &forest_;
  const NodeNaming &naming_;
  const runtime::Cancellation &cancellation_;
  /// Of the document that was last asked for.
  NodeId prefixDocument_ = noNode;
  std::vector<runtime::PrefixDefinition> prefixes_;
};

/// The comparison is one of the six signs.
bool comparesAsNumbers(ir::Comparison comparison, double left, double right);

} // namespace xrqc::engine
