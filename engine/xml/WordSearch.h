#pragma once

#include "engine/xml/Forest.h"
#include "ir/Words.h"
#include "runtime/Cancellation.h"

/// The index for `contains text`.
///
/// In `<w>Ro<hi>ma</hi></w>`, the word of `w` is "roma", and that of `hi` is "ma". So the words of a node are
/// neither those of its text nodes nor those of the whole document. But a string value starts and ends where
/// text nodes do. Each of its words is therefore either a word of one text node, or starts with a *joint*:
/// the last word of one text node and the first of the next, with nothing between them. The index holds both,
/// and a search looks up its word as a word, and each of the word's prefixes as a joint.
namespace xrqc::engine {

WordIndex indexWords(const Forest &forest, const runtime::Cancellation &cancellation);

/// In document order, all nodes of any kind whose string value has the phrase, among others that must still
/// be tested: the texts and attributes with its rarest word, or with a part of it, and the ancestors of those
/// texts. It says nothing of a value that leaves descendants out.
///
/// Absent where the caller must scan: the forest has no index that fits this program's Unicode tables, or the
/// search would read more than about `mostBytes` of text. Finding that out takes a few look-ups.
std::optional<std::vector<NodeId>> candidatesForPhrase(const Forest &forest, const ir::Phrase &phrase,
                                                       uint64_t mostBytes,
                                                       const runtime::Cancellation &cancellation);

} // namespace xrqc::engine
