#include "stores/basex/Profile.h"

#include "backends/xquery/Ast.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

namespace xrqc::stores::basex {
namespace {

/// {0} is the database, and {1} the path of its record. A database does not say whether it was built with
/// CHOP, but texts that stand beside elements and never have white space at their ends give it away.
constexpr const char *profileQuery = R"xq(declare option output:method "json";
map:merge((
  map:entry("mayCreate", try {{ user:list-details(user:current())/@permission = ("create", "admin") }
                         catch * {{ false() }),
  if (not(db:exists({0}))) then () else
  let $info := db:info({0})
  let $paths := db:open({0}) ! db:path(.)
  let $plain := not(matches(string-join($paths ! (. || "/")), "[\t\n\r ""#%<>?\[\\\]^`{{|}&#x7F;]|\.gz/"))
  let $names := if ($plain) then $paths else $paths ! replace(., "\.gz$", "")
  let $sample := function() {{ subsequence(db:open({0})/descendant::text(), 1, 500) }
  return map {{
    "documents": count($paths),
    "binaries": xs:integer($info/*/binaries),
    "nodes": xs:integer($info/*/nodes),
    "timestamp": string($info/*/timestamp),
    "optimized": $info/*/uptodate = "true",
    "attributeIndex": $info/indexes/attrindex = "true" and $info/indexes/attrinclude = "",
    "longestIndexed": xs:integer($info/indexes/maxlen),
    "plain": $plain,
    "repeated":
      if (count(distinct-values($names)) = count($names)) then ()
      else head(for $name in $names let $one := 1 group by $name where count($one) > 1 return $name),
    "chopped": empty($sample()[matches(., "^\s|\s$")]) and exists($sample()[../*]),
    "record": if (db:is-raw({0}, {1})) then convert:binary-to-string(db:retrieve({0}, {1})) else ()
  }
)))xq";

} // namespace

bool fromJSON(const llvm::json::Value &value, LoadRecord &record, llvm::json::Path path) {
  llvm::json::ObjectMapper object(value, path);
  return object && object.map("base", record.naming.base) &&
         object.map("idAttributes", record.naming.idAttributes) && object.map("digest", record.digest) &&
         object.map("nodes", record.nodes);
}

std::string toJson(const LoadRecord &record) {
  return llvm::formatv("{0}",
                       llvm::json::Value(llvm::json::Object{{"base", record.naming.base},
                                                            {"idAttributes", record.naming.idAttributes},
                                                            {"digest", record.digest},
                                                            {"nodes", static_cast<int64_t>(record.nodes)}}));
}

Profile readProfile(Server &server, const runtime::Cancellation &cancellation) {
  using backends::xquery::quote;
  const Address &address = server.address();
  const std::string query = llvm::formatv(profileQuery, quote(address.database), quote(loadRecordPath));
  llvm::Expected<llvm::json::Value> reply = llvm::json::parse(server.ask(query, cancellation));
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
                  .timestamp = object.getString("timestamp").getValueOr("").str(),
                  .isOptimized = flag("optimized"),
                  .seemsChopped = flag("chopped")};
  profile.facts = {.hasPlainPaths = flag("plain"),
                   .longestIndexedValue = count("longestIndexed"),
                   .hasAttributeIndex = flag("attributeIndex"),
                   .nodesPerDocument = profile.nodes / std::max<uint64_t>(profile.documents, 1)};
  if (const auto path = object.getString("repeated"))
    profile.repeatedPath = path->str();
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
