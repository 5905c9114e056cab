#include "engine/xml/NamedCharacters.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::engine {

std::optional<std::string> namedCharacter(std::string_view name) {
  // One string needs no relocation at start-up, and a document looks each name up once.
  constexpr llvm::StringLiteral table = " "
#include "engine/xml/NamedCharacters.def"
      ;
  const std::string key = " " + std::string(name) + "=";
  const size_t at = table.find(key);
  if (at == llvm::StringRef::npos)
    return std::nullopt;
  std::string references;
  for (const llvm::StringRef codePoint : llvm::split(table.substr(at + key.size()).split(' ').first, '+'))
    references.append("&#x").append(codePoint).append(";");
  return references;
}

} // namespace xrqc::engine
