#include "xrqc/RdfXml.h"

#include "driver/State.h"
#include "runtime/results/Escaping.h"

#include <llvm/ADT/StringExtras.h>
#include <serd/serd.h>

namespace xrqc {
namespace {

constexpr llvm::StringLiteral rdfXmlNamespace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

struct RdfXmlOutput {
  std::string text;
  /// An exception must not pass through serd.
  std::exception_ptr failure;
};

llvm::StringRef textOfSerd(const SerdNode &node) {
  return {reinterpret_cast<const char *>(node.buf), node.n_bytes};
}

/// The end of a predicate that can be an element's local name.
llvm::StringRef elementNameOf(llvm::StringRef predicate) {
  constexpr llvm::StringLiteral syntaxNames[] = {"RDF",      "Description", "ID",        "about",
                                                 "resource", "nodeID",      "datatype",  "parseType",
                                                 "li",       "bagID",       "aboutEach", "aboutEachPrefix"};
  size_t start = predicate.size();
  while (start > 0 &&
         (llvm::isAlnum(predicate[start - 1]) || llvm::StringRef("_-.").contains(predicate[start - 1])))
    --start;
  const llvm::StringRef name = predicate.substr(start).ltrim("0123456789-.");
  if (name.empty() ||
      (predicate.drop_back(name.size()) == rdfXmlNamespace && llvm::is_contained(syntaxNames, name)))
    throw ir::Error(ir::Fault::Usage,
                    "RDF/XML cannot express the predicate <" + predicate.str() + ">; use Turtle");
  return name;
}

void appendRdfAttribute(std::string &out, const std::string &name, llvm::StringRef value) {
  out += " " + name + "=\"";
  runtime::results::appendXmlAttributeValue(out, value);
  out += '"';
}

void appendRdfResource(std::string &out, const std::string &attribute, const SerdNode &node) {
  if (node.type == SERD_BLANK)
    appendRdfAttribute(out, "rdf:nodeID", "n" + textOfSerd(node).str());
  else
    appendRdfAttribute(out, attribute, textOfSerd(node));
}

SerdStatus appendRdfStatement(void *handle, SerdStatementFlags, const SerdNode *, const SerdNode *subject,
                              const SerdNode *predicate, const SerdNode *object, const SerdNode *datatype,
                              const SerdNode *language) {
  auto &[out, failure] = *static_cast<RdfXmlOutput *>(handle);
  try {
    const llvm::StringRef name = elementNameOf(textOfSerd(*predicate));
    out += "  <rdf:Description";
    appendRdfResource(out, "rdf:about", *subject);
    out += "><p:" + name.str();
    appendRdfAttribute(out, "xmlns:p", textOfSerd(*predicate).drop_back(name.size()));
    if (object->type != SERD_LITERAL)
      appendRdfResource(out, "rdf:resource", *object);
    else if (language && language->buf)
      appendRdfAttribute(out, "xml:lang", textOfSerd(*language));
    else if (datatype && datatype->buf)
      appendRdfAttribute(out, "rdf:datatype", textOfSerd(*datatype));
    out += '>';
    if (object->type == SERD_LITERAL)
      runtime::results::appendXmlText(out, textOfSerd(*object));
    out += "</p:" + name.str() + "></rdf:Description>\n";
    return SERD_SUCCESS;
  } catch (...) {
    failure = std::current_exception();
    return SERD_ERR_INTERNAL;
  }
}

} // namespace

std::string toRdfXml(const std::string &nTriples) {
  return driver::withPublicErrors([&] {
    RdfXmlOutput output{"<rdf:RDF xmlns:rdf=\"" + rdfXmlNamespace.str() + "\">\n"};
    const std::unique_ptr<SerdReader, void (*)(SerdReader *)> reader(
        serd_reader_new(SERD_NTRIPLES, &output, nullptr, nullptr, nullptr, appendRdfStatement, nullptr),
        serd_reader_free);
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(
        reader.get(), [](void *, const SerdError *) { return SERD_SUCCESS; }, nullptr);
    const SerdStatus status =
        nTriples.empty()
            ? SERD_SUCCESS
            : serd_reader_read_string(reader.get(), reinterpret_cast<const uint8_t *>(nTriples.c_str()));
    if (output.failure)
      std::rethrow_exception(output.failure);
    if (status > SERD_FAILURE)
      throw ir::Error(ir::Fault::Usage, "the graph has a term that RDF/XML cannot express; use Turtle");
    return std::move(output.text) + "</rdf:RDF>\n";
  });
}

} // namespace xrqc
