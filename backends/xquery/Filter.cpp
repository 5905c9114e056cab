#include "backends/xquery/Filter.h"

#include "backends/xquery/Module.h"
#include "ir/Iri.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::backends::xquery {
namespace {

using FilterPiece = ir::XQuery::Piece;

/// Whether the text starts the declaration of a variable or a function, which must follow all of namespaces.
bool startsDefinition(llvm::StringRef text) {
  text = text.ltrim();
  if (!text.consume_front("declare"))
    return false;
  text = text.ltrim();
  return text.consume_front("variable") || text.consume_front("function");
}

class FilterWriter {
public:
  FilterWriter(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target)
      : plan_(plan), xquery_(xquery), module_(plan, target) {
    module_.describe("XQueryFILTER, whose text is the function xrq:test");
    module_.prefixFor("urn:xrqc:filter", "xrq");
    module_.prefixFor("http://www.w3.org/2005/xqt-errors", "err");
    module_.prefixFor("http://www.w3.org/2005/xpath-functions/array", "array");
    module_.prefixFor("http://www.w3.org/2005/xpath-functions/math", "math");
  }

  FilterQuery write(llvm::ArrayRef<std::vector<std::string>> arguments, uint64_t sample) && {
    return finish(arguments, arguments.empty() ? scan(sample) : eachRow(arguments));
  }

  FilterQuery writeCheck() && { return finish({}, literal("")); }

private:
  FilterQuery finish(llvm::ArrayRef<std::vector<std::string>> arguments, const Expr &body) {
    const llvm::ArrayRef<FilterPiece> pieces = xquery_.prolog;
    size_t namespaces = 0;
    // Our variables go before the user's, which may use them. Where a comment hides the place, they follow.
    while (namespaces < pieces.size() && !((namespaces == 0 || pieces[namespaces - 1].text.ends_with(';')) &&
                                           startsDefinition(pieces[namespaces].text)))
      ++namespaces;
    appendDeclarations(pieces.take_front(namespaces));
    const size_t gap = prolog_.size();
    appendDeclarations(pieces.drop_front(namespaces));
    appendTest();
    appendVerdict();
    const std::string documents = declareDocuments(arguments);
    const std::string opening = module_.opening(), variables = module_.variables() + documents;
    for (auto &origin : origins_)
      origin.first += opening.size() + (origin.first < gap ? 0 : variables.size());
    return {opening + prolog_.insert(gap, variables) + module_.closing(body), std::move(origins_)};
  }

  void appendDeclarations(llvm::ArrayRef<FilterPiece> pieces) {
    appendPieces(pieces);
    prolog_ += pieces.empty() ? "" : "\n\n";
  }

  /// By position where the name is one that engines might refuse.
  std::string variableFor(const std::string &name) const {
    const size_t index = llvm::find(xquery_.parameters, name) - xquery_.parameters.begin();
    const bool isTaken = name == "base" || name == "documents";
    return "$xrq:" + (llvm::isASCII(name) && !llvm::isDigit(name[0]) && !isTaken
                          ? name
                          : "variable-" + std::to_string(index + 1));
  }

  void appendPieces(llvm::ArrayRef<FilterPiece> pieces) {
    bool afterParameter = false;
    for (const FilterPiece &piece : pieces) {
      // These would prolong the variable's name.
      if (afterParameter && (piece.text[0] == '-' || piece.text[0] == '.'))
        prolog_ += ' ';
      afterParameter = piece.kind == FilterPiece::Kind::Parameter;
      origins_.emplace_back(prolog_.size(), piece.place);
      if (piece.kind == FilterPiece::Kind::Function) {
        module_.require("xrq:" + piece.text);
        readsDocuments_ = true;
      }
      prolog_ += afterParameter                              ? variableFor(piece.text)
                 : piece.kind == FilterPiece::Kind::Prefix   ? module_.prefixFor(piece.iri, piece.text)
                 : piece.kind == FilterPiece::Kind::Function ? "xrq:" + piece.text
                                                             : piece.text;
    }
  }

  std::string parameterList(const std::string &type) const {
    std::vector<std::string> names;
    names.reserve(xquery_.parameters.size());
    for (const std::string &name : xquery_.parameters)
      names.push_back(variableFor(name) + type);
    return "(" + llvm::join(names, ", ") + ")";
  }

  void appendTest() {
    prolog_ += "declare function xrq:test" + parameterList(" as xs:string") + " {\n  (";
    appendPieces(xquery_.body);
    prolog_ += ")\n};\n\n";
  }

