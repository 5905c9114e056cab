// Small instances over few names and values, so that patterns match and joins meet.

#include "property/Instance.h"
#include "property/Text.h"

namespace xrqc::property {
namespace {

class InstanceGenerator {
public:
  InstanceGenerator(Instance &instance, Random &random) : instance_(instance), random_(random) {}

  void run(unsigned seed) {
    instance_.plainIds = random_.percent(50);
    instance_.dropsExtension = seed % 4 == 0;
    instance_.hasBlankNodes = seed % 2 == 0;
    const std::string number = std::to_string(seed);
    instance_.quadsFile = "data" + number + ".nq";
    for (const std::string &name : {kBase + instance_.quadsFile, kVocabulary + "g" + number + "a",
                                    kVocabulary + "g" + number + "b", kVocabulary + "g" + number + "c"})
      instance_.graphs.push_back({iri(name)});
    for (const char *file : {"a.xml", "dir/b c.xml", "dir/d.xml"})
      addDocument(file);
    chooseResources();
    addSchema();
    for (int i = 0; i < 64; ++i)
      addStatement();
    for (const Triple &triple : instance_.stated)
      spread(triple);
  }

private:
  Term named(const std::string &stem, int count) {
    return iri(kVocabulary + stem + std::to_string(random_.below(count)));
  }
  Term anyClass() { return named("C", 5); }
  Term anyProperty() { return named("p", 5); }

  /// No two have one value, so that MIN and MAX have one answer.
  Term anyMoment() {
    using Spelled = std::pair<const char *, const char *>;
    const auto [text, type] = random_.oneOf<Spelled>({{"1851", "gYear"},
                                                      {"0354", "gYear"},
                                                      {"-0300", "gYear"},
                                                      {"-0070", "gYear"},
                                                      {"1851-05", "gYearMonth"},
                                                      {"-0070-11", "gYearMonth"},
                                                      {"09:30:00Z", "time"},
                                                      {"10:00:00+05:00", "time"}});
    return literal(text, kXsd + type);
  }

  std::string anyText() {
    if (random_.percent(12))
      return random_.oneOf({named("r", 4)->text, named("r", 4)->text,
                            random_.pick(instance_.graphs).name->text,
                            instance_.dropsExtension ? kBase + "a#n1" : kBase + "a.xml#n1"});
    if (random_.percent(10))
      return anyMoment()->text;
    if (random_.percent(12))
      return random_.oneOf({"Straße", "STRASSE 7", "CAFÉ Rome", "cafe\u0301, paris", "Paris—Rome", "ώς ΩΣ"});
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
    if (random_.percent(70))
      addPrefixDefinitions(*document.children[0]);
    identifyNodes(document, instance_);
    instance_.documents.push_back(&document);
    for (const Node *node : document.inOrder)
      instance_.nodes.push_back(node);
  }

  void addPrefixDefinitions(Node &parent) {
    using Rule = std::pair<const char *, const char *>;
    for (int i = 0; i < 2; ++i) {
      const auto [pattern, replacement] = random_.oneOf<Rule>(
          {{"n([01])", "d.xml#n$1"}, {"(n.|r)", "#$1"}, {"([a-z][0-9])", "http://example.org/$1"}});
      Node &definition = add(&parent, {Node::Element, "", kTei, "prefixDef"});
      add(&definition, {Node::Attribute, "", "", "ident", "to"});
      add(&definition, {Node::Attribute, "", "", "matchPattern", pattern});
      add(&definition, {Node::Attribute, "", "", "replacementPattern", replacement});
    }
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
    if (random_.percent(25)) {
      const std::string first = random_.oneOf({"#", "#", "", "to:"}), id = anyId();
      const std::string rest = random_.oneOf({"", " #n0", "  d.xml#n2", " http://example.org/r1", " to:r1",
                                              " ../a.xml#n1", " b%20c.xml Z%C3%BCrich"});
      add(&element, {Node::Attribute, "", "", "who", first + id + rest});
    }
    if (random_.percent(7))
      add(&element, {Node::Attribute, "xml", kXmlNamespace, "base",
                     random_.oneOf<std::string>({"dir/", "../", kBase + "dir/x.xml", kBase})});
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
    const Node &first = *instance_.documents[0];
    const std::string root = first.uri + "#/" + first.children[0]->local;
    for (const std::string &uri : {random_.pick(instance_.documents)->uri, first.uri + "#n1", root + "(1)",
                                   root + "/a(9)", kBase + "absent.xml#/a"})
      resources_.push_back(iri(uri));
    resources_.push_back(random_.pick(instance_.graphs).name);
    if (instance_.hasBlankNodes)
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
    if (text.size() < 4 && spelledNumber(text) && random_.percent(70))
      return literal(text, kXsd + (text == "1.5" ? "decimal" : "integer"));
    return literal(text, random_.oneOf<std::string>({"", "", "", "@en", "@fr", kVocabulary + "type"}));
  }

  void addStatement() {
    const Term subject = random_.pick(resources_);
    if (random_.percent(15))
      instance_.stated.push_back({subject, iri(kRdf + "type"), anyClass()});
    else if (random_.percent(12))
      instance_.stated.push_back({subject, iri(kVocabulary + "size"), integer(random_.oneOf({2, 3, 7, 10}))});
    else if (random_.percent(10))
      instance_.stated.push_back({subject, iri(kVocabulary + "when"), anyMoment()});
    else
      instance_.stated.push_back(
          {subject, anyProperty(), random_.percent(45) ? anyLiteral() : random_.pick(resources_)});
  }

  void spread(const Triple &triple) {
    do
      instance_.graphs[random_.oneOf({0, 1, 1, 2, 2, 3})].triples.push_back(triple);
    while (random_.percent(30));
    if (triple[0]->kind != TermData::Blank && triple[2]->kind != TermData::Blank && random_.percent(75))
      instance_.remote.push_back(triple);
  }

  Instance &instance_;
  Random &random_;
  std::vector<Term> resources_;
};

} // namespace

Instance randomInstance(unsigned seed, Random &random) {
  Instance instance;
  InstanceGenerator(instance, random).run(seed);
  return instance;
}

} // namespace xrqc::property
