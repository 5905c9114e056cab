#include "runtime/Pointers.h"

#include "ir/Error.h"
#include "ir/Iri.h"
#include "runtime/expressions/Regex.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

namespace xrqc::runtime {
namespace {

std::string expandPrefix(std::string_view token, const PointerScope &scope,
                         const Cancellation &cancellation) {
  const size_t colon = token.find(':');
  for (const PrefixDefinition &definition : scope.prefixes) {
    if (colon == std::string_view::npos || definition.ident != token.substr(0, colon))
      continue;
    auto refuse = [&](const std::string &what) {
      return ir::Error(ir::Fault::Data, "<" + std::string(scope.document) + ">: the prefixDef of " +
                                            ir::quoteString(definition.ident) + " has a bad " + what);
    };
    expressions::Regex &regex = expressions::Regex::cached("^(?:" + definition.matchPattern + ")$", "");
    if (!regex.fault().empty())
      throw refuse("matchPattern: " + regex.fault());
    const std::string_view rest = token.substr(colon + 1);
    if (!regex.matches(rest, cancellation))
      continue;
    if (std::optional<std::string> expanded = regex.expandLastMatch(rest, definition.replacementPattern))
      return std::move(*expanded);
    throw refuse("replacementPattern: a '$' needs a digit after it, and a '\\' one of '$' and '\\'");
  }
  return std::string(token);
}

/// Escapes of ASCII characters, and those that spell no UTF-8, stay.
std::string decodeOutsideAscii(std::string_view text) {
  std::string out;
  while (!text.empty()) {
    const std::string lead = text.front() == '%' ? ir::percentDecode(text.substr(0, 3)) : "";
    if (lead.size() == 1 && !llvm::isASCII(lead[0])) {
      const size_t length = llvm::getNumBytesForUTF8(lead[0]);
      const std::string character = ir::percentDecode(text.substr(0, 3 * length));
      const auto *bytes = reinterpret_cast<const llvm::UTF8 *>(character.data());
      if (character.size() == length && text.size() >= 3 * length &&
          llvm::isLegalUTF8Sequence(bytes, bytes + length)) {
        out += character;
        text.remove_prefix(3 * length);
        continue;
      }
    }
    out += text.front();
    text.remove_prefix(1);
  }
  return out;
}

/// As a document's path loses them: a final ".gz", and then the last extension.
void dropExtensionOf(std::string &iri, size_t baseLength) {
  size_t end = std::min(iri.find_first_of("?#"), iri.size());
  const size_t name = std::max(baseLength, iri.rfind('/', end) + 1);
  for (bool isCompressed = true; isCompressed;) {
    const size_t dot = iri.rfind('.', end - 1);
    if (dot == std::string::npos || dot <= name)
      return;
    isCompressed = iri.compare(dot, end - dot, ".gz") == 0;
    iri.erase(dot, end - dot);
    end = dot;
  }
}

} // namespace

std::string resolveHref(std::string_view token, const PointerScope &scope, const Cancellation &cancellation) {
  const std::string reference = decodeOutsideAscii(expandPrefix(token, scope, cancellation));
  if (reference.starts_with('#'))
    return ir::resolveRefToken(scope.document, reference);
  std::string against(scope.document);
  for (const std::string_view base : scope.bases)
    against = ir::resolveRefToken(against, decodeOutsideAscii(base));
  std::string iri = ir::resolveRefToken(against, reference);
  const std::string_view base = scope.base.empty() ? "file:" : scope.base;
  // The document itself has lost its extension already.
  const bool isOwn = std::string_view(iri).substr(0, iri.find_first_of("?#")) == scope.document;
  if (scope.dropsExtension && iri.starts_with(base) && !isOwn)
    dropExtensionOf(iri, base.size());
  return iri;
}

} // namespace xrqc::runtime
