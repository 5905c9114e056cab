#include "stores/sparql/IriResults.h"

#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::sparql {
namespace {

std::optional<llvm::StringRef> takeQuoted(llvm::StringRef &text) {
  const size_t end = text.find('"', 1);
  if (!ir::startsWith(text, "\"") || end == llvm::StringRef::npos)
    return std::nullopt;
  const llvm::StringRef field = text.slice(1, end);
  text = text.drop_front(end + 1);
  return field;
}

bool isPlainIri(llvm::StringRef text) {
  return ir::hasScheme(text) && !ir::startsWith(text, "nodeID:") &&
         llvm::none_of(text, [](char c) { return !llvm::isASCII(c) || ir::isForbiddenInIri(c); });
}

} // namespace

std::optional<Rows> readIriResults(std::string_view text, llvm::ArrayRef<std::string> columns,
                                   runtime::ValuePool &pool) {
  llvm::StringRef rest = text;
  for (const std::string &column : columns)
    if (takeQuoted(rest) != column || !rest.consume_front(","))
      return std::nullopt;
  if (!takeQuoted(rest) || !rest.consume_front("\n"))
    return std::nullopt;

  Rows rows{.width = columns.size(), .looksLikeVirtuoso = true};
  for (; !rest.empty(); ++rows.size) {
    for (size_t column = 0; column < rows.width; ++column) {
      const std::optional<llvm::StringRef> iri = takeQuoted(rest);
      if (!iri || !isPlainIri(*iri) || !rest.consume_front(","))
        return std::nullopt;
      rows.cells.emplace_back(ir::TermKind::Iri, pool.internString(*iri));
    }
    if (!rest.consume_front("1\n"))
      return std::nullopt;
  }
  return rows;
}

} // namespace xrqc::stores::sparql
