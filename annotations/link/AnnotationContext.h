#pragma once

#include <llvm/ADT/StringRef.h>

#include <string>

/// What the JSON-LD context of W3C Web Annotations defines. It is built in, and never fetched.
namespace xrqc::annotations {

/// What a string means as the value of a property.
enum class Coercion { Text, Iri, Word, DateTime, Count, IriList };

struct ContextTerm {
  std::string iri;
  Coercion coercion = Coercion::Text;
};

/// Null for a word that the context does not define.
const ContextTerm *findContextTerm(llvm::StringRef word);

/// Expands one of the context's prefixes, and leaves other text as it is.
std::string expandContextPrefix(llvm::StringRef text);

} // namespace xrqc::annotations
