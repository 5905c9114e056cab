#include "engine/xml/PathTable.h"

namespace xrqc::engine {

PathTable::PathTable() {
  names.intern("");
  records.push({.parent = 0, .kind = StoredKind::Document});
}

uint32_t PathTable::extend(uint32_t parent, StoredKind kind, const XmlName &name) {
  uint32_t hash = (parent * 8 + static_cast<uint32_t>(kind)) * 0x9E3779B1U;
  hash ^= hash >> 15;
  for (const std::string_view part : {name.localName, name.prefix, name.namespaceUri})
    if (!part.empty())
      hash = hash * 31 + hashText(part);
  const std::optional<uint32_t> known = slots_.find(hash, [&](uint32_t number) {
    const PathRecord &path = records[number];
    return path.parent == parent && path.kind == kind && names[path.localName] == name.localName &&
           names[path.prefix] == name.prefix && names[path.namespaceUri] == name.namespaceUri;
  });
  if (known)
    return *known;
  slots_.insert(hash, records.size());
  records.push({.parent = parent,
                .kind = kind,
                .localName = names.intern(name.localName),
                .namespaceUri = names.intern(name.namespaceUri),
                .prefix = names.intern(name.prefix)});
  return records.size() - 1;
}

} // namespace xrqc::engine
