#include "engine/SourceFiles.h"

#include "engine/load/SourceStream.h"
#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <set>

namespace xrqc::engine {
namespace {

namespace fs = llvm::sys::fs;

constexpr std::string_view xmlExtensions[] = {"xml", "xhtml", "html", "htm", "svg",   "tei",
                                              "mei", "nxml",  "sbml", "akn", "cellml"};
/// JSON-LD is among them so that it is refused aloud, and not passed over.
constexpr std::string_view rdfExtensions[] = {"ttl",  "turtle", "nt",  "ntriples", "nq",  "nquads",
                                              "trig", "n3",     "rdf", "rdfs",     "owl", "jsonld"};
/// Files that may start like data, and are not.
constexpr std::string_view otherExtensions[] = {
    "dtd", "ent", "mod", "md",  "markdown", "txt", "xq",   "xql", "xqm", "xqy", "xquery", "xrq",
    "rq",  "php", "vue", "jsp", "bak",      "old", "orig", "tmp", "swp", "xr",  "tsv",    "csv"};

bool startsLikeXml(llvm::StringRef text) {
  if (ir::startsWith(text, "<?xml") || ir::startsWith(text, "<!--") ||
      ir::startsWithIgnoringCase(text, "<!doctype"))
    return true;
  if (!text.consume_front("<") || text.empty() || llvm::isDigit(text[0]))
    return false;
  const llvm::StringRef name = text.take_while(
      [](char c) { return llvm::isAlnum(c) || !llvm::isASCII(c) || llvm::StringRef("_-.:").contains(c); });
  text = text.drop_front(name.size());
  return !name.empty() && !text.empty() &&
         (llvm::isSpace(text[0]) || text[0] == '>' || ir::startsWith(text, "/>"));
}

/// What follows the comments of Turtle, or the declarations and comments of XML.
llvm::StringRef afterProlog(llvm::StringRef text) {
  while (true) {
    if (ir::startsWith(text, "#"))
      text = text.split('\n').second.ltrim();
    else if (ir::startsWith(text, "<!--"))
      text = text.split("-->").second.ltrim();
    else if (ir::startsWith(text, "<?") || ir::startsWith(text, "<!"))
      text = text.substr(text.find('<', 1));
    else
      return text;
  }
}

/// What follows the lines of PREFIX and BASE, with which both Turtle and a query may start.
llvm::StringRef afterDeclarations(llvm::StringRef text) {
  while (true) {
    const auto [keyword, rest] = llvm::getToken(text, " \t\r\n<");
    const bool namesPrefix =
        keyword.equals_insensitive("prefix") && ir::endsWith(rest.split('<').first.rtrim(), ":");
    if (!namesPrefix && !(keyword.equals_insensitive("base") && ir::startsWith(rest.ltrim(), "<")))
      return text;
    text = afterProlog(rest.split('>').second.ltrim());
  }
}

/// A tag with a colon needs a namespace declaration, and so has white space; and no name has a "#".
bool startsWithIri(llvm::StringRef text) {
  const llvm::StringRef inside = text.slice(1, text.find_first_of("> \t\r\n"));
  return ir::startsWith(text, "<") && ir::startsWith(text.substr(inside.size() + 1), ">") &&
         (ir::hasScheme(inside) || inside.contains('#'));
}

bool startsLikeRdf(llvm::StringRef head) {
  const llvm::StringRef text = afterProlog(head), body = afterDeclarations(text);
  // A query goes on with a keyword, or with the name of a rule.
  if (body.size() < text.size())
    return body.find_first_of("<[@") == 0 || llvm::getToken(body, " \t\r\n({").first.contains(':');
  for (const char *start : {"@prefix", "@base", "<http://", "<https://", "_:"})
    if (ir::startsWith(text, start))
      return true;
  if (startsWithIri(text))
    return true;
  if (ir::startsWith(text, "{") || ir::startsWith(text, "["))
    return text.contains("\"@context\"");
  if (!startsLikeXml(text))
    return false;
  const llvm::StringRef name = text.slice(1, text.find_first_of(" \t\r\n/>"));
  return name == "rdf:RDF" ||
         (name.substr(name.find(':') + 1) == "RDF" && head.contains(ir::vocabulary::rdf));
}

/// Enough of the file to tell its kind, also after a long licence.
std::string headOfFile(const std::string &path) {
  constexpr size_t longest = 1 << 20, firstTag = 1024;
  SourceStream stream(path);
  for (size_t size = 4096;; size *= 16) {
    const std::string_view bytes = stream.peek(size);
    std::string head = sniffableText(bytes);
    if (bytes.size() < size || size >= longest || afterDeclarations(afterProlog(head)).size() >= firstTag)
      return head;
  }
}

/// By the extension where that tells, and else by the first bytes.
bool belongsToSide(const std::string &path, Side side) {
  const std::string extension = extensionOf(path);
  if (path.ends_with('~') || llvm::is_contained(otherExtensions, extension))
    return false;
  if (llvm::is_contained(rdfExtensions, extension))
    return side == Side::Rdf;
  if (llvm::is_contained(xmlExtensions, extension) && (side == Side::Xml || extension != "xml"))
    return side == Side::Xml;
  const std::string head = headOfFile(path);
  return side == Side::Xml ? startsLikeXml(head) && !startsLikeRdf(head) : startsLikeRdf(head);
}

SourceFile sourceFileOf(const std::string &path, const std::string &relativePath,
                        const fs::file_status &status) {
  return {path,
          {},
          relativePath,
          status.getSize(),
          fs::is_regular_file(status) ? status.getLastModificationTime().time_since_epoch().count() : 0};
}

class FolderWalk {
public:
  FolderWalk(Side side, std::vector<SourceFile> &found) : side_(side), found_(found) {}

