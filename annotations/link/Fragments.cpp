#include "annotations/link/Paths.h"
#include "ir/NodeUri.h"
#include "ir/Views.h"
#include "ir/Wording.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::annotations {
namespace {

bool isXPointer(llvm::StringRef fragment) {
  const llvm::StringRef scheme = fragment.substr(0, fragment.find('('));
  return scheme.size() < fragment.size() &&
         llvm::is_contained(std::array{"element", "xpointer", "xpath", "xpath1", "xmlns"}, scheme);
}

bool isNumeral(llvm::StringRef text) {
  return !text.empty() && llvm::all_of(text, llvm::isDigit);
}

std::string pathToId(llvm::StringRef id) {
  return "id('" + id.str() + "')";
}

/// Takes the data of one part of an XPointer, after its opening parenthesis, and undoes the escapes.
std::string takeSchemeData(llvm::StringRef &rest) {
  std::string data;
  for (size_t at = 0, depth = 0; at < rest.size(); ++at) {
    if (rest[at] == '^' && at + 1 < rest.size()) {
      ++at;
    } else if (rest[at] == '(') {
      ++depth;
    } else if (rest[at] == ')' && depth-- == 0) {
      rest = rest.drop_front(at + 1).ltrim();
      return data;
    }
    data += rest[at];
  }
  throw Unresolved{"the XPointer lacks a closing parenthesis"};
}

/// From `/1/2` or `ID/2`.
std::string pathOfChildSequence(llvm::StringRef data) {
  llvm::SmallVector<llvm::StringRef> steps;
  data.trim().split(steps, '/');
  if (!(steps[0].empty() ? steps.size() > 1 : ir::isNodeId(steps[0])) ||
      !llvm::all_of(llvm::drop_begin(steps), isNumeral))
    throw Unresolved{"element() takes an ID or numbers, as in element(/1/2), and not " + ir::quote(data)};
  std::string path = steps[0].empty() ? "" : pathToId(steps[0]);
  for (const llvm::StringRef step : llvm::drop_begin(steps))
    path.append("/*[").append(step).append("]");
  return path;
}

/// Steps as node URIs have them, where no position means the first; absent for other text.
std::optional<std::string> pathOfUriSteps(llvm::StringRef text) {
  std::string path;
  text.consume_back("/");
  while (text.consume_front("/")) {
    llvm::StringRef step = text.substr(0, text.find('/'));
    text = text.drop_front(step.size());
    const llvm::StringRef name = step.substr(0, ir::startsWith(step, "text()") ? 6 : step.find('('));
    step = step.drop_front(name.size());
    const bool isAttribute = ir::startsWith(name, "@");
    if ((name != "text()" && !ir::isNodeId(name.drop_front(isAttribute))) || name.contains("::") ||
        ir::startsWith(name, ".") ||
        !(step.empty() || (step.consume_front("(") && step.consume_back(")") && isNumeral(step))))
      return std::nullopt;
    path.append("/").append(name);
    if (!isAttribute)
      path.append("[").append(step.empty() ? "1" : step).append("]");
  }
  return path;
}

} // namespace

bool looksLikePointer(std::string_view fragment) {
  return fragment.starts_with('/') || isXPointer(fragment);
}

Selections Paths::selectXPointer(std::string_view pointer, NodeId scope) {
  Namespaces namespaces;
  std::optional<Unresolved> firstFailure;
  // The first part that selects something counts, and unknown schemes are passed over.
  for (llvm::StringRef rest = pointer; !rest.empty();) {
    const llvm::StringRef scheme = rest.substr(0, rest.find('('));
    rest = rest.substr(scheme.size() + 1);
    const std::string data = takeSchemeData(rest);
    Selections found;
    try {
      if (const auto [prefix, uri] = llvm::StringRef(data).split('='); scheme == "xmlns")
        namespaces[prefix.trim().str()] = uri.trim();
      else if (isXPointer(scheme.str() + "("))
        found = select(scheme == "element" ? pathOfChildSequence(data) : data, scope, namespaces);
    } catch (const Unresolved &failure) {
      firstFailure = firstFailure.value_or(failure);
    }
    if (!found.empty())
      return found;
  }
  if (firstFailure)
    throw Unresolved(*firstFailure);
  return {};
}

Selections Paths::selectFragment(std::string_view text, NodeId scope) {
  const llvm::StringRef fragment = llvm::StringRef(text).trim();
  if (fragment.empty())
    return {wholeNode(corpus_, scope)};
  if (isXPointer(fragment))
    return selectXPointer(fragment, scope);
  const llvm::StringRef head = fragment.substr(0, fragment.find('/')), tail = fragment.substr(head.size());
  const std::optional<std::string> steps = pathOfUriSteps(tail);
  if (head.empty())
    return select(steps && !steps->empty() ? *steps : fragment.str(), scope);

  // The first word may be an ID or the root's name, and a word alone is an ID.
  Selections found;
  if (ir::isNodeId(head) && !head.contains("::")) {
    found = select(pathToId(head) + steps.value_or(tail.str()), scope);
    if (tail.empty() || !(llvm::isAlpha(head[0]) || !llvm::isASCII(head[0])))
      return found;
  } else if (tail.empty() && head.find_first_of("[(:") == llvm::StringRef::npos) {
    throw Unresolved{"the fragment " + ir::quote(fragment) + " is no ID, path or XPointer",
                     Unresolved::Kind::Unsupported};
  }
  const std::optional<std::string> fromRoot = pathOfUriSteps("/" + fragment.str());
  const bool hasUriPositions = fromRoot && llvm::any_of(llvm::split(fragment, '/'), [](llvm::StringRef step) {
                                 return ir::endsWith(step, ")") && step != "text()";
                               });
  llvm::append_range(found, select(hasUriPositions ? *fromRoot : fragment.str(), scope));
  return found;
}

} // namespace xrqc::annotations
