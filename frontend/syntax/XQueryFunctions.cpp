#include "frontend/syntax/XQueryFunctions.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::frontend {
namespace {

struct FunctionModule {
  std::string_view prefix, uri;
  /// Empty if any name is harmless: a type's constructor, or a function whose body is scanned too.
  llvm::StringLiteral names;
};

/// XQuery 3.1, without the functions that read files or the environment, or that load or look up code. BaseX
/// adds five to "math".
constexpr FunctionModule functionModules[] = {
    {"fn", "http://www.w3.org/2005/xpath-functions",
     "QName abs adjust-date-to-timezone adjust-dateTime-to-timezone adjust-time-to-timezone analyze-string "
     "apply avg base-uri boolean ceiling codepoint-equal codepoints-to-string collation-key collection "
     "compare concat contains contains-token count current-date current-dateTime current-time data "
     "dateTime day-from-date day-from-dateTime days-from-duration deep-equal default-collation "
     "default-language distinct-values doc doc-available document-uri element-with-id empty encode-for-uri "
     "ends-with error escape-html-uri exactly-one exists false filter floor fold-left fold-right for-each "
     "for-each-pair format-date format-dateTime format-integer format-number format-time function-arity "
     "function-name generate-id has-children head hours-from-dateTime hours-from-duration hours-from-time "
     "id idref implicit-timezone in-scope-prefixes index-of innermost insert-before iri-to-uri json-to-xml "
     "lang last local-name local-name-from-QName lower-case matches max min minutes-from-dateTime "
     "minutes-from-duration minutes-from-time month-from-date month-from-dateTime months-from-duration "
     "name namespace-uri namespace-uri-for-prefix namespace-uri-from-QName nilled node-name "
     "normalize-space normalize-unicode not number one-or-more outermost parse-ietf-date parse-json "
     "parse-xml parse-xml-fragment path position prefix-from-QName random-number-generator remove replace "
     "resolve-QName resolve-uri reverse root round round-half-to-even seconds-from-dateTime "
     "seconds-from-duration seconds-from-time serialize sort starts-with static-base-uri string "
     "string-join string-length string-to-codepoints subsequence substring substring-after "
     "substring-before sum tail timezone-from-date timezone-from-dateTime timezone-from-time tokenize "
     "trace translate true unordered upper-case uri-collection xml-to-json year-from-date "
     "year-from-dateTime years-from-duration zero-or-one"},
    {"map", "http://www.w3.org/2005/xpath-functions/map",
     "contains entry find for-each get keys merge put remove size"},
    {"array", "http://www.w3.org/2005/xpath-functions/array",
     "append filter flatten fold-left fold-right for-each for-each-pair get head insert-before join put "
     "remove reverse size sort subarray tail"},
    {"math", "http://www.w3.org/2005/xpath-functions/math",
     "acos asin atan atan2 cos cosh crc32 e exp exp10 log log10 pi pow sin sinh sqrt tan tanh"},
    {"xs", "http://www.w3.org/2001/XMLSchema", ""},
    {"local", "http://www.w3.org/2005/xquery-local-functions", ""}};

constexpr llvm::StringLiteral syntaxWords =
    // Types and node tests.
    "array attribute comment document-node element empty-sequence function item map namespace-node node "
    "processing-instruction schema-attribute schema-element text "
    // Operators and clauses.
    "and as by case div else eq except ge gt idiv if in IN intersect is le lt mod ne of or return RETURN "
    "satisfies switch then to typeswitch union when where WHERE "
    // Those of the Update Facility and of Full Text, and BaseX's own.
    "after before ftand ftnot ftor into modify nodes otherwise with";

bool isListed(std::string_view word, llvm::StringRef words) {
  return llvm::is_contained(llvm::split(words, ' '), llvm::StringRef(word));
}

} // namespace

std::string_view prefixOfFunctions(std::string_view uri) {
  for (const FunctionModule &module : functionModules)
    if (module.uri == uri)
      return module.prefix;
  return "";
}

bool isFilterFunction(std::string_view prefix, std::string_view local) {
  return llvm::any_of(functionModules, [&](const FunctionModule &module) {
    return module.prefix == prefix && (module.names.empty() || isListed(local, module.names));
  });
}

std::vector<std::string> filterFunctions(std::string_view prefix) {
  std::vector<std::string> names;
  for (const FunctionModule &module : functionModules)
    if (module.prefix == prefix && !module.names.empty())
      for (const llvm::StringRef name : llvm::split(module.names, ' '))
        names.push_back(name.str());
  return names;
}

bool isSyntaxBeforeBracket(std::string_view word) {
  return isListed(word, syntaxWords);
}

} // namespace xrqc::frontend
