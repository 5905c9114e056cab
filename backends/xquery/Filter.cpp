#include "backends/xquery/Filter.h"

#include "backends/xquery/Module.h"
#include "ir/Iri.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::backends::xquery {
namespace {

using FilterPiece = ir::XQuery::Piece;

struct Replacement {
  std::string_view name, declaration;
};

/// In place of the standard functions, which would read the server's files or show its paths.
constexpr Replacement replacements[] = {
    {"doc", R"xq(declare function xrq:doc($name as xs:string?) as node()? {
  for $uri in $name ! xrq:absolute(.)
  return
    if (map:contains($xrq:documents, $uri)) then $xrq:documents($uri)
    else error(xs:QName("xrq:unknown"), "there is no document <" || $uri || ">")
};)xq"},
    {"doc-available", R"xq(declare function xrq:doc-available($name as xs:string?) as xs:boolean {
  some $uri in $name ! xrq:absolute(.) satisfies map:contains($xrq:documents, $uri)
};)xq"},
    {"collection", R"xq(declare function xrq:collection() as node()* {
  for $uri in map:keys($xrq:documents) order by $uri return $xrq:documents($uri)
};)xq"},
    {"uri-collection", R"xq(declare function xrq:uri-collection() as xs:anyURI* {
  for $uri in map:keys($xrq:documents) order by $uri return xs:anyURI($uri)
};)xq"},
    {"document-uri", R"xq(declare function xrq:document-uri($node as node()?) as xs:anyURI? {
  $node[string(document-uri(.))] ! xs:anyURI(local:document-uri(.))
};)xq"},
    {"base-uri", R"xq(declare function xrq:base-uri($node as node()?) as xs:anyURI? {
  root($node)[string(document-uri(.))] ! xs:anyURI(local:document-uri(.))
};)xq"},
    {"parse-xml", R"xq(declare function xrq:parse-xml($text as xs:string?) as node()? {
  if (contains($text, "<!DOCTYPE")) then error((), "parse-xml takes no DOCTYPE here") else parse-xml($text)
};)xq"},
};

constexpr std::string_view absoluteFunction =
    R"xq(declare function xrq:absolute($name as xs:string) as xs:string {
  if (matches($name, "^[A-Za-z][A-Za-z0-9+.\-]*:")) then $name
  else local:resolve(local:iri-parts($name), local:iri-parts($xrq:base))
};)xq";

class FilterWriter {
public:
  FilterWriter(const ir::Plan &plan, const ir::XQuery &xquery, const Target &target)
      : plan_(plan), xquery_(xquery), module_(plan, target) {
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
    prolog_ = "\n";
    if (!xquery_.prolog.empty()) {
      appendPieces(xquery_.prolog);
      prolog_ += "\n\n";
    }
    appendTest();
    appendVerdict();
    appendDocuments(arguments);
    FilterQuery query{module_.finish(body), std::move(origins_)};
    // The user's namespaces must come before any option, and the user's functions after our namespaces.
    const size_t start = query.text.find("declare option ");
    query.text.insert(start, prolog_);
    for (auto &origin : query.origins)
      origin.first += start;
    return query;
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
      if (piece.kind == FilterPiece::Kind::Function)
        functions_.insert(piece.text);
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

  void appendDocuments(llvm::ArrayRef<std::vector<std::string>> arguments) {
    if (functions_.empty())
      return;
    const Expr entry = call("map:entry", {module_.local("document-uri", {atom(".")}), atom(".")});
    prolog_ += printDeclaration("$xrq:base", literal(plan_.base));
    prolog_ += printDeclaration("$xrq:documents",
                                call("map:merge", {infix("!", {reachableDocuments(arguments), entry})}));
    module_.local("resolve", {});
    module_.local("iri-parts", {});
    prolog_.append("\n").append(absoluteFunction).append("\n\n");
    for (const Replacement &replacement : replacements)
      if (functions_.contains(replacement.name))
        prolog_.append(replacement.declaration).append("\n\n");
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
    passed.reserve(width);
    for (size_t index = 0; index < width; ++index)
      passed.push_back(width == 1 ? atom("$values") : call("$values", {atom(std::to_string(index + 1))}));
    return flwor({forClause("$values", sequence(std::move(rows)))},
                 rowOf(call("xrq:verdict", std::move(passed))));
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
  llvm::StringSet<> functions_;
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
