#include "stores/xquery/basex/Profile.h"

#include "backends/xquery/Ast.h"
#include "stores/support/Json.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/Support/FormatVariadic.h>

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

/// {0} is the database, and {1} opens it.
constexpr const char *inspectionQuery = R"xq(declare option output:method "text";
let $paths := {1}({0}) ! substring-after(document-uri(), {0} || "/")
let $plain := not(matches(string-join($paths ! (. || "/")), "[\t\n\r ""#%<>?\[\\\]^`{{|}&#x7F;]|\.gz/"))
let $names := if ($plain) then $paths else $paths ! (if (ends-with(., ".gz")) then substring(., 1, string-length() - 3) else .)
return json:serialize(map {{
  "plain": $plain,
  "repeated":
    if (count(distinct-values($names)) = count($names)) then ()
    else head(for $name in $names let $one := 1 group by $name where count($one) > 1 return $name)
}))xq";

ir::Error unreadableDescription(const BaseXServer &server) {
  return server.address().error("the server's description of the database cannot be read");
}

nlohmann::json askForObject(BaseXServer &server, const std::string &query,
                            const runtime::Cancellation &cancellation) {
  nlohmann::json reply = jsonObjectOf(server.ask(query, cancellation));
  if (reply.empty())
    throw unreadableDescription(server);
  return reply;
}

/// An unknown function is the sign of BaseX 10, which spares each run a question for the version.
nlohmann::json askForState(BaseXServer &server, const runtime::Cancellation &cancellation) {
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
  nlohmann::json reply = ask("db:exists", "db:get-binary");
  server.noteBaseX10();
  return reply;
}

/// Takes what `db:info` says.
void readInfo(const BaseXServer &server, const nlohmann::json &info, Profile &profile) {
  auto text = [&](const char *name) { return memberOf<std::string>(info, name).value_or(""); };
  auto count = [&](const char *name) {
    uint64_t number = 0;
    if (!text(name).empty() && llvm::StringRef(text(name)).getAsInteger(10, number))
      throw unreadableDescription(server);
    return number;
  };
  profile.documents = count("documents");
  profile.inputDate = text("inputdate");
  profile.nodes = count("nodes");
  for (const char *name : {"timestamp", "documents", "nodes", "size", "uptodate"})
    profile.version += text(name) + " ";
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
  nlohmann::json found = jsonObjectOf(cache.read().value_or(""));
  if (!profile.isOptimized || memberOf<std::string>(found, "version") != profile.version) {
    found = askForObject(server,
                         llvm::formatv(inspectionQuery, backends::xquery::quote(server.address().database),
                                       server.isBaseX10() ? "db:get" : "db:open"),
                         cancellation);
    found["version"] = profile.version;
    if (profile.isOptimized)
      cache.write(jsonTextOf(found));
  }
  profile.facts.hasPlainPaths = memberOf<bool>(found, "plain").value_or(false);
  profile.repeatedPath = memberOf<std::string>(found, "repeated");
}

} // namespace

backends::xquery::Target targetOf(const BaseXServer &server, const Profile &profile) {
  const Address &address = server.address();
  const engine::NodeNaming naming =
      profile.record ? profile.record->naming : engine::NodeNaming{address.shown + "/", {}};
  return {.dialect = server.isBaseX10() ? ir::XmlDialect::BaseX10 : ir::XmlDialect::BaseX9,
          .collection = address.database,
          .base = naming.base,
          .idAttributes = naming.idAttributes,
          .facts = profile.facts,
          .dropsExtension = naming.dropsExtension,
          .keepsFileUris = profile.record && profile.record->keepsFileUris};
}

Profile readProfile(BaseXServer &server, const runtime::Cancellation &cancellation) {
  const Address &address = server.address();
  const nlohmann::json state = askForState(server, cancellation);
  Profile profile{.exists = state.contains("info") && state["info"].is_object(),
                  .mayCreateDatabases = memberOf<bool>(state, "mayCreate").value_or(false)};
  if (!profile.exists)
    return profile;
  readInfo(server, state["info"], profile);
  inspect(server, profile, cancellation);
  if (const auto text = memberOf<std::string>(state, "record")) {
    profile.record = parseLoadRecord(*text);
    if (!profile.record)
      throw address.error(std::string(loadRecordPath) + " is damaged; delete it, or load into a new database",
                          ir::Fault::Data);
  }
  return profile;
}

} // namespace xrqc::stores::xquery::basex
