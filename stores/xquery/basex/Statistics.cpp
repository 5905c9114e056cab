#include "stores/xquery/basex/Statistics.h"

#include "backends/xquery/Ast.h"
#include "backends/xquery/Rows.h"
#include "stores/support/Json.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FormatVariadic.h>

namespace xrqc::stores::xquery::basex {
namespace {

constexpr const char *textOutput =
    "declare option output:method 'text'; declare option output:item-separator '';\n";

/// A row for each entry of BaseX's path index, in pre-order. It lists a path's values if they are few. Its
/// root is "document" from BaseX 11 on.
constexpr const char *pathsQuery = R"xq(
for $entry in index:facets({0})/descendant-or-self::*[name() = ("document-node", "document", "element", "attribute", "text")]
let $values := if ($entry/element) then () else ($entry/entry, $entry/text/entry)
return string-join(
  (count($entry/ancestor::*), name($entry), replace($entry/@name, "^.*:", ""), $entry/@count, count($values)),
  "&#9;"
) || "&#10;")xq";

constexpr int calibrationRows = 1000;
constexpr const char *shipmentQuery = "(1 to 2 * {0}) ! ('value ' || . || '&#10;')";
/// Joins two inputs of that size, of which a tenth match.
constexpr const char *joinQuery = R"xq(
let $index := map:merge(for $n in 1 to {0} group by $key := 'value ' || 10 * $n return map:entry($key, $n))
return (1 to {0}) ! $index('value ' || .) ! (. || '&#10;'))xq";

/// What is measured, and kept in the cache.
struct Measurements {
  std::string version;
  double request = 0, row = 0;
  bool joinsFaster = false;
  /// The output of `pathsQuery`.
  std::string paths;
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Measurements, version, request, row, joinsFaster, paths)

/// The quicker of two runs, since the first may find the server cold.
double millisecondsOf(llvm::function_ref<void()> work) {
  std::chrono::duration<double, std::milli> best = std::chrono::hours(1);
  for (int run = 0; run < 2; ++run) {
    const auto start = std::chrono::steady_clock::now();
    work();
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  return best.count();
}

Measurements measure(BaseXServer &server, const Profile &profile, const runtime::Cancellation &cancellation) {
  auto ask = [&](const std::string &query) { return server.ask(textOutput + query, cancellation); };
  const double request = millisecondsOf([&] { ask("1"); });
  const double joinThere = millisecondsOf([&] { ask(llvm::formatv(joinQuery, calibrationRows)); });
  const double joinHere = millisecondsOf([&] {
    llvm::StringSet<> hashed;
    backends::xquery::RowReader().read(ask(llvm::formatv(shipmentQuery, calibrationRows)),
                                       [&](llvm::ArrayRef<std::string_view> row) {
                                         hashed.insert(row[0]);
                                         return true;
                                       });
  });
  return {.version = profile.version,
          .request = request,
          .row = std::max(joinHere - request, 0.0) / (2 * calibrationRows),
          .joinsFaster = joinThere < joinHere,
          .paths = ask(llvm::formatv(pathsQuery, backends::xquery::quote(server.address().database)))};
}

/// Paths that differ only in their prefixes become one. Empty if the rows make no tree.
ir::PathSummary summarize(std::string_view rows) {
  ir::PathSummary summary;
  std::vector<uint32_t> open;
  std::map<std::tuple<uint32_t, ir::NodeKind, std::string>, uint32_t> known;
  const bool isTree = backends::xquery::RowReader().read(rows, [&](llvm::ArrayRef<std::string_view> row) {
    size_t depth = 0;
    uint64_t count = 0, values = 0;
    if (row.size() != 5 || !llvm::to_integer(row[0], depth) || !llvm::to_integer(row[3], count) ||
        !llvm::to_integer(row[4], values) || depth > open.size() || (depth == 0) != summary.entries.empty())
      return false;
    open.resize(depth);
    const ir::NodeKind kind = depth == 0            ? ir::NodeKind::Document
                              : row[1] == "element" ? ir::NodeKind::Element
                              : row[1] == "text"    ? ir::NodeKind::Text
                                                    : ir::NodeKind::Attribute;
    const uint32_t parent = open.empty() ? 0 : open.back();
    const auto [place, isNew] =
        known.try_emplace({parent, kind, std::string(row[2])}, summary.entries.size());
    if (isNew)
      summary.entries.push_back({parent, kind, std::string(row[2])});
    summary.entries[place->second].count += count;
    summary.entries[place->second].distinctValues += values;
    open.push_back(place->second);
    return true;
  });
  return isTree ? summary : ir::PathSummary();
}

} // namespace

ir::XmlCatalog gatherStatistics(BaseXServer &server, const Profile &profile,
                                const runtime::Cancellation &cancellation) {
  const StatisticsCache cache(server.address().shown);
  std::optional<Measurements> measured =
      memberOf<Measurements>(jsonObjectOf(cache.read().value_or("")), "measured");
  if (!measured || measured->version != profile.version) {
    measured = measure(server, profile, cancellation);
    cache.write(jsonTextOf({{"measured", *measured}}));
  }
  // A generated query takes longer to compile, and a real row longer to make, than those measured.
  constexpr double compilation = 3, rowMaking = 0.001;
  return {.joinsValuesFaster = measured->joinsFaster,
          .costs = {.request = measured->request + compilation,
                    .row = measured->row + rowMaking,
                    .key = 0.025,
                    .visit = 0.00005},
          .uriCost = 0.006,
          .paths = summarize(measured->paths)};
}

} // namespace xrqc::stores::xquery::basex
