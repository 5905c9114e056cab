#pragma once

#include "backends/xquery/Dialect.h"

#include <set>

/// The functions that generated queries call, which stand in helpers/*.xq.
///
/// Empty lines part a file's functions. Four more depend on the target and are written in Library.cpp:
/// `local:identity`, `local:fail`, `local:id-value` and `local:document-uri`.
///
/// One text serves all processors. So no function uses an "or-self" axis, since BaseX 9.7 drops the self from
/// it in a path that starts at a document. None trusts "$" to find the end of a text, since there it also
/// matches before a final U+0085, U+2028 or U+2029. No FLWOR has two `group by`, after which eXist-db loses
/// variables. Departures.h lists what else they avoid.
namespace xrqc::backends::xquery {

/// The declarations of the functions with these prefixed names, and of all that they use in turn.
std::string declareFunctions(const std::set<std::string> &names, const Target &target,
                             const Dialect &dialect);

/// A path from an element to the attributes that can hold its ID, the one that counts first.
std::vector<Expr> idAttributeSteps(const Target &target);

/// The content of a file of helpers/. The build defines it.
std::optional<std::string_view> findHelperFile(std::string_view name);

} // namespace xrqc::backends::xquery
