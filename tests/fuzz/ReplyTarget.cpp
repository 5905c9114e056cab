// A store's reply, given to each reader: SPARQL's results in JSON and XML, Virtuoso's CSV, and BaseX's rows
// and messages.

#include "backends/xquery/Rows.h"
#include "fuzz/Target.h"
#include "stores/sparql/IriResults.h"
#include "stores/sparql/JsonResults.h"
#include "stores/sparql/XmlResults.h"
#include "stores/xquery/Connection.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::fuzz {
namespace {

namespace sparql = stores::sparql;

using FieldRows = std::vector<std::vector<std::string>>;

const std::array<std::string, 2> replyColumns = {"a", "b"};

std::string_view takePiece(std::string_view &rest, size_t size) {
  const std::string_view piece = rest.substr(0, size);
  rest.remove_prefix(piece.size());
  return piece;
}

using ResultsReader = decltype(&sparql::readJsonResults);

std::optional<std::vector<ir::Term>> termsIn(ResultsReader read, std::string_view reply, size_t pieceSize) {
  runtime::ValuePool pool;
  std::vector<char> piece;
  // Each piece has memory of its own, so that AddressSanitizer sees a read past it, or after the next one.
  auto next = [&] {
    const std::string_view bytes = takePiece(reply, pieceSize);
    piece = std::vector<char>(bytes.begin(), bytes.end());
    return std::string_view(piece.data(), piece.size());
  };
  try {
    const sparql::Rows rows = read(next, replyColumns, pool, {});
    require(rows.cells.size() == rows.size * replyColumns.size(), "each row has a cell for each column");
    std::vector<ir::Term> terms;
    llvm::transform(rows.cells, std::back_inserter(terms), [&](auto cell) { return pool.term(cell); });
    return terms;
  } catch (const sparql::MalformedResults &) {
    return std::nullopt;
  }
}

bool checkJsonResults(std::string_view reply) {
  const ResultsReader read = sparql::readJsonResults;
  const auto terms = termsIn(read, reply, reply.size());
  require(termsIn(read, reply, 1 + reply.size() % 7) == terms, "JSON reads alike in any pieces");
  if (!terms)
    return false;
  require(!termsIn(read, reply.substr(0, reply.rfind('}')), reply.size()), "half a reply is refused");
  require(!termsIn(read, std::string(reply) + "Error", reply.size()), "text after the results is refused");
  return true;
}

bool checkXmlResults(std::string_view reply) {
  const ResultsReader read = sparql::readXmlResults;
  const auto terms = termsIn(read, reply, reply.size());
  if (!terms)
    return false;
  require(termsIn(read, reply, 1 + reply.size() % 7) == terms, "XML reads alike in any pieces");
  require(!termsIn(read, reply.substr(0, reply.rfind('>')), reply.size()), "half a reply is refused");
  require(!termsIn(read, std::string(reply) + "Error", reply.size()), "text after the results is refused");
  return true;
}

bool checkIriResults(std::string_view reply) {
  runtime::ValuePool pool;
  const std::optional<sparql::Rows> rows = sparql::readIriResults(reply, replyColumns, pool);
  if (!rows)
    return false;
  std::string lines;
  for (size_t row = 0; row < rows->size; ++row) {
    for (const runtime::Value cell : (*rows)[row])
      lines += '"' + pool.term(cell).text + "\",";
    lines += "1\n";
  }
  require(reply.ends_with("\"\n" + lines), "the rows are all that follows the header");
  return true;
}

FieldRows baseXRows(std::string_view reply, size_t pieceSize) {
  backends::xquery::RowReader reader;
  FieldRows rows;
  for (std::string_view rest = reply; !rest.empty();)
    reader.read(takePiece(rest, pieceSize), [&](llvm::ArrayRef<std::string_view> fields) {
      rows.emplace_back(fields.begin(), fields.end());
      return true;
    });
  require(reader.isBetweenRows() == (reply.empty() || reply.ends_with('\n')), "half a row is noticed");
  return rows;
}

std::string escapedField(std::string_view text) {
  std::string field;
  for (const char c : text) {
    const size_t special = std::string_view("\t\n\r\\").find(c);
    field += special == std::string_view::npos ? std::string{c} : std::string{'\\', "tnr\\"[special]};
  }
  return field;
}

void checkBaseXReply(std::string_view reply) {
  require(baseXRows(reply, reply.size()) == baseXRows(reply, 1 + reply.size() % 7),
          "rows read alike in any pieces");
  const std::string text(reply), field = escapedField(reply);
  require(baseXRows(field + "\t" + field + "\n", 64) == FieldRows{{text, text}}, "a field can hold any text");
  require(llvm::none_of(stores::xquery::describeFailure(reply),
                        [](char c) { return llvm::isASCII(c) && !llvm::isPrint(c); }),
          "a server's message has no control character");
}

bool runReply(std::string_view reply) {
  checkBaseXReply(reply);
  const bool isJson = checkJsonResults(reply), isXml = checkXmlResults(reply), isCsv = checkIriResults(reply);
  return isJson || isXml || isCsv;
}

} // namespace

Target replyTarget() {
  return {"reply", runReply};
}

} // namespace xrqc::fuzz
