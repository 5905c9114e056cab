#pragma once

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/BitVector.h>

#include <cstdint>
#include <string_view>

namespace xrqc::ir {

/// XPath's axes. Attributes lie on `Child` and `Descendant` for an attribute test alone, and otherwise only
/// on the axes that hold the context node itself. Switch over it without a default, so that the compiler
/// finds the places that a new one touches.
enum class Axis : uint8_t {
  Self,
  Child,
  /// XPath's `//`: a child or attribute of the context node or of any node below it. Positions count among
  /// the children of one parent. It also stands for a `descendant::` without positions.
  Descendant,
  /// `descendant::` with positions, which count all descendants in document order.
  DescendantInOrder,
  DescendantOrSelf,
  Parent,
  Ancestor,
  AncestorOrSelf,
  /// An attribute has no siblings.
  FollowingSibling,
  PrecedingSibling,
  /// From an attribute, it begins with its element's children.
  Following,
  /// It holds no ancestor.
  Preceding,
};

/// XPath's name, without "::".
std::string_view spellingOf(Axis axis);

/// Whether positions count against document order.
bool isReverse(Axis axis);

/// Whether all its nodes lie strictly below the context node.
bool leadsDown(Axis axis);

/// The axis that leads back, if attributes are taken for children and positions are left aside.
Axis inverseOf(Axis axis);

/// The paths of a path summary on which the axis may find nodes, from nodes on the `context` paths. A path's
/// parent comes before it; the first path is the documents', and its own parent.
llvm::BitVector pathsAlong(Axis axis, const llvm::BitVector &context, llvm::ArrayRef<uint32_t> parents);

} // namespace xrqc::ir
