#pragma once

// The property test's own model of XML and RDF. Nothing in this folder uses the product's code.

#include "property/Random.h"

#include <array>
#include <deque>
#include <string>

namespace xrqc::property {

inline const std::string kBase = "http://example.org/data/";
inline const std::string kVocabulary = "http://example.org/";
inline const std::string kRdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
inline const std::string kRdfs = "http://www.w3.org/2000/01/rdf-schema#";
inline const std::string kXsd = "http://www.w3.org/2001/XMLSchema#";
inline const std::string kXmlNamespace = "http://www.w3.org/XML/1998/namespace";

struct TermData {
  enum Kind { Blank, Iri, Literal } kind;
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
std::string toNTriples(Term term);

struct Node {
  enum Kind { Document, Element, Attribute, Text, Comment } kind;
  std::string prefix, space, local;
  std::string text; ///< For a document, its file's name.
  std::string uri;
  Node *parent = nullptr;
  std::vector<Node *> attributes, children;

  std::string qualifiedName() const { return prefix.empty() ? local : prefix + ":" + local; }
  std::string stringValue() const;
  std::string canonical() const;
  /// What `{kind ?x}` binds here.
  std::vector<std::string> bound(const std::string &kind) const;
  /// This node and all below it, with attributes and without comments.
  std::vector<const Node *> subtree() const;
};

struct Instance {
  std::deque<Node> storage;
  std::vector<const Node *> documents, nodes;
  std::vector<Triple> stated;
  bool plainIds = false; ///< Whether `id` names elements, as with `--id-attr id`.
};

void assignUris(Node &document, bool plainIds);
void generate(Instance &instance, Random &random);

/// Both vary the spelling where it must not matter: CDATA, references, unused namespaces, xsd:string.
std::string toXml(const Node &document, Random &random);
std::string toNTriples(const std::vector<Triple> &triples, Random &random);

} // namespace xrqc::property
