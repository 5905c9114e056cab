#pragma once

#include "stores/sparql/Requester.h"

namespace xrqc::stores::sparql {

/// The most keys in one VALUES block. Virtuoso takes 4,094, and is slower per key past this.
inline constexpr uint32_t keysPerRequest = 1000;
/// About as many as fit the 8 kB that servers allow a GET.
inline constexpr uint32_t keysPerShortRequest = 100;

std::vector<runtime::Value> distinctValues(const runtime::Table &keys, ir::VarId variable);

/// Blocks that between them match every row that joins with a key, and no row twice. Absent if it is better,
/// or the only safe way, to fetch all rows.
std::optional<std::vector<backends::sparql::KeyBlock>> planKeyBlocks(const ir::FetchRdf &fetch,
                                                                     const runtime::FetchContext &context,
                                                                     const backends::sparql::Target &target,
                                                                     Requester &requester);

/// Cuts the blocks into one for each request. The spellings of one string stay together.
std::vector<backends::sparql::KeyBlock> cutIntoBatches(std::vector<backends::sparql::KeyBlock> blocks,
                                                       uint32_t batchSize, bool startSmall);

} // namespace xrqc::stores::sparql
