// Small instances over few names and values, so that patterns match and joins meet.

#include "property/Instance.h"

namespace xrqc::property {
namespace {

class InstanceGenerator {
public:
  InstanceGenerator(Instance &instance, Random &random) : instance_(instance), random_(random) {}

  void run() {
    instance_.plainIds = random_.percent(50);
    for (const char *file : {"a.xml", "dir/b c.xml", "dir/d.xml"})
      addDocument(file);
    chooseResources();
    addSchema();
    for (int i = 0; i < 60; ++i)
      addStatement();
  }

private:
  Term named(const std::string &stem, int count) {
    return iri(kVocabulary + stem + std::to_string(random_.below(count)));
  }
  Term anyClass() { return named("C", 5); }
  Term anyProperty() { return named("p", 5); }

  std::string anyText() {
    if (random_.percent(12))
      return random_.percent(60) ? named("r", 4)->text : kBase + "a.xml#n1";
    if (random_.percent(25))
      return random_.oneOf(
          {" two  words\n", "two words", " ", "a&b<c>", "it's \"{so}\"", "x\\\ty\r", "1.5", "a"});
    return random_.oneOf({"Paris", "Zürich", "Rome", "7", "10", "2"});
  }

  Node &add(Node *parent, const Node &node) {
    Node &added = instance_.storage.emplace_back(node);
    added.parent = parent;
    if (parent)
      (node.kind == Node::Attribute ? parent->attributes : parent->children).push_back(&added);
    return added;
  }

  void addDocument(const std::string &file) {
    Node &document = add(nullptr, {.kind = Node::Document, .text = file});
    addElement(document, 0);
    assignUris(document, instance_.plainIds);
    instance_.documents.push_back(&document);
    for (const Node *node : document.subtree())
      instance_.nodes.push_back(node);
  }

  void addAttributes(Node &element) {
    // Few IDs, so that some are shared.
    const auto anyId = [&] { return "n" + std::to_string(random_.below(4)); };
    if (random_.percent(20))
      add(&element, {Node::Attribute, "q", "urn:two", "k", anyText()});
    if (random_.percent(40))
      add(&element, {Node::Attribute, "", "", "k", random_.percent(8) ? "" : anyText()});
    if (random_.percent(15))
      add(&element, {Node::Attribute, "xml", kXmlNamespace, "id", anyId()});
    if (random_.percent(15))
      add(&element, {Node::Attribute, "", "", "id", random_.percent(20) ? "not one" : anyId()});
    if (random_.percent(20))
      add(&element, {Node::Attribute, "", "", "who",
                     "#" + anyId() + random_.oneOf({"", " #n0", "  d.xml#n2", " http://example.org/r1"})});
  }

  void addElement(Node &parent, int depth) {
    using Name = std::pair<const char *, const char *>;
    const auto [prefix, space] =
        random_.percent(60) ? Name{"", ""}
                            : random_.oneOf<Name>({{"", "urn:one"}, {"p", "urn:one"}, {"q", "urn:two"}});
    Node &element =
        add(&parent, {Node::Element, prefix, space, random_.oneOf({"a", "a", "b", "b", "c", "text"})});
    addAttributes(element);
    const bool isLeaf = depth == 3 || random_.percent(depth * 25);
    for (int left = isLeaf ? random_.percent(85) : random_.between(depth ? 2 : 4, 5); left > 0; --left) {
      const bool followsText = !element.children.empty() && element.children.back()->kind == Node::Text;
      if (!followsText && (isLeaf || random_.percent(25)))
        add(&element, {.kind = Node::Text, .text = anyText()});
      else if (random_.percent(followsText ? 30 : 5))
        add(&element, {.kind = Node::Comment, .text = "note"});
      else
        addElement(element, depth + 1);
    }
  }

  void chooseResources() {
    for (int i = 0; i < 22; ++i) {
      const Node *node = random_.pick(instance_.nodes);
      resources_.push_back(
          iri((node->kind != Node::Element && node->parent && i % 3 ? node->parent : node)->uri));
    }
    for (int i = 0; i < 8; ++i)
      resources_.push_back(named("r", 4));
    // A document, an ID, and three near misses that name no node.
    const std::string root = kBase + "a.xml#/" + instance_.documents[0]->children[0]->local;
    for (const std::string &uri : {random_.pick(instance_.documents)->uri, kBase + "a.xml#n1", root + "(1)",
                                   root + "/a(9)", kBase + "absent.xml#/a"})
      resources_.push_back(iri(uri));
    if (random_.percent(50))
      resources_.insert(resources_.end(), {blank("x"), blank("x"), blank("Paris")});
  }

  void addSchema() {
    std::vector<Triple> &stated = instance_.stated;
    for (int i = random_.between(2, 5); i > 0; --i)
      stated.push_back({anyClass(), iri(kRdfs + "subClassOf"), anyClass()});
    for (int i = random_.between(1, 3); i > 0; --i)
      stated.push_back({anyProperty(), iri(kRdfs + "subPropertyOf"), anyProperty()});
    stated.push_back({anyProperty(), iri(kRdfs + "domain"), anyClass()});
    stated.push_back({anyProperty(), iri(kRdfs + "range"), anyClass()});
    if (random_.percent(35)) {
      // The schema's own vocabulary can be specialised too.
      const Term special = iri(kVocabulary + "special");
      const bool types = random_.percent(50);
      stated.push_back(
          {special, iri(kRdfs + "subPropertyOf"), iri(types ? kRdf + "type" : kRdfs + "subClassOf")});
      stated.push_back({types ? random_.pick(resources_) : anyClass(), special, anyClass()});
    }
  }

  Term anyLiteral() {
    if (random_.percent(10))
      return literal(random_.pick(random_.percent(50) ? instance_.nodes : instance_.documents)->uri);
    const std::string text = anyText();
    if (std::isdigit(text[0]) && random_.percent(70))
      return literal(text, kXsd + (text == "1.5" ? "decimal" : "integer"));
    return literal(text, random_.oneOf<std::string>({"", "", "", "@en", "@fr", kVocabulary + "type"}));
  }

  void addStatement() {
    const Term subject = random_.pick(resources_);
    if (random_.percent(15))
      instance_.stated.push_back({subject, iri(kRdf + "type"), anyClass()});
    else if (random_.percent(12))
      instance_.stated.push_back({subject, iri(kVocabulary + "size"), integer(random_.oneOf({2, 3, 7, 10}))});
    else
      instance_.stated.push_back(
          {subject, anyProperty(), random_.percent(45) ? anyLiteral() : random_.pick(resources_)});
  }

  Instance &instance_;
  Random &random_;
  std::vector<Term> resources_;
};

} // namespace

void generate(Instance &instance, Random &random) {
  InstanceGenerator(instance, random).run();
}

} // namespace xrqc::property
