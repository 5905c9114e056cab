#include "stores/basex/Profile.h"

#include "backends/xquery/Ast.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

namespace xrqc::stores::basex {
namespace {

/// {0} is the database, {1} the path of its record, and {2} the version whose paths are known to be good.
/// {3}, {4} and {5} are the functions that open documents, test for a binary resource, and read one.
/// A database does not say whether it was built with CHOP, but texts that stand beside elements and never
/// have white space at their ends give it away.
constexpr const char *profileQuery = R"xq(declare option output:method "text";
json:serialize(map:merge((
  map:entry("mayCreate", try {{ user:list-details(user:current())/@permission = ("create", "admin") }
                         catch * {{ false() }),
  if (not(db:exists({0}))) then () else
  let $info := db:info({0})
  let $optimized := $info/*/uptodate = "true"
  let $version := string-join($info/*/(timestamp, documents, nodes, size, uptodate), " ")
  let $paths := if ($optimized and $version = {2}) then () else {3}({0}) ! substring-after(document-uri(), {0} || "/")
  let $plain := not(matches(string-join($paths ! (. || "/")), "[\t\n\r ""#%<>?\[\\\]^`{{|}&#x7F;]|\.gz/"))
  let $names := if ($plain) then $paths else $paths ! replace(., "\.gz$", "")
  let $chopped :=
    if (subsequence({3}({0})/descendant::text(), 1, 500)[matches(., "^\s|\s$")]) then false()
    else exists(subsequence({3}({0})/descendant::text(), 1, 500)[../*])
  return map {{
    "documents": xs:integer($info/*/documents),
    "binaries": xs:integer($info/*/binaries),
    "nodes": xs:integer($info/*/nodes),
    "version": $version,
    "optimized": $optimized,
    "attributeIndex": $info/indexes/attrindex = "true" and $info/indexes/attrinclude = "",
    "longestIndexed": xs:integer($info/indexes/maxlen),
    "plain": if ($paths[1]) then $plain else (),
    "repeated":
      if (count(distinct-values($names)) = count($names)) then ()
      else head(for $name in $names let $one := 1 group by $name where count($one) > 1 return $name),
    "chopped": $chopped,
    "record": if ({4}({0}, {1})) then convert:binary-to-string({5}({0}, {1})) else ()
  }
))))xq";

/// Reading every document's path costs more than most queries. The outcome holds until the database changes,
/// which the profile's query checks: any update ends its being optimized, and optimizing renews its time.
class CheckedPaths {
public:
  explicit CheckedPaths(const Address &address) : cache_(address.shown + " paths") {
    const auto entry = llvm::expectedToOptional(llvm::json::parse(cache_.read().value_or("")));
    const llvm::json::Object *object = entry ? entry->getAsObject() : nullptr;
    if (!object || !backends::xquery::isXmlText(object->getString("version").getValueOr("")))
      return;
    version_ = object->getString("version").getValueOr("").str();
    arePlain_ = object->getBoolean("plain").getValueOr(false);
  }

  const std::string &version() const { return version_; }
  bool arePlain() const { return arePlain_; }

