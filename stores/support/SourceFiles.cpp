#include "stores/support/SourceFiles.h"

#include "ir/Error.h"
#include "ir/Iri.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <cstring>
#include <set>
#include <zlib.h>

namespace xrqc::stores {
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

[[noreturn]] void failToRead(const std::string &path, const std::string &cause) {
  throw ir::Error(ir::Fault::Data, "cannot read " + path + ": " + cause);
}

bool startsLikeXml(llvm::StringRef text) {
  if (text.startswith("<?xml") || text.startswith("<!--") || text.startswith_insensitive("<!doctype"))
    return true;
  if (!text.consume_front("<") || text.empty() || llvm::isDigit(text[0]))
    return false;
  const llvm::StringRef name = text.take_while(
      [](char c) { return llvm::isAlnum(c) || !llvm::isASCII(c) || llvm::StringRef("_-.:").contains(c); });
  text = text.drop_front(name.size());
  return !name.empty() && !text.empty() &&
         (llvm::isSpace(text[0]) || text[0] == '>' || text.startswith("/>"));
}

bool startsLikeRdf(llvm::StringRef text) {
  while (text.startswith("#"))
    text = text.drop_until([](char c) { return c == '\n'; }).ltrim();
  if (text.startswith("@prefix") || text.startswith("@base") || text.startswith("<http://") ||
      text.startswith("<https://"))
    return true;
  if (text.startswith("{") || text.startswith("["))
    return text.contains("\"@context\"");
  if (!startsLikeXml(text))
    return false;
  // RDF/XML: the first tag that is no declaration or comment is rdf:RDF.
  for (size_t at = text.find('<'); at != llvm::StringRef::npos; at = text.find('<', at + 1)) {
    const llvm::StringRef tag = text.substr(at + 1);
    if (!tag.startswith("?") && !tag.startswith("!"))
      return tag.startswith("rdf:RDF");
  }
  return false;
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
  const std::string head = sniffableText(SourceStream(path).peek(4096));
  return side == Side::Xml ? startsLikeXml(head) && !startsLikeRdf(head) : startsLikeRdf(head);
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
      if (const llvm::StringRef name = llvm::sys::path::filename(entry->path()); !name.startswith("."))
        names.push_back(name.str());
    if (problem)
      failToRead(folder, problem.message());
    llvm::sort(names);
    return names;
  }

  void visit(const std::string &path, const std::string &relativePath) {
    fs::file_status status;
    if (fs::status(path, status)) {
      // A dangling link that is named like data stays, so that reading it reports the loss.
      if (llvm::is_contained(side_ == Side::Xml ? llvm::makeArrayRef(xmlExtensions) : rdfExtensions,
                             extensionOf(path)))
        found_.push_back({path, {}, relativePath});
    } else if (fs::is_directory(status)) {
      walk(path, relativePath + "/", status.getUniqueID());
    } else if (fs::is_regular_file(status) && belongsToSide(path, side_)) {
      found_.push_back({path, {}, relativePath, status.getSize()});
    }
  }

  Side side_;
  std::vector<SourceFile> &found_;
  std::set<fs::UniqueID> open_;
};

std::string absoluteFileUri(const std::string &path) {
  llvm::SmallString<256> absolute(path);
  if (const std::error_code problem = fs::make_absolute(absolute))
    failToRead(path, problem.message());
  llvm::sys::path::remove_dots(absolute, true);
  return ir::fileUri(absolute.str());
}

} // namespace

std::vector<SourceFile> findSourceFiles(const std::vector<std::string> &sources, Side side,
                                        const std::string &base) {
  std::vector<SourceFile> found;
  for (const std::string &source : sources) {
    fs::file_status status;
    if (const std::error_code problem = fs::status(source, status))
      failToRead(source, problem.message());
    if (fs::is_directory(status))
      FolderWalk(side, found).walk(source, "", status.getUniqueID());
    else
      found.push_back({source, {}, llvm::sys::path::filename(source).str(), status.getSize()});
  }

  std::vector<SourceFile> files;
  llvm::StringMap<size_t> byUri;
  for (SourceFile &file : found) {
    file.uri = base.empty() ? absoluteFileUri(file.path) : base + ir::encodeDocumentPath(file.relativePath);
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

SourceStream::SourceStream(const std::string &path) : path_(path), file_(gzopen(path.c_str(), "rbe")) {
  if (!file_)
    failToRead(path, std::strerror(errno));
}

SourceStream::~SourceStream() {
  gzclose(file_);
}

size_t SourceStream::readFile(char *buffer, size_t size) {
  const size_t count = gzfread(buffer, 1, size, file_);
  int code = Z_OK;
  gzerror(file_, &code);
  if (code == Z_ERRNO)
    failToRead(path_, std::strerror(errno));
  if (code != Z_OK)
    failToRead(path_, code == Z_BUF_ERROR ? "the gzip data is cut short" : "the gzip data is damaged");
  return count;
}

std::string_view SourceStream::peek(size_t size) {
  ahead_.erase(0, aheadUsed_);
  aheadUsed_ = 0;
  if (const size_t held = ahead_.size(); held < size) {
    ahead_.resize(size);
    ahead_.resize(held + readFile(ahead_.data() + held, size - held));
  }
  return std::string_view(ahead_).substr(0, size);
}

size_t SourceStream::read(char *buffer, size_t size) {
  // Parsers ask for a few kilobytes at a time, which would be a system call each.
  constexpr size_t readAhead = 1 << 16;
  if (size < readAhead && ahead_.size() - aheadUsed_ < size)
    peek(readAhead);
  const size_t held = ahead_.copy(buffer, size, aheadUsed_);
  aheadUsed_ += held;
  return held == size ? size : held + readFile(buffer + held, size - held);
}

std::string SourceStream::readRest() {
  std::string content;
  for (size_t step = 1 << 16;; step = content.size()) {
    const size_t held = content.size();
    content.resize(held + step);
    content.resize(held + read(content.data() + held, step));
    if (content.size() < held + step)
      return content;
  }
}

uint64_t SourceStream::offset() const {
  return std::max<z_off_t>(gzoffset(file_), 0);
}

std::string readSourceFile(const SourceFile &file) {
  return SourceStream(file.path).readRest();
}

} // namespace xrqc::stores