  void walk(const std::string &folder, const std::string &prefix, fs::UniqueID identity) {
    // A link may lead back to a folder above it.
    if (!open_.insert(identity).second)
      return;
    for (const std::string &name : namesIn(folder))
      visit(folder + (folder.ends_with('/') ? "" : "/") + name, prefix + name);
    open_.erase(identity);
  }

private:
  static std::vector<std::string> namesIn(const std::string &folder) {
    std::vector<std::string> names;
    std::error_code problem;
    for (fs::directory_iterator entry(folder, problem, false), end; !problem && entry != end;
         entry.increment(problem))
      if (const llvm::StringRef name = llvm::sys::path::filename(entry->path()); !ir::startsWith(name, "."))
        names.push_back(name.str());
    if (problem)
      throw unreadableSource(folder, problem.message());
    llvm::sort(names);
    return names;
  }

  void visit(const std::string &path, const std::string &relativePath) {
    fs::file_status status;
    if (fs::status(path, status)) {
      // A dangling link that is named like data stays, so that reading it reports the loss.
      if (llvm::is_contained(side_ == Side::Xml ? ir::viewOf(xmlExtensions) : rdfExtensions,
                             extensionOf(path)))
        found_.push_back({path, {}, relativePath});
    } else if (fs::is_directory(status)) {
      walk(path, relativePath + "/", status.getUniqueID());
    } else if (fs::is_regular_file(status) && belongsToSide(path, side_)) {
      found_.push_back(sourceFileOf(path, relativePath, status));
    }
  }

  Side side_;
  std::vector<SourceFile> &found_;
  std::set<fs::UniqueID> open_;
};

std::vector<SourceFile> findFiles(const std::vector<std::string> &sources, Side side,
                                  const NodeNaming &naming) {
  std::vector<SourceFile> found;
  for (const std::string &source : sources) {
    fs::file_status status;
    if (const std::error_code problem = fs::status(source, status))
      throw unreadableSource(source, problem.message());
    if (fs::is_directory(status))
      FolderWalk(side, found).walk(source, "", status.getUniqueID());
    else
      found.push_back(sourceFileOf(source, llvm::sys::path::filename(source).str(), status));
  }

  std::vector<SourceFile> files;
  llvm::StringMap<size_t> byUri;
  for (SourceFile &file : found) {
    file.uri = naming.base.empty() ? absoluteFileUri(file.path)
                                   : naming.base + ir::encodeDocumentPath(file.relativePath);
    if (naming.dropsExtension)
      file.uri.resize(withoutExtension(file.uri).size());
    if (const auto [entry, isNew] = byUri.try_emplace(file.uri, files.size()); !isNew) {
      const std::string &other = files[entry->second].path;
      if (fs::equivalent(other, file.path))
        continue;
      if (side == Side::Xml)
        throw ir::Error(ir::Fault::Data,
                        "two documents have the URI <" + file.uri + ">: " + other + " and " + file.path);
    }
    files.push_back(std::move(file));
  }
  return files;
}

} // namespace

std::string absolutePath(const std::string &path) {
  llvm::SmallString<256> absolute(path);
  if (const std::error_code problem = fs::make_absolute(absolute))
    throw unreadableSource(path, problem.message());
  llvm::sys::path::remove_dots(absolute, true);
  return absolute.str().str();
}

std::string absoluteFileUri(const std::string &path) {
  return ir::fileUri(absolutePath(path));
}

std::string_view withoutExtension(std::string_view uri) {
  const size_t dot = uri.rfind('.');
  return dot != std::string_view::npos && dot > uri.rfind('/') + 1 ? uri.substr(0, dot) : uri;
}

std::vector<SourceFile> findSourceFiles(const std::vector<std::string> &sources, Side side,
                                        const std::string &base) {
  return findFiles(sources, side, {.base = base});
}

std::vector<SourceFile> findDocuments(const std::vector<std::string> &sources, const NodeNaming &naming) {
  return findFiles(sources, Side::Xml, naming);
}

bool isAmongFiles(const std::string &path, const std::vector<SourceFile> &files) {
  return llvm::any_of(files, [&](const SourceFile &file) { return fs::equivalent(path, file.path); });
}

std::string extensionOf(std::string_view path) {
  const std::string name = llvm::sys::path::filename(path).lower();
  llvm::StringRef stem = name;
  stem.consume_back(".gz");
  return stem.rsplit('.').second.str();
}

std::string sniffableText(std::string_view head) {
  std::string text(head);
  std::erase(text, '\0');
  llvm::StringRef rest = text;
  for (const char *mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"})
    rest.consume_front(mark);
  return rest.ltrim().str();
}

std::string readSourceFile(const SourceFile &file) {
  return SourceStream(file.path).readRest();
}

} // namespace xrqc::engine
