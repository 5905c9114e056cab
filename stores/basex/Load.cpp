#include "backends/xquery/Ast.h"
#include "ir/Iri.h"
#include "stores/basex/BaseX.h"
#include "stores/basex/Profile.h"
#include "stores/basex/Session.h"
#include "stores/basex/TemporaryDatabase.h"
#include "stores/embedded/PlainXml.h"
#include "stores/support/SourceFiles.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/MD5.h>

namespace xrqc::stores::basex {
namespace {

using backends::xquery::quote;

/// Whatever the server's own defaults are. The documents come without a DTD, so it has nothing to resolve.
constexpr const char *loadSettings[] = {
    "CHOP false",     "XINCLUDE false",  "DTD false",          "STRIPNS false", "PARSER xml",
    "INTPARSE true",  "TEXTINDEX true",  "ATTRINDEX true",     "TEXTINCLUDE",   "ATTRINCLUDE",
    "UPDINDEX false", "AUTOFLUSH false", "AUTOOPTIMIZE false", "MAINMEM false", "SKIPCORRUPT false"};

/// Without a given base, the folder that holds all the files, so that each keeps its `file:` URI.
std::string baseOfFiles(const std::vector<SourceFile> &files, const std::string &given) {
  if (!given.empty() || files.empty())
    return given;
  llvm::StringRef base = files[0].uri;
  base.consume_back(ir::encodeDocumentPath(files[0].relativePath));
  for (const SourceFile &file : files)
    while (!base.empty() && !(base.endswith("/") && llvm::StringRef(file.uri).startswith(base)))
      base = base.drop_back();
  return base.str();
}

/// Reads the files in their order, and sums up what a database of them holds.
class DocumentFeed {
public:
  using Sink = llvm::function_ref<void(const SourceFile &, const std::string &path, const std::string &xml)>;

  DocumentFeed(const LoadOptions &options, const runtime::Cancellation &cancellation)
      : options_(options), cancellation_(cancellation),
        files_(findSourceFiles(options.xml, Side::Xml, options.naming.base)),
        naming_{baseOfFiles(files_, options.naming.base), options.naming.idAttributes} {}

  /// The record still lacks its number of nodes.
  LoadRecord feed(Sink sink) const {
    llvm::MD5 hash;
    hash.update(toJson({naming_}));
    for (size_t index = 0; index < files_.size(); ++index) {
      cancellation_.check();
      options_.progress("loading XML", static_cast<double>(index) / static_cast<double>(files_.size()));
      const std::optional<std::string> xml = read(files_[index]);
      if (!xml)
        continue;
      const std::string path = pathOf(files_[index]);
      hash.update(path + '\0' + std::to_string(xml->size()) + '\0');
      hash.update(*xml);
      sink(files_[index], path, *xml);
    }
    options_.progress("loading XML", 1);
    llvm::MD5::MD5Result digest;
    hash.final(digest);
    return {naming_, digest.digest().str().str()};
  }

private:
  std::optional<std::string> read(const SourceFile &file) const {
    try {
      return embedded::plainXml(file, options_);
    } catch (const ir::Error &error) {
      if (!options_.skipBad || error.fault() != ir::Fault::Data)
        throw;
      options_.warn(std::string("left out: ") + error.what());
      return std::nullopt;
    }
  }

  std::string pathOf(const SourceFile &file) const {
    std::string path = ir::percentDecode(std::string_view(file.uri).substr(naming_.base.size()));
    if (path.find('\\') != std::string::npos || !backends::xquery::isXmlText(path))
      throw ir::Error(ir::Fault::Data, file.path + ": BaseX cannot keep this name; rename the file");
    // A URI loses one ".gz".
    return path.ends_with(".gz") ? path + ".gz" : path;
  }

  const LoadOptions &options_;
  const runtime::Cancellation &cancellation_;
  std::vector<SourceFile> files_;
  NodeNaming naming_;
};

/// Creates the database, with its indexes and its record, and returns the number of documents.
uint64_t buildDatabase(const Address &address, const std::string &name, const DocumentFeed &documents,
                       const runtime::Cancellation &cancellation) {
  Session session(address, cancellation);
  for (const char *setting : loadSettings)
    session.execute(std::string("SET ") + setting, cancellation);
  session.execute("CREATE DB " + name, cancellation);

  uint64_t count = 0;
  const SourceFile *inFlight = nullptr;
  auto settle = [&] {
    if (const auto refusal = inFlight ? session.finishAdding(cancellation) : std::nullopt)
      throw address.error("the server refused " + inFlight->path + ": " + *refusal);
  };
  LoadRecord record =
      documents.feed([&](const SourceFile &file, const std::string &path, const std::string &xml) {
        settle();
        // Otherwise the server builds the document in memory first.
        constexpr size_t largeDocument = 32 << 20;
        if (xml.size() > largeDocument)
          session.execute("SET ADDCACHE true", cancellation);
        session.startAdding(path, xml, cancellation);
        inFlight = &file;
        ++count;
      });
  settle();

  std::string nodes;
  auto keep = [&](std::string_view piece) { return nodes.append(piece).size() < 100; };
  session.run("db:property(" + quote(name) + ", 'nodes')", cancellation, keep);
  llvm::to_integer(nodes, record.nodes);
  session.run("db:store(" + quote(name) + ", " + quote(loadRecordPath) + ", " + quote(toJson(record)) + ")",
              cancellation, keep);
  session.execute("OPTIMIZE", cancellation);
  session.execute("CLOSE", cancellation);
  return count;
}

/// The number of documents, if the database holds just what loading them would put there.
std::optional<uint64_t> countIfLoaded(const Profile &profile, const DocumentFeed &documents) {
  if (!profile.record || !profile.isOptimized || profile.record->nodes != profile.nodes)
    return std::nullopt;
  const LoadRecord record =
      documents.feed([](const SourceFile &, const std::string &, const std::string &) {});
  return record.digest == profile.record->digest ? std::optional(profile.documents) : std::nullopt;
}

} // namespace

uint64_t load(const std::string &address, const LoadOptions &files, bool replace,
              const runtime::Cancellation &cancellation) {
  Server server(parseAddress(address));
  const Address &target = server.address();
  const DocumentFeed documents(files, cancellation);
  const Profile profile = readProfile(server, cancellation);
  if (!replace && profile.documents + profile.binaries > 0) {
    if (const std::optional<uint64_t> count = countIfLoaded(profile, documents))
      return *count;
    throw target.error("the database exists, with other content; --replace replaces it", ir::Fault::Usage);
  }
  if (!profile.mayCreateDatabases)
    throw target.error("loading takes a user with the CREATE permission");
  sweepTemporaryDatabases(server, cancellation);

  // It takes the database's name only once it is whole.
  const TemporaryDatabase staged(server);
  const uint64_t count = buildDatabase(target, staged.name(), documents, cancellation);
  server.ask("db:alter(" + quote(staged.name()) + ", " + quote(target.database) + ")", cancellation);
  return count;
}

} // namespace xrqc::stores::basex
