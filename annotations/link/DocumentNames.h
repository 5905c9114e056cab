#pragma once

#include "annotations/link/Selection.h"
#include "engine/XPath.h"

#include <llvm/ADT/StringRef.h>

#include <map>

namespace xrqc::annotations {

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
  explicit DocumentNames(const engine::XPathDocument &document) : names_(document.names()) {}

  /// The path with each name test replaced by one for the names that it may mean. If lenient, these are
  /// in any case, and those of attributes in any namespace.
  std::string respell(llvm::StringRef path, const Namespaces &namespaces, bool lenient) const;

private:
  using Name = engine::XPathDocument::Name;
  using Names = std::vector<Name>;

  Names matching(const NameTest &test, const Namespaces &namespaces, bool lenient) const;
  static std::string testFor(const Names &names, bool areAttributes);

  Names names_;
};

} // namespace xrqc::annotations
