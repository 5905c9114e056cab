#include "annotations/link/Embedder.h"

#include "annotations/link/StartTags.h"
#include "ir/Error.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/xxhash.h>

namespace xrqc::annotations {
namespace {

namespace fs = llvm::sys::fs;

/// Whether the path, which need not exist yet, is the folder or lies in it.
bool liesInFolder(const std::string &path, const std::string &folder) {
  llvm::SmallString<256> absolute(path), real;
  if (fs::make_absolute(absolute))
    return false;
  llvm::StringRef existing = absolute;
  while (!existing.empty() && fs::real_path(existing, real))
    existing = llvm::sys::path::parent_path(existing);
  for (llvm::StringRef each = real; !each.empty(); each = llvm::sys::path::parent_path(each))
    if (fs::equivalent(each, folder))
      return true;
  return false;
}

NodeId elementOf(const Corpus &corpus, NodeId node) {
  const StoredKind kind = corpus.kindOf(node);
  return kind == StoredKind::Attribute || kind == StoredKind::Text ? corpus.parentOf(node) : node;
}

bool hasXmlIdAttribute(const Corpus &corpus, NodeId element) {
  for (NodeId node = element + 1, end = corpus.attributesEnd(element); node < end; ++node)
    if (const engine::XmlName name = corpus.nameOf(node);
        name.localName == "id" && name.namespaceUri == ir::vocabulary::xml)
      return true;
  return false;
}

/// IDs that depend on the whole document, so that those of a later version do not repeat deleted ones.
class FreshIds {
public:
  FreshIds(const Corpus &corpus, NodeId document, std::string_view bytes) : seed_(llvm::xxHash64(bytes)) {
    for (NodeId node = document, end = corpus.endOf(document); node < end; ++node)
      if (corpus.kindOf(node) == StoredKind::Attribute)
        taken_.insert(llvm::StringRef(corpus.stringValue(node)).ltrim('#'));
  }

  std::string next(size_t element) {
    for (std::string key = std::to_string(seed_) + "/" + std::to_string(element);; key += '+') {
      // The leading 1 keeps the zeros after it.
      std::string id = "xr-" + llvm::utohexstr(llvm::xxHash64(key) >> 32 | uint64_t{1} << 32, true).substr(1);
      if (taken_.insert(id).second)
        return id;
    }
  }

private:
  uint64_t seed_;
  llvm::StringSet<> taken_;
};

} // namespace

Embedder::Embedder(const Corpus &corpus, const engine::LoadOptions &sources, std::string folder)
    : corpus_(corpus), sources_(sources), folder_(std::move(folder)), files_(corpus.documentCount()) {
  for (const std::string &source : sources.xml)
    if (fs::is_directory(source) && liesInFolder(folder_, source))
      throw ir::Error(ir::Fault::Usage, "--embed-ids needs a folder outside the source " + source);
  for (engine::SourceFile &file : engine::findDocuments(sources.xml, sources.naming))
    if (const std::optional<uint32_t> document = corpus.findDocument(file.uri))
      files_[*document] = std::move(file);
  llvm::StringSet<> targets;
  for (uint32_t document = 0; document < files_.size(); ++document) {
    const engine::SourceFile &file = files_[document];
    const std::string target = targetOf(document);
    if (file.size == 0)
      throw ir::Error(ir::Fault::Usage, "--embed-ids reads documents twice, and cannot do so with " +
                                            std::string(corpus.documentUri(document)));
    if (fs::equivalent(target, file.path))
      throw ir::Error(ir::Fault::Usage,
                      "--embed-ids would write over the source " + file.path + "; name another folder");
    if (!targets.insert(target).second)
      throw ir::Error(ir::Fault::Usage, "two documents would both be copied to " + target +
                                            "; give the folder that holds both");
    const std::string copyUri = engine::absoluteFileUri(target);
    copyUris_.emplace_back(!sources.naming.base.empty()    ? file.uri
                           : sources.naming.dropsExtension ? engine::withoutExtension(copyUri)
                                                           : copyUri);
  }
}

std::string Embedder::targetOf(uint32_t document) const {
  llvm::StringRef path = files_[document].relativePath;
  path.consume_back(".gz");
  return folder_ + (folder_.ends_with('/') ? "" : "/") + path.str();
}

std::string Embedder::copyOf(uint32_t document, const std::set<NodeId> &elements) {
  const engine::SourceFile &file = files_[document];
  std::string bytes = engine::readSourceFile(file);
  const NodeId first = corpus_.documentNode(document), end = corpus_.endOf(first);
  if (elements.lower_bound(first) == elements.lower_bound(end))
    return bytes;
  FreshIds fresh(corpus_, first, bytes);
  std::map<size_t, NewId> ids;
  size_t count = 0;
  for (NodeId node = first; node < end; ++node) {
    if (elements.contains(node)) {
      const std::string name = corpus_.uriOf(node).substr(file.uri.size());
      if (hasXmlIdAttribute(corpus_, node))
        throw ir::Error(ir::Fault::Data, file.path + ": cannot embed IDs, and wrote nothing: the xml:id of " +
                                             name + " is no XML name");
      ids[count] = {ids_[node] = fresh.next(count), name};
    }
    count += corpus_.kindOf(node) == StoredKind::Element;
  }
  return insertIds(file, bytes, ids, count, sources_);
}

void Embedder::write(const std::set<NodeId> &annotated, const runtime::Cancellation &cancellation) {
  std::set<NodeId> elements;
  for (const NodeId node : annotated)
    if (const NodeId element = elementOf(corpus_, node);
        corpus_.kindOf(element) == StoredKind::Element && !corpus_.hasId(element))
      elements.insert(element);

  std::vector<std::pair<std::string, std::string>> copies;
  for (uint32_t document = 0; document < files_.size(); ++document) {
    cancellation.check();
    std::string target = targetOf(document), copy = copyOf(document, elements);
    if (!fs::exists(target))
      copies.emplace_back(std::move(target), std::move(copy));
    else if (engine::readSourceFile({target}) != copy)
      // It may be an earlier copy that has since been edited.
      throw ir::Error(ir::Fault::Usage,
                      "--embed-ids would write over " + target + "; remove it, or name another folder");
  }
  for (const auto &[target, copy] : copies) {
    cancellation.check();
    if (const std::error_code problem =
            fs::create_directories(llvm::sys::path::parent_path(target), true, fs::all_all))
      throw ir::Error(ir::Fault::Usage, "cannot write " + target + ": " + problem.message());
    engine::writeFileAtomically(target, copy);
  }
}

std::string Embedder::uriOf(NodeId node) const {
  const uint32_t document = corpus_.documentOf(node);
  const std::string uri = corpus_.uriOf(node);
  const NodeId element = elementOf(corpus_, node);
  if (const auto id = ids_.find(element); id != ids_.end())
    return copyUris_[document] + "#" + id->second + uri.substr(corpus_.uriOf(element).size());
  return copyUris_[document] + uri.substr(corpus_.documentUri(document).size());
}

} // namespace xrqc::annotations
