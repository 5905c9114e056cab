#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace xrqc::frontend {

/// The prefix that XQuery gives a namespace of functions, such as "map"; empty for any other namespace.
std::string_view prefixOfFunctions(std::string_view uri);

/// Whether an XQueryFILTER may call the function, or refer to it. Only those are known that read nothing but
/// their arguments and the documents, so a function that an engine adds later is refused.
bool isFilterFunction(std::string_view prefix, std::string_view local);

/// The local names of those with the prefix; none for "xs" and "local", which have any.
std::vector<std::string> filterFunctions(std::string_view prefix);

/// Whether the word is XQuery's own where a "(" follows it, as "if", "and" and "text" are.
bool isSyntaxBeforeBracket(std::string_view word);

} // namespace xrqc::frontend
