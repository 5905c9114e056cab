#pragma once

#include "engine/Node.h"
#include "engine/storage/Column.h"

namespace xrqc::engine {

/// The index of a run of blocks, which is built and searched on its own.
struct WordSegment {
  /// In WordIndex::entries, which has one more item for the segment's end.
  uint64_t firstEntry;
  /// In WordIndex::postings. The starts of the segment's entries count from here.
  uint64_t firstPosting;
  uint32_t firstBlock, entries;
  /// Of the library whose Unicode tables split and folded the words.
  uint32_t unicodeVersion;
  uint32_t unused;
};

/// The postings of a hash end where the next entry's start.
struct WordEntry {
  uint32_t hash, start;
};

/// Leads from the hash of a word to the *blocks* that may hold it: runs of nodes with about 2 KB of text and
/// attribute values. Empty if the words were not indexed. WordSearch.h builds and searches it.
struct WordIndex {
  /// With one more item for the end.
  Column<NodeId> blockStarts;
  Column<WordSegment> segments;
  /// Those of a segment are sorted by hash.
  Column<WordEntry> entries;
  /// Blocks, counted from their segment's first.
  Column<uint16_t> postings;
};

} // namespace xrqc::engine
