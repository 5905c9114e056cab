#include "stores/xquery/basex/WhiteSpace.h"

#include "backends/xquery/Ast.h"
#include "stores/support/Json.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/Support/FormatVariadic.h>

namespace xrqc::stores::xquery::basex {
namespace {

/// {0} gives the texts to look at. The first with white space at an end settles it, as in most databases that
/// have lost none. Otherwise: does a text stand beside an element, or do the words of two elements touch?
constexpr const char *tracesQuery = R"xq(
if (head({0}[matches(., "^\s|\s$")][not(ancestor::*/@xml:space = "preserve")])) then "kept"
else if (head({0}[following-sibling::*[1] or preceding-sibling::*[1]])) then "mixed"
else if (head({0}[matches(., "[\p{{L}\p{{P}]$")][matches(../following-sibling::*[1]/text()[1], "^\p{{L}")])) then "touching"
else "none")xq";

/// Reads the start of the files that the database {0} names as its source, if they are still in the server.
/// Only the finding leaves the server: whether white space stands beside a tag in any.
constexpr const char *sourceQuery = R"xq(
let $source := db:property({0}, "inputpath")
let $paths := db:list({0})
let $findings :=
  for $path in subsequence($paths, 1, 200)
  let $file := if (count($paths) = 1 and file:is-file($source)) then $source else $source || "/" || $path
  return
    if (not($source and file:is-absolute($source) and file:is-file($file))) then "unknown"
    else
      let $size := min((file:size($file), 200000))
      let $start := convert:binary-to-string(file:read-binary($file, 0, $size), "ISO-8859-1")
      let $tags := replace($start, "<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>\s*", "", "s")
      return
        if (matches(replace($tags, "^[^<]+|\s+$", ""), "<[^<>]*>\s|\s<")) then "lost"
        else if ($size < file:size($file) or not(contains($tags, "</") or contains($tags, "/>"))) then "unknown"
        else "kept"
return
  if ($findings = "lost") then "lost"
  else if ($findings = "unknown" or count($findings) < count($paths)) then "unknown"
  else "kept")xq";

/// Whether the database {0} was created from more bytes than its documents {1} have, or from as many.
constexpr const char *sizeQuery = R"xq(
let $then := db:property({0}, "inputsize")
let $now := sum({1} ! bin:length(convert:string-to-base64(serialize(., map {{ "indent": false() }))))
return if ($then = $now) then "kept" else if ($then > $now) then "lost" else "unknown")xq";

/// Above these numbers of nodes, texts are sampled at even distances, and sizes are not compared.
constexpr uint64_t mostScannedNodes = 4'000'000, mostSerializedNodes = 500'000;

bool judgeWhiteSpace(BaseXServer &server, const Profile &profile, const runtime::Cancellation &cancellation) {
  auto ask = [&](const std::string &query) -> std::string {
    try {
      return server.ask(query, cancellation);
    } catch (const ir::Error &) {
      // The user may read no files, or the server's time limit has struck. Neither changes an answer.
      cancellation.check();
      return "unknown";
    }
  };
  const std::string name = backends::xquery::quote(server.address().database);
  const std::string open = server.isBaseX10() ? "db:get" : "db:open", documents = open + "(" + name + ")";
  std::string texts = documents + "/descendant::text()";
  if (profile.nodes > mostScannedNodes) {
    // An odd stride falls in step with fewer records.
    const uint64_t stride = profile.nodes / mostScannedNodes * 11 | 1;
    texts = llvm::formatv("((0 to {0}) ! {1}-pre({2}, . * {3})[self::text()])", (profile.nodes - 1) / stride,
                          open, name, stride);
  }
  const std::string trace = ask(llvm::formatv(tracesQuery, texts));
  if (trace == "kept")
    return false;
  const std::string source = profile.mayCreateDatabases ? ask(llvm::formatv(sourceQuery, name)) : "unknown";
  if (source != "unknown")
    return source == "lost";
  if (trace != "mixed" && trace != "touching")
    return false;
  const std::string size =
      profile.nodes <= mostSerializedNodes ? ask(llvm::formatv(sizeQuery, name, documents)) : "unknown";
  if (size != "unknown")
    return size == "lost";
  // Only BaseX 9 drops white space by default.
  return trace == "mixed" || !server.isBaseX10();
}

} // namespace

bool seemsToLackWhiteSpace(BaseXServer &server, const Profile &profile,
                           const runtime::Cancellation &cancellation) {
  if (profile.record)
    return false;
  // A large database that is being edited is not searched after each edit. Its entry lasts a day.
  const bool isEdited = !profile.isOptimized && profile.nodes > mostSerializedNodes;
  const std::string version = isEdited ? "edited" : profile.version + profile.inputDate;
  const StatisticsCache cache(server.address().shown + " white space");
  if (const auto known = memberOf<bool>(jsonObjectOf(cache.read().value_or("")), version.c_str()))
    return *known;
  const bool lacks = judgeWhiteSpace(server, profile, cancellation);
  cache.write(jsonTextOf({{version, lacks}}));
  return lacks;
}

} // namespace xrqc::stores::xquery::basex
