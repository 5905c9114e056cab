#pragma once

#include "frontend/Ast.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringRef.h>

/// Which variables a part of the AST binds or mentions.
namespace xrqc::frontend {

/// In the order of the text. They point into the AST.
using Names = llvm::SetVector<llvm::StringRef>;

/// What SPARQL calls in scope: the variables that a group, or an element of one, can bind.
Names boundBy(const Node &pattern);
/// The variables that a query's WHERE and its trailing VALUES can bind.
Names boundByBody(const Node &query);
/// The columns of a Select, or the variables of a Describe.
Names selectedBy(const Node &select);
/// Every variable at or below the node.
Names mentionedBy(const Node &node);
/// The same, but not inside the groups and subqueries below it.
Names mentionedOutsideGroups(const Node &node);

/// The variable that a column or a key of GROUP BY names, or null.
const Node *variableNamedBy(const Node &column);
/// A Select, an Ask, a Construct or a Describe.
bool isQuery(const Node &node);
/// Every variable that something at or below the node binds, whatever the scopes; but none of an AsWritten.
Names boundAnywhere(const Node &node);
/// Whether the query has GROUP BY or an aggregate.
bool isGrouped(const Node &query);

} // namespace xrqc::frontend
