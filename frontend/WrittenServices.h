#pragma once

#include "frontend/lowering/Context.h"

namespace xrqc::frontend {

/// Adds an AsWritten to each outermost SERVICE whose group needs something that only its endpoint knows: a
/// function, a nested SERVICE, or a variable that nothing in the query binds. It lists the variables of that
/// kind which the endpoint is to be asked for, also those that only the rest of the query mentions.
void markWrittenServices(Node &query, const Names &parameters, const LoweringContext &context);

/// Whether the name is one of the others and more, as Wikidata's label service makes ?itemLabel of ?item.
bool isNamedAfter(llvm::StringRef name, const Names &others);

} // namespace xrqc::frontend
