#include "stores/xquery/basex/Profile.h"

#include "backends/xquery/Ast.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

namespace xrqc::stores::xquery::basex {
namespace {

/// Every run waits for this query, most of whose time goes to compiling it, so it is kept short. {0} is the
/// database and {1} the path of its record; {2} and {3} test for a binary resource, and read one.
constexpr const char *stateQuery = R"xq(declare option output:method "text";
json:serialize(map {{
  "mayCreate": try {{ user:list-details(user:current())/@permission = ("create", "admin") } catch * {{ false() },
  "info": if (db:exists({0})) then map:merge(db:info({0})/*/* ! map:entry(name(), string())) else (),
  "record": if (not(db:exists({0}))) then () else if ({2}({0}, {1})) then convert:binary-to-string({3}({0}, {1})) else ()
}))xq";

/// {0} is the database, and {1} opens it. A database does not say whether it was built with CHOP, but texts
/// that stand beside elements and never have white space at their ends give it away.
constexpr const char *inspectionQuery = R"xq(declare option output:method "text";
let $paths := {1}({0}) ! substring-after(document-uri(), {0} || "/")
let $plain := not(matches(string-join($paths ! (. || "/")), "[\t\n\r ""#%<>?\[\\\]^`{{|}&#x7F;]|\.gz/"))
let $names := if ($plain) then $paths else $paths ! (if (ends-with(., ".gz")) then substring(., 1, string-length() - 3) else .)
return json:serialize(map {{
  "plain": $plain,
  "repeated":
    if (count(distinct-values($names)) = count($names)) then ()
    else head(for $name in $names let $one := 1 group by $name where count($one) > 1 return $name),
  "chopped":
    if (subsequence({1}({0})/descendant::text(), 1, 500)[matches(., "^\s|\s$")]) then false()
    else exists(subsequence({1}({0})/descendant::text(), 1, 500)[../*])
}))xq";

std::optional<llvm::json::Object> parseObject(llvm::StringRef text) {
  auto value = llvm::expectedToOptional(llvm::json::parse(text));
  return value && value->getAsObject() ? std::optional(std::move(*value->getAsObject())) : std::nullopt;
}

ir::Error unreadableDescription(const BaseXServer &server) {
  return server.address().error("the server's description of the database cannot be read");
}

llvm::json::Object askForObject(BaseXServer &server, const std::string &query,
                                const runtime::Cancellation &cancellation) {
  std::optional<llvm::json::Object> reply = parseObject(server.ask(query, cancellation));
  if (!reply)
    throw unreadableDescription(server);
  return std::move(*reply);
}

/// An unknown function is the sign of BaseX 10, which spares each run a question for the version.
llvm::json::Object askForState(BaseXServer &server, const runtime::Cancellation &cancellation) {
  using backends::xquery::quote;
  auto ask = [&](const char *has, const char *read) {
    return askForObject(
        server, llvm::formatv(stateQuery, quote(server.address().database), quote(loadRecordPath), has, read),
        cancellation);
  };
  try {
    if (!server.isBaseX10())
      return ask("db:is-raw", "db:retrieve");
  } catch (const ir::Error &error) {
    if (!llvm::StringRef(error.what()).contains("XPST0017"))
      throw;
  }
  llvm::json::Object reply = ask("db:exists", "db:get-binary");
  server.noteBaseX10();
  return reply;
}

/// Takes what `db:info` says.
void readInfo(const BaseXServer &server, const llvm::json::Object &info, Profile &profile) {
  auto text = [&](llvm::StringRef name) { return info.getString(name).getValueOr(""); };
  auto count = [&](llvm::StringRef name) {
    uint64_t number = 0;
    if (!text(name).empty() && text(name).getAsInteger(10, number))
      throw unreadableDescription(server);
    return number;
  };
  profile.documents = count("documents");
  profile.binaries = count("binaries");
  profile.nodes = count("nodes");
  for (const char *name : {"timestamp", "documents", "nodes", "size", "uptodate"})
    profile.version += text(name).str() + " ";
  profile.isOptimized = text("uptodate") == "true";
  profile.facts = {.longestIndexedValue = count("maxlen"),
                   .hasAttributeIndex = text("attrindex") == "true" && text("attrinclude").empty(),
                   .nodes = profile.nodes,
                   .documents = profile.documents};
}

/// Reading every document's path costs more than most queries. The outcome holds until the database changes:
/// any update ends its being optimized, and optimizing renews its time.
void inspect(BaseXServer &server, Profile &profile, const runtime::Cancellation &cancellation) {
  const StatisticsCache cache(server.address().shown + " inspection");
  std::optional<llvm::json::Object> found = parseObject(cache.read().value_or(""));
  if (!profile.isOptimized || !found || found->getString("version").getValueOr("") != profile.version) {
    found = askForObject(server,
                         llvm::formatv(inspectionQuery, backends::xquery::quote(server.address().database),
                                       server.isBaseX10() ? "db:get" : "db:open"),
                         cancellation);
    (*found)["version"] = profile.version;
    if (profile.isOptimized)
      cache.write(llvm::formatv("{0}", llvm::json::Value(llvm::json::Object(*found))));
  }
  profile.facts.hasPlainPaths = found->getBoolean("plain").getValueOr(false);
  profile.seemsChopped = found->getBoolean("chopped").getValueOr(false);
  if (const auto path = found->getString("repeated"))
    profile.repeatedPath = path->str();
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

backends::xquery::Target targetOf(const BaseXServer &server, const Profile &profile) {
  const Address &address = server.address();
  const engine::NodeNaming naming =
      profile.record ? profile.record->naming : engine::NodeNaming{address.shown + "/", {}};
  return {.dialect = server.isBaseX10() ? ir::XmlDialect::BaseX10 : ir::XmlDialect::BaseX9,
          .collection = address.database,
          .base = naming.base,
          .idAttributes = naming.idAttributes,
          .facts = profile.facts};
}

Profile readProfile(BaseXServer &server, const runtime::Cancellation &cancellation) {
  const Address &address = server.address();
  const llvm::json::Object state = askForState(server, cancellation);
  const llvm::json::Object *info = state.getObject("info");
  Profile profile{.exists = info != nullptr,
                  .mayCreateDatabases = state.getBoolean("mayCreate").getValueOr(false)};
  if (!info)
    return profile;
  readInfo(server, *info, profile);
  inspect(server, profile, cancellation);
  if (const auto text = state.getString("record")) {
    llvm::Expected<LoadRecord> record = llvm::json::parse<LoadRecord>(*text);
    if (!record)
      throw address.error(std::string(loadRecordPath) + " is damaged (" + llvm::toString(record.takeError()) +
                              "); delete it, or load into a new database",
                          ir::Fault::Data);
    profile.record = std::move(*record);
  }
  return profile;
}

} // namespace xrqc::stores::xquery::basex
