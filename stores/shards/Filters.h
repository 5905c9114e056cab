#pragma once

#include "stores/shards/Directory.h"

namespace xrqc::stores::shards {

/// A shard's share of an XQueryFILTER.
struct FilterErrand {
  size_t shard = 0;
  runtime::FilterRequest request;
  /// Where each of its rows stands in the whole request.
  std::vector<size_t> places;
};

/// A scan goes to every shard, and a row to the shard of the documents that it names. A filter that would
/// need the documents of several shards at once is an ir::Error.
std::vector<FilterErrand> routeFilter(const runtime::FilterRequest &request, const Directory &directory,
                                      size_t shards);

runtime::FilterReply mergeReplies(const runtime::FilterRequest &request,
                                  const std::vector<FilterErrand> &errands,
                                  std::vector<runtime::FilterReply> replies);

} // namespace xrqc::stores::shards
