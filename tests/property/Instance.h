#pragma once

// The property test's own model of XML and RDF. Nothing in this folder uses the product's code.

#include "property/Random.h"

#include <array>
#include <deque>
#include <optional>
#include <string>

namespace xrqc::property {

inline const std::string kBase = "http://example.org/data/";
inline const std::string kVocabulary = "http://example.org/";
inline const std::string kRdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline const std::string kRdfs = "http://www.w3.org/2000/01/rdf-schema#";
inline const std::string kXsd = "http://www.w3.org/2001/XMLSchema#";
inline const std::string kXmlNamespace = "http://www.w3.org/XML/1998/namespace";
inline const std::string kTei = "http://www.tei-c.org/ns/1.0";

struct TermData {
  enum Kind { Blank, Iri, Literal, Place } kind;
  std::string text;
  std::string tag;         ///< Empty, "@language" or a datatype.
  const TermData *asPlain; ///< The plain literal with this text.
};

/// Interned: equal terms are one pointer.
using Term = const TermData *;
using Triple = std::array<Term, 3>;

Term iri(const std::string &text);
Term blank(const std::string &label);
Term literal(const std::string &text, const std::string &tag = "");
Term integer(long long number);
/// Places sort as their texts do.
Term place(const std::string &text);
std::string toNTriples(Term term);

std::string escapedForIri(const std::string &text);
std::string escapedAsText(const std::string &text);
std::string escapedAsAttribute(const std::string &text);
std::string withoutExtension(std::string uri);

struct NodeTest;

struct Node {
  enum Kind { Document, Element, Attribute, Text, Comment } kind;
  std::string prefix, space, local;
  std::string text; ///< For a document, its file's name.
  std::string uri;
  Node *parent = nullptr;
  std::vector<Node *> attributes, children;
  int rank = 0;                      ///< In document order.
  std::vector<const Node *> inOrder; ///< Of a document: its nodes by rank.
  bool dropsExtension = false;       ///< Of a document.

  const Node &document() const { return parent ? parent->document() : *this; }
  std::string qualifiedName() const { return prefix.empty() ? local : prefix + ":" + local; }
  std::optional<std::string> attribute(const std::string &name) const;
  std::string stringValue(const std::vector<NodeTest> &without) const;
  std::string stringValue() const;
  std::string canonical() const;
  /// This node and all below it in document order, with attributes and without comments.
  std::vector<const Node *> subtree() const;
};

struct NodeTest {
  std::optional<Node::Kind> kind;   ///< node(), if absent.
  std::optional<std::string> space; ///< Any, if absent.
  std::string local;                ///< Any, if empty.
  bool starred = false;             ///< Whether it is spelled `*:local`.
};

bool passesAny(const std::vector<NodeTest> &tests, const Node &node);
/// What `{kind ?x without …}` binds at the node.
std::vector<Term> boundAt(const Node &node, const std::string &kind,
                          const std::vector<NodeTest> &without = {});

struct NamedGraph {
  Term name;
  std::vector<Triple> triples;
};

struct Instance {
  std::deque<Node> storage;
  std::vector<const Node *> documents, nodes;
  std::vector<Triple> stated;
  std::string quadsFile;
  /// Each stated triple lies in one or more. The first has the triples that name no graph in `quadsFile`.
  std::vector<NamedGraph> graphs;
  std::vector<Triple> remote;  ///< What a SERVICE finds.
  bool plainIds = false;       ///< Whether `id` names elements, as with `--id-attr id`.
  bool dropsExtension = false; ///< As with `--drop-extension`.
  bool hasBlankNodes = false;
};

/// Gives each node its URI and its rank.
void identifyNodes(Node &document, const Instance &instance);
/// The names of the graphs hold the seed, so that one server can keep several instances.
Instance randomInstance(unsigned seed, Random &random);

/// These vary the spelling where it must not matter: CDATA, references, unused namespaces, xsd:string.
std::string toXml(const Node &document, Random &random);
std::string toNQuads(const std::vector<Triple> &triples, Term graph, Random &random);

} // namespace xrqc::property
