#pragma once

#include "driver/link/Selection.h"

#include <map>

namespace xrqc::linking {

/// The URIs that a pointer declares for its prefixes.
using Namespaces = std::map<std::string, std::string>;

struct NameTest {
  bool isAttribute;
  /// The name may be "*".
  llvm::StringRef prefix, name;
};

/// The names that one document has, and how XPath must spell them.
class DocumentNames {
public:
  DocumentNames(const Forest &forest, NodeId document);

  /// The path with each name test replaced by one for the names that it may mean. If lenient, these are
  /// in any case, and those of attributes in any namespace.
  std::string respell(llvm::StringRef path, const Namespaces &namespaces, bool lenient) const;

private:
  using PathRecords = std::vector<engine::PathRecord>;

  PathRecords matching(const NameTest &test, const Namespaces &namespaces, bool lenient) const;
  std::string testFor(const PathRecords &names, bool areAttributes) const;

  const Forest &forest_;
  PathRecords names_;
};

} // namespace xrqc::linking
