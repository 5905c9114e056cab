#include "stores/xquery/triples/NormalForm.h"

#include "backends/xquery/Ast.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Analysis.h"
#include "ir/CanonicalText.h"
#include "ir/Error.h"
#include "ir/Vocabulary.h"
#include "ir/XmlText.h"

namespace xrqc::stores::xquery::triples {
namespace {

using ValueTriple = std::array<runtime::Value, 3>;

std::vector<ValueTriple> sortedTriples(runtime::RdfStore &store, runtime::ValuePool &pool,
                                       const runtime::Cancellation &cancellation) {
  ir::Plan plan;
  const ir::OpId all = ir::addFetch(
      plan,
      std::vector<ir::TriplePattern>{{plan.addVariable("s"), plan.addVariable("p"), plan.addVariable("o")}});
  std::vector<ValueTriple> triples;
  runtime::Traffic traffic;
  store.fetch(std::get<ir::FetchRdf>(plan[all]), {plan, nullptr, pool, cancellation, traffic},
              [&](const runtime::Table &batch) {
                for (size_t row = 0; row < batch.size(); ++row)
                  triples.push_back({batch.at(row, 0), batch.at(row, 1), batch.at(row, 2)});
                return true;
              });
  llvm::sort(triples);
  triples.erase(std::unique(triples.begin(), triples.end()), triples.end());
  return triples;
}

class NormalFormWriter {
public:
  explicit NormalFormWriter(const runtime::ValuePool &pool) : pool_(pool) {}

  /// The triples come in their order.
  void add(const ValueTriple &triple, bool isEntailed) {
    if (triple[0] != previous_[0]) {
      closeDescription();
      body_ += "<rdf:Description";
      addResource(" rdf:about", writableTerm(triple[0]));
      body_ += '>';
    }
    Property &property = propertyOf(triple[1]);
    property.subjects += triple[0] != previous_[0] || triple[1] != previous_[1] ? 1 : 0;
    property.objects.push_back(triple[2]);
    previous_ = triple;

    body_.append("<").append(property.name);
    addObject(writableTerm(triple[2]));
    body_.append(isEntailed ? "<?entailed?></" : "</").append(property.name).append(">");
  }

  NormalForm finish() {
    closeDescription();
    NormalForm form{"<?xml version=\"1.0\"?>\n<?xrqc-normal-form?>\n<rdf:RDF"};
    for (const auto &[iri, prefix] : prefixes_)
      ir::appendCanonicalValue(form.xml.append(" xmlns:").append(prefix), iri);
    // Without it, BaseX 9 trims the literals when it reads the document from a file.
    form.xml.append(" xml:space=\"preserve\">\n").append(body_).append("</rdf:RDF>\n");
    for (auto &[predicate, property] : properties_) {
      std::vector<runtime::Value> &objects = property.objects;
      llvm::sort(objects);
      form.predicates[pool_.term(predicate).text] = {std::ssize(objects), property.subjects,
                                                     std::unique(objects.begin(), objects.end()) -
                                                         objects.begin()};
    }
    return form;
  }

private:
  struct Property {
    std::string name;
    int64_t subjects = 0;
    std::vector<runtime::Value> objects;
  };

  static ir::Error unwritable(const ir::Term &term, const std::string &cause) {
    return {ir::Fault::Data, "RDF/XML cannot write " + ir::formatTerm(term) + ": " + cause +
                                 "; keep these triples in files or in a SPARQL endpoint"};
  }

  ir::Term writableTerm(runtime::Value value) const {
    ir::Term term = pool_.term(value);
    if (!backends::xquery::isXmlText(term.text) || !backends::xquery::isXmlText(term.tag))
      throw unwritable(term, "it holds a character that XML forbids");
    if (term.tag.find(' ') != std::string::npos)
      throw unwritable(term, "its datatype or language holds a space");
    return term;
  }

  Property &propertyOf(runtime::Value predicate) {
    Property &property = properties_[predicate];
    if (!property.name.empty())
      return property;
    const ir::Term term = writableTerm(predicate);
    const std::optional<backends::xquery::PropertyName> name = backends::xquery::propertyNameOf(term.text);
    if (!name || llvm::any_of(term.text, ir::isXmlSpace))
      throw unwritable(term, "a predicate must end in an XML name");
    const std::string &prefix =
        prefixes_.try_emplace(std::string(name->namespaceUri), "n" + std::to_string(prefixes_.size()))
            .first->second;
    property.name = prefix + ":" + std::string(name->localName);
    return property;
  }

  void addResource(const char *attribute, const ir::Term &term) {
    body_ += term.kind == ir::TermKind::Blank ? " rdf:nodeID" : attribute;
    ir::appendCanonicalValue(body_, term.text);
  }

  /// Closes the start tag.
  void addObject(const ir::Term &term) {
    if (term.kind != ir::TermKind::Literal)
      addResource(" rdf:resource", term);
    else if (term.tag.starts_with('@'))
      ir::appendCanonicalValue(body_ += " xml:lang", std::string_view(term.tag).substr(1));
    else if (!term.tag.empty())
      ir::appendCanonicalValue(body_ += " rdf:datatype", term.tag);
    body_ += '>';
    if (term.kind == ir::TermKind::Literal)
      ir::appendCanonicalText(body_, term.text);
  }

  void closeDescription() { body_ += previous_[0].isBound() ? "</rdf:Description>\n" : ""; }

  const runtime::ValuePool &pool_;
  std::string body_;
  ValueTriple previous_;
  std::map<runtime::Value, Property> properties_;
  std::map<std::string, std::string> prefixes_ = {{std::string(ir::vocabulary::rdf), "rdf"}};
};

} // namespace

NormalForm normalFormOf(engine::Instance &instance, const runtime::Cancellation &cancellation) {
  runtime::ValuePool pool(&instance.strings());
  const std::vector<ValueTriple> stated = sortedTriples(instance.rdf(false), pool, cancellation);
  NormalFormWriter writer(pool);
  for (const ValueTriple &triple : sortedTriples(instance.rdf(true), pool, cancellation)) {
    cancellation.check();
    writer.add(triple, !std::binary_search(stated.begin(), stated.end(), triple));
  }
  return writer.finish();
}

} // namespace xrqc::stores::xquery::triples
