#include "driver/link/Paths.h"

#include "engine/xml/XPath.h"
#include "frontend/Diagnostics.h"
#include "ir/Views.h"

namespace xrqc::linking {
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
  Document(const Forest &forest, NodeId node, const runtime::Cancellation &cancellation)
      : copy(forest, node, htmlBodyOf(forest, node) != noNode, cancellation), names(forest, node) {}

  engine::XPathDocument copy;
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
  const std::string expression = forest_.kindOf(scope) != StoredKind::Document && ir::startsWith(path, "/")
                                     ? "." + path.str() + " | " + path.str()
                                     : path.str();
  Document &document = documentOf(scope);
  Selections selections;
  for (const bool lenient : {false, true}) {
    const std::string spelled = document.names.respell(expression, namespaces, lenient);
    try {
      for (const NodeId node : document.copy.select(spelled, scope))
        if (isWithin(forest_, node, scope))
          selections.push_back({node, forest_.stringValue(node), false, offset});
    } catch (const engine::BadXPath &bad) {
      throw Unresolved{"the path " + frontend::quote(written) + " " + bad.cause};
    }
    if (!selections.empty())
      break;
  }
  return selections;
}

} // namespace xrqc::linking
