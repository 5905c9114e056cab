#include "driver/link/Paths.h"

#include "frontend/Diagnostics.h"
#include "stores/embedded/xml/XPath.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <set>

namespace xrqc::linking {

using stores::embedded::PathRecord;
using stores::embedded::XPathDocument;

/// Of the copies that are kept for further paths.
constexpr uint64_t keptNodeLimit = 2'000'000;

bool startsXPathName(char c) {
  return llvm::isAlpha(c) || c == '_' || !llvm::isASCII(c);
}

llvm::StringRef takeXPathName(llvm::StringRef &rest) {
  const llvm::StringRef name =
      rest.take_while([](char c) { return startsXPathName(c) || llvm::isDigit(c) || c == '-' || c == '.'; });
  rest = rest.drop_front(name.size());
  return name;
}

struct NameTest {
  bool isAttribute;
  /// The name may be "*".
  llvm::StringRef prefix, name;
};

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
    if (followsOperand || rest.ltrim().startswith("(") || rest.ltrim().startswith("::")) {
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

/// The names that one document has, and how XPath must spell them.
class DocumentNames {
public:
  DocumentNames(const Forest &forest, NodeId document) : forest_(forest) {
    llvm::DenseSet<uint32_t> seen;
    std::set<std::tuple<stores::embedded::Label, uint32_t, uint32_t>> names;
    for (NodeId node = document, end = forest.endOf(document); node < end; ++node)
      if (seen.insert(forest.pathIds[node]).second)
        if (const PathRecord &path = forest.pathOf(node);
            (path.kind == StoredKind::Element || path.kind == StoredKind::Attribute) &&
            names.emplace(path.label(), path.namespaceUri, path.prefix).second)
          names_.push_back(path);
  }

  std::string spell(const NameTest &test, const Namespaces &namespaces, bool lenient) const {
    std::set<std::string> spellings;
    for (const PathRecord &path : matching(test, namespaces, lenient))
      spellings.insert((path.namespaceUri == 0 ? "" : XPathDocument::prefixOf(path.namespaceUri) + ":") +
                       std::string(forest_.names[path.localName]));
    if (spellings.size() == 1)
      return *spellings.begin();
    // The axis `self` cannot test an attribute's name.
    std::string condition = "false()";
    if (test.isAttribute) {
      for (const PathRecord &path : matching(test, namespaces, lenient)) {
        forest_.appendQualifiedName(condition.append(" or name()='"), path);
        condition += '\'';
      }
    } else {
      for (const std::string &spelling : spellings)
        condition.append(" or self::").append(spelling);
    }
    return "*[" + condition + "]";
  }

private:
  std::vector<PathRecord> matching(const NameTest &test, const Namespaces &namespaces, bool lenient) const {
    std::vector<PathRecord> found;
    llvm::copy_if(names_, std::back_inserter(found), [&](const PathRecord &path) {
      const llvm::StringRef name = forest_.names[path.localName];
      return (path.kind == StoredKind::Attribute) == test.isAttribute &&
             (test.name == "*" || (lenient ? name.equals_insensitive(test.name) : name == test.name));
    });
    auto hasThePrefix = [&](const PathRecord &path) {
      return test.prefix.equals(forest_.names[path.prefix]);
    };
    if (const auto declared = namespaces.find(test.prefix.str()); declared != namespaces.end())
      llvm::erase_if(found, [&](const PathRecord &path) {
        return forest_.names[path.namespaceUri] != declared->second;
      });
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

  const Forest &forest_;
  std::vector<PathRecord> names_;
};

/// Takes a final `::N` off the path.
std::optional<uint64_t> takeCharacterOffset(llvm::StringRef &path) {
  const auto [front, digits] = path.rsplit("::");
  uint64_t offset = 0;
  if (digits.getAsInteger(10, offset))
    return std::nullopt;
  path = front;
  return offset;
}

struct Paths::Document {
  Document(const Forest &forest, NodeId node, const runtime::Cancellation &cancellation)
      : copy(forest, node, htmlBodyOf(forest, node) != noNode, cancellation), names(forest, node) {}

  XPathDocument copy;
  DocumentNames names;
};

Paths::Paths(const Forest &forest, const runtime::Cancellation &cancellation)
    : forest_(forest), cancellation_(cancellation) {}

Paths::~Paths() = default;

Paths::Document &Paths::documentOf(NodeId node) {
  const NodeId document = forest_.documents[forest_.documentOf(node)];
  if (const auto known = documents_.find(document); known != documents_.end())
    return *known->second;
  if (copiedNodes_ > keptNodeLimit) {
    documents_.clear();
    copiedNodes_ = 0;
  }
  copiedNodes_ += forest_.endOf(document) - document;
  auto copy = std::make_unique<Document>(forest_, document, cancellation_);
  return *(documents_[document] = std::move(copy));
}

Selections Paths::select(std::string_view written, NodeId scope, const Namespaces &namespaces) {
  cancellation_.check();
  llvm::StringRef path = llvm::StringRef(written).trim();
  const std::optional<uint64_t> offset = takeCharacterOffset(path);
  // In a refinement, a leading slash may stand for the selected node as well as for the document.
  const std::string expression = forest_.kindOf(scope) != StoredKind::Document && path.startswith("/")
                                     ? "." + path.str() + " | " + path.str()
                                     : path.str();
  Document &document = documentOf(scope);
  Selections selections;
  for (const bool lenient : {false, true}) {
    const std::string spelled = replaceNameTests(
        expression, [&](const NameTest &test) { return document.names.spell(test, namespaces, lenient); });
    try {
      for (const NodeId node : document.copy.select(spelled, scope))
        if (isWithin(forest_, node, scope))
          selections.push_back({node, forest_.stringValue(node), false, offset});
    } catch (const stores::embedded::BadXPath &bad) {
      throw Unresolved{"the path " + frontend::quote(written) + " " + bad.cause};
    }
    if (!selections.empty())
      break;
  }
  return selections;
}

} // namespace xrqc::linking
