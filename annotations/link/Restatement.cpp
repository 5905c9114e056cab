#include "annotations/link/Restatement.h"

#include "ir/Vocabulary.h"
#include "runtime/results/Escaping.h"

#include <llvm/ADT/DenseSet.h>

namespace xrqc::annotations {
namespace {

void appendNTriplesTerm(std::string &out, const ir::Term &term) {
  if (term.kind == ir::TermKind::Iri) {
    runtime::results::appendIriRef(out, term.text);
  } else if (term.kind == ir::TermKind::Blank) {
    out.append("_:").append(term.text);
  } else {
    runtime::results::appendQuoted(out, term.text);
    if (term.tag.empty() || term.tag.starts_with('@'))
      out += term.tag;
    else
      runtime::results::appendIriRef(out.append("^^"), term.tag);
  }
}

} // namespace

Restatement::Restatement(const Statements &statements, const std::vector<Pointer> &pointers,
                         llvm::function_ref<std::string(NodeId)> uriOf)
    : statements_(statements) {
  for (const Pointer &pointer : pointers)
    if (pointer.resolution.node != noNode)
      if (std::string uri = uriOf(pointer.resolution.node);
          ir::Term::iri(uri) != statements.term(pointer.term))
        replacements_[pointer.term] = {std::move(uri), pointer.kind};
}

const std::string *Restatement::replacementAt(const Triple &triple, size_t place) const {
  const auto found = replacements_.find(triple[place]);
  if (found == replacements_.end() || (found->second.kind == Pointer::Kind::SpecificResource && place != 2))
    return nullptr;
  return &found->second.uri;
}

std::string Restatement::lineOf(const Triple &triple, bool replacesResources) const {
  std::string line;
  for (size_t place = 0; place < triple.size(); ++place) {
    const std::string *uri = replacementAt(triple, place);
    if (uri && !replacesResources && replacements_.at(triple[place]).kind == Pointer::Kind::SpecificResource)
      uri = nullptr;
    appendNTriplesTerm(line, uri ? ir::Term::iri(*uri) : statements_.term(triple[place]));
    line += ' ';
  }
  return line + ".\n";
}

bool Restatement::isStatedAlready(const Triple &triple) const {
  Triple restated = triple;
  for (size_t place = 0; place < triple.size(); ++place)
    if (const std::string *uri = replacementAt(triple, place)) {
      const std::optional<TermId> term = statements_.findIri(*uri);
      if (!term)
        return false;
      restated[place] = *term;
    }
  const llvm::ArrayRef<Triple> stated = statements_.withSubject(restated[0]);
  return std::binary_search(stated.begin(), stated.end(), restated);
}

void Restatement::writeAdded(std::set<std::string> &lines) const {
  llvm::DenseSet<TermId> copied;
  std::vector<TermId> pending;
  auto write = [&](const Triple &triple) {
    lines.insert(lineOf(triple, true));
    for (const size_t place : {0, 2})
      if (!replacementAt(triple, place) && statements_.kindOf(triple[place]) == ir::TermKind::Blank &&
          copied.insert(triple[place]).second)
        pending.push_back(triple[place]);
  };
  for (const Triple &triple : statements_.all())
    if ((replacementAt(triple, 0) || replacementAt(triple, 2)) && !isStatedAlready(triple))
      write(triple);
  while (!pending.empty()) {
    const TermId blank = pending.back();
    pending.pop_back();
    llvm::for_each(statements_.withSubject(blank), write);
    llvm::for_each(statements_.withObject(blank), write);
  }
}

void Restatement::writeAll(std::set<std::string> &lines) const {
  const std::optional<TermId> listItem = statements_.findIri(ir::vocabulary::rdfFirst);
  const std::optional<TermId> source = statements_.findIri(oa::iri("hasSource"));
  for (const Triple &triple : statements_.all()) {
    // A list cell has one item, and a resource one source.
    if (triple[1] != source)
      lines.insert(lineOf(triple, true));
    if (triple[1] != listItem)
      lines.insert(lineOf(triple, false));
  }
}

} // namespace xrqc::annotations