  void remember(const Profile &profile) const {
    const llvm::json::Value entry =
        llvm::json::Object{{"version", profile.version}, {"plain", profile.facts.hasPlainPaths}};
    cache_.write(llvm::formatv("{0}", entry));
  }

private:
  StatisticsCache cache_;
  std::string version_;
  bool arePlain_ = false;
};

/// An unknown function is the sign of BaseX 10, which spares each run a question for the version.
std::string askForProfile(Server &server, const std::string &checkedVersion,
                          const runtime::Cancellation &cancellation) {
  using backends::xquery::quote;
  auto ask = [&](const char *open, const char *has, const char *read) {
    const std::string query = llvm::formatv(profileQuery, quote(server.address().database),
                                            quote(loadRecordPath), quote(checkedVersion), open, has, read);
    return server.ask(query, cancellation);
  };
  try {
    if (!server.isBaseX10())
      return ask("db:open", "db:is-raw", "db:retrieve");
  } catch (const ir::Error &error) {
    if (!llvm::StringRef(error.what()).contains("XPST0017"))
      throw;
  }
  std::string reply = ask("db:get", "db:exists", "db:get-binary");
  server.noteBaseX10();
  return reply;
}

/// eXist-db takes a collection that it does not have for an empty one.
Profile readExistProfile(Server &server, const runtime::Cancellation &cancellation) {
  const Address &address = server.address();
  const std::string count = server.ask(
      "string(count(collection(" + backends::xquery::quote(address.database) + ")))", cancellation);
  Profile profile{.exists = true};
  if (llvm::StringRef(count).getAsInteger(10, profile.documents))
    throw address.error("the server's description of the collection cannot be read");
  if (profile.documents == 0)
    throw address.error("the server has no document in " + address.database + " that " +
                        (address.user.empty() ? "a guest" : "this user") + " may read");
  return profile;
}

} // namespace

bool fromJSON(const llvm::json::Value &value, LoadRecord &record, llvm::json::Path path) {
  llvm::json::ObjectMapper object(value, path);
  llvm::Optional<std::map<std::string, std::vector<int64_t>>> predicates;
  const bool isRead =
      object && object.map("base", record.naming.base) &&
      object.map("idAttributes", record.naming.idAttributes) && object.map("digest", record.digest) &&
      object.map("nodes", record.nodes) && object.mapOptional("keepsFileUris", record.keepsFileUris) &&
      object.mapOptional("collection", record.spread.collection) &&
      object.mapOptional("shards", record.spread.shards) && object.map("predicates", predicates);
  if (predicates)
    record.predicates = std::move(*predicates);
  return isRead;
}

std::string toJson(const LoadRecord &record) {
  llvm::json::Object object{{"base", record.naming.base},
                            {"idAttributes", record.naming.idAttributes},
                            {"digest", record.digest},
                            {"nodes", static_cast<int64_t>(record.nodes)},
                            {"keepsFileUris", record.keepsFileUris},
                            {"collection", record.spread.collection},
                            {"shards", static_cast<int64_t>(record.spread.shards)}};
  if (record.predicates) {
    llvm::json::Object predicates;
    for (const auto &[iri, counts] : *record.predicates)
      predicates[iri] = counts;
    object["predicates"] = std::move(predicates);
  }
  return llvm::formatv("{0}", llvm::json::Value(std::move(object)));
}

backends::xquery::Target targetOf(const Server &server, const Profile &profile) {
  using backends::xquery::Variant;
  const Address &address = server.address();
  const bool isExist = address.protocol == Protocol::ExistRest;
  const NodeNaming naming = profile.record ? profile.record->naming : NodeNaming{address.shown + "/", {}};
  return {.dialect = isExist ? ir::XmlDialect::Standard : ir::XmlDialect::BaseX,
          .collection = address.database,
          .base = naming.base,
          .idAttributes = naming.idAttributes,
          .facts = profile.facts,
          .variant = isExist              ? Variant::Exist
                     : server.isBaseX10() ? Variant::BaseX10
                                          : Variant::Usual};
}

Profile readProfile(Server &server, const runtime::Cancellation &cancellation) {
  const Address &address = server.address();
  if (address.protocol == Protocol::ExistRest)
    return readExistProfile(server, cancellation);
  const CheckedPaths checked(address);
  llvm::Expected<llvm::json::Value> reply =
      llvm::json::parse(askForProfile(server, checked.version(), cancellation));
  if (!reply || !reply->getAsObject()) {
    llvm::consumeError(reply.takeError());
    throw address.error("the server's description of the database cannot be read");
  }
  const llvm::json::Object &object = *reply->getAsObject();
  auto flag = [&](llvm::StringRef name) { return object.getBoolean(name).getValueOr(false); };
  auto count = [&](llvm::StringRef name) {
    return static_cast<uint64_t>(object.getInteger(name).getValueOr(0));
  };

  Profile profile{.exists = object.get("documents") != nullptr,
                  .mayCreateDatabases = flag("mayCreate"),
                  .documents = count("documents"),
                  .binaries = count("binaries"),
                  .nodes = count("nodes"),
                  .version = object.getString("version").getValueOr("").str(),
                  .isOptimized = flag("optimized"),
                  .seemsChopped = flag("chopped")};
  profile.facts = {.hasPlainPaths = object.getBoolean("plain").getValueOr(checked.arePlain()),
                   .longestIndexedValue = count("longestIndexed"),
                   .hasAttributeIndex = flag("attributeIndex"),
                   .nodes = profile.nodes,
                   .documents = profile.documents};
  if (const auto path = object.getString("repeated"))
    profile.repeatedPath = path->str();
  else if (profile.isOptimized && profile.version != checked.version())
    checked.remember(profile);
  if (const auto text = object.getString("record")) {
    llvm::Expected<LoadRecord> record = llvm::json::parse<LoadRecord>(*text);
    if (!record)
      throw address.error(std::string(loadRecordPath) + " is damaged (" + llvm::toString(record.takeError()) +
                              "); delete it, or load into a new database",
                          ir::Fault::Data);
    profile.record = std::move(*record);
  }
  return profile;
}

} // namespace xrqc::stores::basex