  void appendVerdict() {
    prolog_ += "(: An error fails one solution, and not the query. :)\ndeclare function xrq:verdict" +
               parameterList(" as xs:string") + " as xs:string+ {\n  try { string(boolean(xrq:test" +
               parameterList("") + R"xq()), "" }
  catch xrq:unknown { "unknown", string($err:description) }
  catch * { "error", "[" || local-name-from-QName($err:code) || "] " || $err:description }
};

)xq";
  }

  /// At least the documents that the XQuery can open.
  Expr reachableDocuments(llvm::ArrayRef<std::vector<std::string>> arguments) const {
    if (arguments.empty() || !xquery_.opensOnlyArguments)
      return module_.dialect().documents();
    std::set<std::string> paths;
    for (const std::vector<std::string> &row : arguments) {
      for (const std::string &value : row) {
        const std::string uri = ir::resolveIri(plan_.base, value);
        if (uri.starts_with(module_.target().base) && uri.size() > module_.target().base.size())
          paths.insert(ir::percentDecode(uri.substr(module_.target().base.size())));
      }
    }
    return module_.dialect().documentsAt({paths.begin(), paths.end()});
  }

  std::string declareDocuments(llvm::ArrayRef<std::vector<std::string>> arguments) {
    if (!readsDocuments_)
      return {};
    const Expr entry = call("map:entry", {module_.local("document-uri", {atom(".")}), atom(".")});
    return printDeclaration("$xrq:base", literal(plan_.base)) +
           printDeclaration("$xrq:documents",
                            call("map:merge", {infix("!", {reachableDocuments(arguments), entry})})) +
           "\n";
  }

  Expr rowOf(Expr fields) {
    return module_.local("row", {infix("!", {std::move(fields), module_.local("field", {atom(".")})})});
  }

  Expr eachRow(llvm::ArrayRef<std::vector<std::string>> arguments) {
    const size_t width = xquery_.parameters.size();
    std::vector<Expr> rows, passed;
    rows.reserve(arguments.size());
    for (const std::vector<std::string> &row : arguments) {
      std::vector<Expr> members;
      llvm::transform(row, std::back_inserter(members), literal);
      rows.push_back(width == 1 ? members[0] : array(std::move(members)));
    }
    const std::string each = width == 1 ? variableFor(xquery_.parameters[0]) : "$arguments";
    Clauses clauses = {forClause(each, sequence(std::move(rows)))};
    passed.reserve(width);
    for (size_t index = 0; index < width; ++index) {
      passed.push_back(atom(variableFor(xquery_.parameters[index])));
      if (width > 1)
        clauses.push_back(letClause(passed.back().text, call(each, {atom(std::to_string(index + 1))})));
    }
    return flwor(std::move(clauses), rowOf(call("xrq:verdict", std::move(passed))));
  }

  Expr scan(uint64_t sample) {
    const Expr uri = atom("$uri"), count = atom("map:size($xrq:documents)");
    Expr uris = atom("map:keys($xrq:documents)");
    if (sample)
      uris = filter(uris, {atom("position() mod max((1, last() idiv " + std::to_string(sample) + ")) = 0")});
    return sequence({module_.local("row", {call("string", {count})}),
                     flwor({forClause(uri.text, uris)}, rowOf(sequence({call("xrq:verdict", {uri}), uri})))});
  }

  const ir::Plan &plan_;
  const ir::XQuery &xquery_;
  Module module_;
  std::string prolog_;
  std::vector<std::pair<size_t, uint32_t>> origins_;
  bool readsDocuments_ = false;
};

bool startsCharacter(char byte) {
  return (byte & 0xC0) != 0x80;
}

} // namespace

std::optional<uint32_t> FilterQuery::placeOf(size_t line, size_t column) const {
  size_t at = 0;
  for (; line > 1 && at < text.size(); ++at)
    line -= text[at] == '\n';
  for (; column > 1 && at < text.size() && text[at] != '\n'; ++at)
    column -= startsCharacter(text[at + 1]);
  const auto next = llvm::partition_point(origins, [&](const auto &origin) { return origin.first <= at; });
  if (next == origins.begin())
    return std::nullopt;
  const auto [start, place] = *std::prev(next);
  const uint32_t found = place + llvm::count_if(llvm::StringRef(text).slice(start, at), startsCharacter);
  // A piece may be longer here than the user wrote it.
  return next == origins.end() ? found : std::min(found, next->second);
}

FilterQuery generateFilter(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target,
                           llvm::ArrayRef<std::vector<std::string>> arguments, uint64_t sample) {
  return FilterWriter(plan, xquery, target).write(arguments, sample);
}

FilterQuery generateFilterCheck(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target) {
  return FilterWriter(plan, xquery, target).writeCheck();
}

} // namespace xrqc::backends::xquery
