#include "stores/basex/Profile.h"

#include "backends/xquery/Ast.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

namespace xrqc::stores::basex {
namespace {

/// {0} is the database, {1} the path of its record, and {2} the version whose paths are known to be good.
/// A database does not say whether it was built with CHOP, but texts that stand beside elements and never
/// have white space at their ends give it away.
constexpr const char *profileQuery = R"xq(declare option output:method "json";
map:merge((
  map:entry("mayCreate", try {{ user:list-details(user:current())/@permission = ("create", "admin") }
                         catch * {{ false() }),
  if (not(db:exists({0}))) then () else
  let $info := db:info({0})
  let $optimized := $info/*/uptodate = "true"
  let $version := string-join($info/*/(timestamp, documents, nodes, size, uptodate), " ")
  let $paths := if ($optimized and $version = {2}) then () else db:open({0}) ! substring-after(document-uri(), {0} || "/")
  let $plain := not(matches(string-join($paths ! (. || "/")), "[\t\n\r ""#%<>?\[\\\]^`{{|}&#x7F;]|\.gz/"))
  let $names := if ($plain) then $paths else $paths ! replace(., "\.gz$", "")
  let $chopped :=
    if (subsequence(db:open({0})/descendant::text(), 1, 500)[matches(., "^\s|\s$")]) then false()
    else exists(subsequence(db:open({0})/descendant::text(), 1, 500)[../*])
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
    "record": if (db:is-raw({0}, {1})) then convert:binary-to-string(db:retrieve({0}, {1})) else ()
  }
)))xq";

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
  const CheckedPaths checked(address);
  const std::string query =
      llvm::formatv(profileQuery, quote(address.database), quote(loadRecordPath), quote(checked.version()));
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
