#pragma once

#include "engine/DocumentCopies.h"

#include <map>

namespace xrqc::annotations {

/// An ID for an element, and what messages call that element.
struct NewId {
  std::string id, element;
};

/// The file's bytes with `xml:id` added to some start tags, and no other change. The keys count the elements
/// in document order. Where that cannot be done, it is an ir::Error.
std::string insertIds(const engine::SourceFile &file, const std::string &bytes,
                      const std::map<size_t, NewId> &ids, size_t elementCount,
                      const engine::LoadOptions &options);

} // namespace xrqc::annotations
