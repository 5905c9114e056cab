#include "backends/xquery/Dialect.h"

#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

/// BaseX rewrites or refuses a path with dots or slashes in odd places, or with some punctuation.
bool isOrdinaryPath(llvm::StringRef path) {
  return !ir::endsWith(path, ".") && !path.contains("./") && llvm::all_of(path, [](char c) {
    return llvm::isAlnum(c) || !llvm::isASCII(c) || llvm::StringRef("-_./ ").contains(c);
  }) && isXmlText(path);
}

/// Engines differ on how a folder is named as a collection, so each file is opened by itself.
class FilesDialect : public Dialect {
public:
  using Dialect::Dialect;

  std::string variables() const override {
    std::vector<Expr> entries;
    entries.reserve(target().files.size());
    for (const auto &[uri, location] : target().files)
      entries.push_back(mapEntry(uri, call("local:file", {literal(location)})));
    return printDeclaration("$file-by-uri", map(std::move(entries))) +
           printDeclaration("$documents", atom("$file-by-uri?* treat as node()*")) +
           printDeclaration(
               "$uri-by-file",
               atom("map:merge(map:keys($file-by-uri) ! map:entry(generate-id($file-by-uri(.)), .))"));
  }

  std::string documentUriBody() const override { return "$uri-by-file(generate-id($document))"; }
};

class ExistDialect : public Dialect {
public:
  using Dialect::Dialect;

  /// One string, since a reply is cut at a number of items, and not every version knows `item-separator`.
  Expr output(Expr strings) const override { return call("string-join", {std::move(strings)}); }

  /// eXist-db keeps the names of collections and documents percent-encoded.
  std::string documentUriBody() const override {
    return "$base || substring-after(local:location(document-uri($document)), local:location(" +
           quote(target().collection + "/") + "))";
  }
};

/// A database is always named by a literal: otherwise BaseX locks all of them.
class BaseXDialect : public Dialect {
public:
  using Dialect::Dialect;

  std::string namespaces() const override { return {}; }
  std::string variables() const override { return {}; }
  Expr documents() const override { return call(opener(), {database()}); }

  Expr documentsAt(const std::vector<std::string> &paths) const override {
    // Each look-up reads the whole list of paths, though far faster than a loop over the documents does.
    constexpr size_t mostLookUps = 500;
    if (target().dropsExtension || paths.size() > mostLookUps || !llvm::all_of(paths, isOrdinaryPath))
      return documents();
    std::vector<std::string> stored = paths;
    if (!target().facts.hasPlainPaths)
      for (const std::string &path : paths)
        stored.push_back(path + ".gz");
    if (stored.size() == 1)
      return call(opener(), {database(), literal(stored[0])});
    return infix("!", {literals(stored), call(opener(), {database(), atom(".")})});
  }

  Expr keyDocument() const override { return call(opener(), {literal(target().keyCollection)}); }

  std::string documentUriBody() const override {
    // db:path would lock all databases.
    const std::string path =
        "substring-after(document-uri($document), " + quote(target().collection + "/") + ")";
    return "$base || " + (target().facts.hasPlainPaths ? path : "local:encode-path(" + path + ")");
  }

  /// Unlike generate-id, it is the same from one query to the next.
  std::string identityFunction() const override { return "db:node-pre"; }
  bool hasOrderedIdentities() const override { return true; }
  bool takesJavaRegexes() const override { return true; }
  bool hasValueIndexes() const override { return true; }

  std::optional<Expr> attributesWith(const std::vector<std::string> &values) const override {
    if (!target().facts.hasAttributeIndex || !areIndexable(values, target().facts))
      return std::nullopt;
    return call("db:attribute", {database(), literals(values)});
  }

private:
  std::string opener() const { return target().dialect == ir::XmlDialect::BaseX10 ? "db:get" : "db:open"; }
  Expr database() const { return literal(target().collection); }
};

} // namespace

std::string Dialect::namespaces() const {
  return "declare namespace map = \"http://www.w3.org/2005/xpath-functions/map\";\n"
         "declare namespace output = \"http://www.w3.org/2010/xslt-xquery-serialization\";\n";
}

std::string Dialect::variables() const {
  return printDeclaration("$documents", target_.collection.empty()
                                            ? call("collection", {})
                                            : call("collection", {literal(target_.collection)}));
}

Expr Dialect::documents() const {
  return atom("$documents");
}

Expr Dialect::documentsAt(const std::vector<std::string> &) const {
  return documents();
}

Expr Dialect::keyDocument() const {
  return call("collection", {literal(target_.keyCollection)});
}

std::string Dialect::documentUriBody() const {
  const std::string folder = target_.collection.substr(0, target_.collection.find('?'));
  return R"xq(let $location := local:location(base-uri($document))
  return
    (: A database names a document by a path, whose first step after eXist-db's /db is the database. :)
    if (starts-with($location, "/")) then $base || replace($location, "^/(db/)?[^/]+/", "")
    else
      let $folder := local:location(resolve-uri()xq" +
         quote(folder.empty() ? "." : folder) + R"xq())
      return
        if (starts-with($location, $folder))
        then $base || replace(substring-after($location, $folder), "^/", "")
        else $location)xq";
}

std::unique_ptr<Dialect> dialectFor(const Target &target) {
  switch (target.dialect) {
  case ir::XmlDialect::BaseX9:
  case ir::XmlDialect::BaseX10:
    return std::make_unique<BaseXDialect>(target);
  case ir::XmlDialect::Exist:
    return std::make_unique<ExistDialect>(target);
  case ir::XmlDialect::Standard:
    break;
  }
  if (!target.files.empty())
    return std::make_unique<FilesDialect>(target);
  return std::make_unique<Dialect>(target);
}

bool areIndexable(const std::vector<std::string> &values, const StoreFacts &facts) {
  return llvm::all_of(values, [&](const std::string &value) {
    return !value.empty() && value.size() <= facts.longestIndexedValue;
  });
}

} // namespace xrqc::backends::xquery
