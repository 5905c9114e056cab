#include "annotations/link/Paths.h"

#include "engine/XPath.h"
#include "ir/Views.h"
#include "ir/Wording.h"

namespace xrqc::annotations {
namespace {

/// Of the copies that are kept for further paths.
constexpr uint64_t keptNodeLimit = 2'000'000;

/// Takes a final `::N` off the path.
std::optional<uint64_t> takeCharacterOffset(llvm::StringRef &path) {
  const auto [front, digits] = path.rsplit("::");
  uint64_t offset = 0;
  if (digits.getAsInteger(10, offset))
    return std::nullopt;
  path = front;
  return offset;
}

} // namespace

struct Paths::Document {
  Document(const Corpus &corpus, NodeId node, const runtime::Cancellation &cancellation)
      : copy(corpus, node, htmlBodyOf(corpus, node) != noNode, cancellation), names(copy) {}

  engine::XPathDocument copy;
  DocumentNames names;
};

Paths::Paths(const Corpus &corpus, const runtime::Cancellation &cancellation)
    : corpus_(corpus), cancellation_(cancellation) {}

Paths::~Paths() = default;

Paths::Document &Paths::documentOf(NodeId node) {
  const NodeId document = corpus_.documentNodeOf(node);
  if (const auto known = documents_.find(document); known != documents_.end())
    return *known->second;
  if (copiedNodes_ > keptNodeLimit) {
    documents_.clear();
    copiedNodes_ = 0;
  }
  copiedNodes_ += corpus_.endOf(document) - document;
  auto copy = std::make_unique<Document>(corpus_, document, cancellation_);
  return *(documents_[document] = std::move(copy));
}

Selections Paths::select(std::string_view written, NodeId scope, const Namespaces &namespaces) {
  cancellation_.check();
  llvm::StringRef path = llvm::StringRef(written).trim();
  const std::optional<uint64_t> offset = takeCharacterOffset(path);
  // In a refinement, a leading slash may stand for the selected node as well as for the document.
  const std::string expression = corpus_.kindOf(scope) != StoredKind::Document && ir::startsWith(path, "/")
                                     ? "." + path.str() + " | " + path.str()
                                     : path.str();
  Document &document = documentOf(scope);
  Selections selections;
  for (const bool lenient : {false, true}) {
    const std::string spelled = document.names.respell(expression, namespaces, lenient);
    try {
      for (const NodeId node : document.copy.select(spelled, scope))
        if (isWithin(corpus_, node, scope))
          selections.push_back({node, corpus_.stringValue(node), false, offset});
    } catch (const engine::BadXPath &bad) {
      throw Unresolved{"the path " + ir::quote(written) + " " + bad.cause};
    }
    if (!selections.empty())
      break;
  }
  return selections;
}

} // namespace xrqc::annotations
