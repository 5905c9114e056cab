#pragma once

#include "ir/NodeUri.h"
#include "ir/Operators.h"

namespace xrqc::ir {

/// The links of the steps after `chain`'s first, which is a pattern's start or any step before them. Absent
/// if a step may lead elsewhere than down.
std::optional<std::vector<PathGuard::Link>> linksBelow(llvm::ArrayRef<const Step *> chain);

/// The links from the document to the last step of a chain that begins at a pattern's start. Absent if
/// that can be any node. After a step that does not lead down, little more is known than its node test.
std::optional<std::vector<PathGuard::Link>> linksFromDocument(llvm::ArrayRef<const Step *> chain);

/// Whether the links can lead to `node` from `ancestor`, or from its document if that is null. A URI that
/// rests on an ID has no path, and always passes.
bool mayLeadTo(llvm::ArrayRef<PathGuard::Link> links, const NodeUri *ancestor, const NodeUri &node);

} // namespace xrqc::ir
