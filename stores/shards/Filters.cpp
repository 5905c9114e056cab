#include "stores/shards/Filters.h"

#include "ir/Error.h"
#include "ir/Iri.h"

namespace xrqc::stores::shards {
namespace {

/// Any shard will do for a row that names no document.
size_t shardOfRow(const std::vector<std::string> &row, const std::string &base, const Directory &directory) {
  std::optional<size_t> ofDocument, ofNode;
  std::string document;
  for (const std::string &argument : row) {
    const std::string uri = ir::resolveIri(base, argument);
    const std::optional<size_t> shard = directory.shardOf(uri);
    if (!shard)
      continue;
    if (uri.find('#') != std::string::npos) {
      ofNode = shard;
      continue;
    }
    if (ofDocument && ofDocument != shard)
      throw ir::Error(ir::Fault::Usage,
                      "an XQueryFILTER is given <" + document.append("> and <").append(uri) +
                          ">, which lie on different shards; compare them by tree patterns");
    ofDocument = shard;
    document = uri;
  }
  return ofDocument.value_or(ofNode.value_or(0));
}

} // namespace

std::vector<FilterErrand> routeFilter(const runtime::FilterRequest &request, const Directory &directory,
                                      size_t shards) {
  if (!request.xquery.opensOnlyArguments)
    throw ir::Error(ir::Fault::Usage, "on shards, an XQueryFILTER can open documents only as doc(?variable), "
                                      "since no shard sees the others");
  std::vector<FilterErrand> all, asked;
  all.reserve(shards);
  for (size_t shard = 0; shard < shards; ++shard)
    all.push_back({shard, {request.plan, request.xquery, {}, (request.sample + shards - 1) / shards}});
  for (size_t place = 0; place < request.arguments.size(); ++place) {
    FilterErrand &errand = all[shardOfRow(request.arguments[place], request.plan.base, directory)];
    errand.request.arguments.push_back(request.arguments[place]);
    errand.places.push_back(place);
  }
  for (FilterErrand &errand : all)
    if (request.scansDocuments() || !errand.places.empty())
      asked.push_back(std::move(errand));
  return asked;
}

runtime::FilterReply mergeReplies(const runtime::FilterRequest &request,
                                  const std::vector<FilterErrand> &errands,
                                  std::vector<runtime::FilterReply> replies) {
  runtime::FilterReply merged{std::vector<runtime::Verdict>(request.arguments.size())};
  for (size_t index = 0; index < errands.size(); ++index) {
    std::vector<runtime::Verdict> &verdicts = replies[index].verdicts;
    merged.documents += replies[index].documents;
    if (request.scansDocuments())
      llvm::move(verdicts, std::back_inserter(merged.verdicts));
    for (size_t row = 0; row < errands[index].places.size(); ++row)
      merged.verdicts[errands[index].places[row]] = std::move(verdicts.at(row));
  }
  return merged;
}

} // namespace xrqc::stores::shards
