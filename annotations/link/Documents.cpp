#include "annotations/link/Documents.h"

#include "annotations/link/Paths.h"
#include "engine/SourceFiles.h"
#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Path.h>

namespace xrqc::annotations {
namespace {

std::string documentKey(llvm::StringRef iri) {
  iri = iri.split('#').first;
  iri.consume_back(".gz");
  if (iri.consume_front("file://localhost/") || iri.consume_front("file:///") || iri.consume_front("file:/"))
    return "file:///" + ir::percentDecode(iri);
  return ir::percentDecode(iri);
}

llvm::StringRef lastSegment(llvm::StringRef path) {
  return path.substr(path.rfind('/') + 1);
}

std::string commonFolder(const std::vector<std::string> &uris) {
  llvm::StringRef folder = uris.empty() ? llvm::StringRef() : uris.front();
  for (const std::string &uri : uris)
    while (!folder.empty() && (!ir::endsWith(folder, "/") || !uri.starts_with(folder)))
      folder = folder.drop_back();
  return folder.str();
}

/// What `--base` would replace in the documents' URIs.
std::vector<std::string> rootsOf(const std::vector<std::string> &uris, const Origin &origin) {
  if (!origin.base.empty())
    return {origin.base};
  std::vector<std::string> roots;
  for (const std::string &path : origin.paths) {
    // A folder keeps a final ".gz", which a document's URI drops.
    roots.push_back(engine::absoluteFileUri(path + "/-"));
    roots.back().pop_back();
  }
  if (roots.empty())
    roots.push_back(commonFolder(uris));
  return roots;
}

std::vector<std::string> documentUrisOf(const Corpus &corpus) {
  std::vector<std::string> uris;
  uris.reserve(corpus.documentCount());
  for (uint32_t document = 0; document < corpus.documentCount(); ++document)
    uris.emplace_back(corpus.documentUri(document));
  return uris;
}

} // namespace

std::string fragmentOf(std::string_view iri) {
  return ir::percentDecode(llvm::StringRef(iri).split('#').second);
}

Documents::Documents(const Corpus &corpus, const Origin &origin)
    : Documents(documentUrisOf(corpus), origin) {}

Documents::Documents(std::vector<std::string> uris, const Origin &origin)
    : uris_(std::move(uris)), hasBase_(!origin.base.empty()), isLoaded_(origin.isStoreFile) {
  const std::vector<std::string> roots = rootsOf(uris_, origin);
  for (uint32_t document = 0; document < uris_.size(); ++document) {
    const llvm::StringRef uri = uris_[document];
    const auto root =
        llvm::find_if(roots, [&](const std::string &each) { return ir::startsWith(uri, each); });
    byUri_.try_emplace(documentKey(uri), document);
    byRelativePath_.try_emplace(
        documentKey(root == roots.end() ? lastSegment(uri) : uri.substr(root->size())), document);
    byName_.try_emplace(documentKey(lastSegment(uri)), document);
    byStem_.try_emplace(documentKey(lastSegment(uri).rsplit('.').first), document);
  }
}

std::optional<uint32_t> Documents::find(std::string_view iri) const {
  const auto found = byUri_.find(documentKey(iri));
  return found == byUri_.end() ? std::nullopt : std::optional(found->second);
}

const std::string *Documents::namesakeOf(std::string_view iri) const {
  const auto found = byName_.find(documentKey(lastSegment(llvm::StringRef(iri).split('#').first)));
  return found == byName_.end() ? nullptr : &uris_[found->second];
}

std::optional<Cause> Documents::otherBase(llvm::StringRef document) const {
  for (size_t slash = document.find('/'); slash != llvm::StringRef::npos;
       slash = document.find('/', slash + 1)) {
    const auto found = byRelativePath_.find(documentKey(document.substr(slash + 1)));
    if (found == byRelativePath_.end())
      continue;
    const std::string base = document.take_front(slash + 1).str();
    const std::string pass = passing() + "--base ";
    const auto [scheme, rest] = document.split(':');
    if ((scheme == "http" || scheme == "https") && find((scheme == "http" ? "https:" : "http:") + rest.str()))
      return Cause{"the pointer has " + scheme.str() + " where the document has " +
                       (scheme == "http" ? "https" : "http"),
                   pass + base};
    if (scheme == "file" && !hasBase_)
      return Cause{"the pointer leads into " + base + ", and the document lies elsewhere",
                   "if it is a relative IRI, " + pass +
                       "http://example.org/, which puts both sides in one place"};
    return Cause{"the pointer has another base than the document", pass + base};
  }
  return std::nullopt;
}

std::optional<Cause> Documents::whyMissing(std::string_view iri, bool isTarget) const {
  const llvm::StringRef document = llvm::StringRef(iri).split('#').first;
  if (std::optional<Cause> cause = otherBase(document))
    return cause;
  const std::string fragment = fragmentOf(iri);
  if (!isTarget && !looksLikePointer(fragment) &&
      (fragment.empty() || !ir::endsWithIgnoringCase(document, ".xml")))
    return std::nullopt;
  if (const auto found = byStem_.find(documentKey(lastSegment(document))); found != byStem_.end()) {
    const std::string extension = llvm::sys::path::extension(uris_[found->second]).str();
    const std::string base = document.drop_back(lastSegment(document).size()).str();
    const bool hasThatBase = uris_[found->second].starts_with(base);
    return Cause{"the pointer names the document without its extension " + extension,
                 passing() + "--drop-extension" + (hasThatBase ? "" : " and --base " + base)};
  }
  if (find(engine::withoutExtension(documentKey(document))))
    return Cause{"the pointer has an extension that the document's URI lacks",
                 isLoaded_ ? "load the store again without --drop-extension, if it was given"
                           : "leave out --drop-extension, if it is given"};
  if (namesakeOf(iri))
    return Cause{"a document of that name lies in another folder",
                 "if it is the one, give the folder that the pointers start from to --xml"};
  return Cause{"the document is not among the sources",
               "add it with --xml, and give its address with --base"};
}

} // namespace xrqc::annotations
