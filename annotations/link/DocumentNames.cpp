#include "driver/link/DocumentNames.h"

#include "engine/xml/XPath.h"
#include "frontend/Diagnostics.h"
#include "ir/Views.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::linking {
namespace {

using engine::PathRecord;
using engine::XPathDocument;

bool startsXPathName(char c) {
  return llvm::isAlpha(c) || c == '_' || !llvm::isASCII(c);
}

llvm::StringRef takeXPathName(llvm::StringRef &rest) {
  const llvm::StringRef name =
      rest.take_while([](char c) { return startsXPathName(c) || llvm::isDigit(c) || c == '-' || c == '.'; });
  rest = rest.drop_front(name.size());
  return name;
}

/// Replaces each name test, which it tells from other names by the rules of XPath 1.0, section 3.7.
std::string replaceNameTests(llvm::StringRef rest,
                             llvm::function_ref<std::string(const NameTest &)> replace) {
  std::string out;
  bool followsOperand = false, isAttribute = false;
  while (!rest.empty()) {
    const char c = rest.front();
    if (!startsXPathName(c)) {
      const bool isString = c == '"' || c == '\'';
      const llvm::StringRef token =
          rest.take_front(isString ? std::min(rest.find(c, 1), rest.size()) + 1 : 1);
      out += token;
      rest = rest.drop_front(token.size());
      if (c != ':' && !llvm::isSpace(c)) {
        isAttribute = c == '@';
        followsOperand =
            c == '*' ? !followsOperand : isString || c == ')' || c == ']' || c == '.' || llvm::isDigit(c);
      }
      continue;
    }
    NameTest test{isAttribute, {}, takeXPathName(rest)};
    if (followsOperand || ir::startsWith(rest.ltrim(), "(") || ir::startsWith(rest.ltrim(), "::")) {
      out += test.name;
      isAttribute = test.name == "attribute";
      followsOperand = false;
      continue;
    }
    if (rest.consume_front(":")) {
      test.prefix = test.name;
      test.name = rest.consume_front("*") ? "*" : takeXPathName(rest);
    }
    out += replace(test);
    followsOperand = true;
  }
  return out;
}

} // namespace

DocumentNames::DocumentNames(const Forest &forest, NodeId document) : forest_(forest) {
  llvm::DenseSet<uint32_t> seen;
  std::set<std::tuple<engine::Label, uint32_t, uint32_t>> names;
  for (NodeId node = document, end = forest.endOf(document); node < end; ++node)
    if (seen.insert(forest.pathIds[node]).second)
      if (const PathRecord &path = forest.pathOf(node);
          (path.kind == StoredKind::Element || path.kind == StoredKind::Attribute) &&
          names.emplace(path.label(), path.namespaceUri, path.prefix).second)
        names_.push_back(path);
}

std::string DocumentNames::respell(llvm::StringRef path, const Namespaces &namespaces, bool lenient) const {
  return replaceNameTests(path, [&](const NameTest &test) {
    return testFor(matching(test, namespaces, lenient), test.isAttribute);
  });
}

std::string DocumentNames::testFor(const PathRecords &names, bool areAttributes) const {
  std::set<std::string> spellings;
  for (const PathRecord &path : names)
    spellings.insert((path.namespaceUri == 0 ? "" : XPathDocument::prefixOf(path.namespaceUri) + ":") +
                     std::string(forest_.names[path.localName]));
  if (spellings.size() == 1)
    return *spellings.begin();
  // The axis `self` cannot test an attribute's name.
  std::string condition = "false()";
  if (areAttributes) {
    for (const PathRecord &path : names) {
      forest_.appendQualifiedName(condition.append(" or name()='"), path);
      condition += '\'';
    }
  } else {
    for (const std::string &spelling : spellings)
      condition.append(" or self::").append(spelling);
  }
  return "*[" + condition + "]";
}

DocumentNames::PathRecords DocumentNames::matching(const NameTest &test, const Namespaces &namespaces,
                                                   bool lenient) const {
  PathRecords found;
  llvm::copy_if(names_, std::back_inserter(found), [&](const PathRecord &path) {
    const llvm::StringRef name = forest_.names[path.localName];
    return (path.kind == StoredKind::Attribute) == test.isAttribute &&
           (test.name == "*" || (lenient ? name.equals_insensitive(test.name) : name == test.name));
  });
  auto hasThePrefix = [&](const PathRecord &path) {
    return test.prefix == llvm::StringRef(forest_.names[path.prefix]);
  };
  if (const auto declared = namespaces.find(test.prefix.str()); declared != namespaces.end())
    llvm::erase_if(
        found, [&](const PathRecord &path) { return forest_.names[path.namespaceUri] != declared->second; });
  else if (test.prefix.empty() ? test.isAttribute && !lenient
                               : test.prefix == "xml" || llvm::any_of(names_, hasThePrefix))
    llvm::erase_if(found, [&](const PathRecord &path) { return !hasThePrefix(path); });
  else if (!test.prefix.empty() && llvm::any_of(found, [&](const PathRecord &path) {
             return path.namespaceUri != found[0].namespaceUri;
           }))
    throw Unresolved{"the prefix " + frontend::quote(test.prefix) + " is not declared, and " +
                         frontend::quote(test.name) + " occurs in several namespaces",
                     Unresolved::Kind::Ambiguous};
  return found;
}

} // namespace xrqc::linking
