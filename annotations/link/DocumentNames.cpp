#include "annotations/link/DocumentNames.h"

#include "ir/Views.h"
#include "ir/Wording.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::annotations {
namespace {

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

std::string DocumentNames::respell(llvm::StringRef path, const Namespaces &namespaces, bool lenient) const {
  return replaceNameTests(path, [&](const NameTest &test) {
    return testFor(matching(test, namespaces, lenient), test.isAttribute);
  });
}

std::string DocumentNames::testFor(const Names &names, bool areAttributes) {
  std::set<std::string> spellings;
  for (const Name &name : names)
    spellings.insert(name.spelling);
  if (spellings.size() == 1)
    return *spellings.begin();
  // The axis `self` cannot test an attribute's name.
  std::string condition = "false()";
  if (areAttributes) {
    for (const Name &name : names)
      condition.append(" or name()='").append(name.qualified()).append("'");
  } else {
    for (const std::string &spelling : spellings)
      condition.append(" or self::").append(spelling);
  }
  return "*[" + condition + "]";
}

DocumentNames::Names DocumentNames::matching(const NameTest &test, const Namespaces &namespaces,
                                             bool lenient) const {
  Names found;
  llvm::copy_if(names_, std::back_inserter(found), [&](const Name &name) {
    const llvm::StringRef local = name.localName;
    return name.isAttribute == test.isAttribute &&
           (test.name == "*" || (lenient ? local.equals_insensitive(test.name) : local == test.name));
  });
  auto hasThePrefix = [&](const Name &name) { return test.prefix == llvm::StringRef(name.prefix); };
  if (const auto declared = namespaces.find(test.prefix.str()); declared != namespaces.end())
    llvm::erase_if(found, [&](const Name &name) { return name.namespaceUri != declared->second; });
  else if (test.prefix.empty() ? test.isAttribute && !lenient
                               : test.prefix == "xml" || llvm::any_of(names_, hasThePrefix))
    llvm::erase_if(found, [&](const Name &name) { return !hasThePrefix(name); });
  else if (!test.prefix.empty() &&
           llvm::any_of(found, [&](const Name &name) { return name.namespaceUri != found[0].namespaceUri; }))
    throw Unresolved{"the prefix " + ir::quote(test.prefix) + " is not declared, and " +
                         ir::quote(test.name) + " occurs in several namespaces",
                     Unresolved::Kind::Ambiguous};
  return found;
}

} // namespace xrqc::annotations
