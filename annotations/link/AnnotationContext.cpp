#include "annotations/link/AnnotationContext.h"

#include "annotations/link/Vocabulary.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

namespace xrqc::annotations {
namespace {

constexpr std::pair<std::string_view, std::string_view> contextPrefixes[] = {
    {"as", "http://www.w3.org/ns/activitystreams#"},
    {"dc", "http://purl.org/dc/elements/1.1/"},
    {"dcterms", "http://purl.org/dc/terms/"},
    {"dctypes", "http://purl.org/dc/dcmitype/"},
    {"foaf", "http://xmlns.com/foaf/0.1/"},
    {"iana", "http://www.iana.org/assignments/relation/"},
    {"oa", oa::prefix},
    {"owl", ir::vocabulary::owl},
    {"rdf", ir::vocabulary::rdf},
    {"rdfs", ir::vocabulary::rdfs},
    {"schema", "http://schema.org/"},
    {"skos", "http://www.w3.org/2004/02/skos/core#"},
    {"xsd", ir::vocabulary::xsd}};

/// Words that stand for the same name in the namespace, or as `word=name` for another.
struct WordGroup {
  const char *prefix;
  Coercion coercion;
  const char *words;
};

constexpr WordGroup contextWords[] = {
    {"oa", Coercion::Text,
     "Annotation Choice CssSelector CssStylesheet=CssStyle DataPositionSelector FragmentSelector "
     "HttpRequestState Motivation RangeSelector ResourceSelection SpecificResource SvgSelector "
     "TextPositionSelector TextQuoteSelector TextualBody TimeState XPathSelector"},
    {"oa", Coercion::Text,
     "assessing bookmarking classifying commenting describing editing highlighting identifying linking "
     "moderating questioning replying reviewing tagging auto=autoDirection ltr=ltrDirection "
     "rtl=rtlDirection"},
    {"oa", Coercion::Text, "bodyValue exact prefix processingLanguage styleClass suffix"},
    {"oa", Coercion::Iri,
     "body=hasBody cached=cachedSource canonical endSelector=hasEndSelector refinedBy renderedVia "
     "scope=hasScope selector=hasSelector source=hasSource startSelector=hasStartSelector state=hasState "
     "stylesheet=styledBy target=hasTarget via"},
    {"oa", Coercion::Word, "motivation=motivatedBy purpose=hasPurpose textDirection"},
    {"oa", Coercion::DateTime, "sourceDate sourceDateEnd sourceDateStart"},
    {"oa", Coercion::Count, "end start"},
    {"as", Coercion::Text,
     "AnnotationCollection=OrderedCollection AnnotationPage=OrderedCollectionPage Software=Application"},
    {"as", Coercion::Iri, "first generator last next partOf prev"},
    {"as", Coercion::IriList, "items"},
    {"as", Coercion::Count, "startIndex total=totalItems"},
    {"dc", Coercion::Text, "format language"},
    {"dcterms", Coercion::Iri, "conformsTo creator rights"},
    {"dcterms", Coercion::DateTime, "created generated=issued modified"},
    {"dctypes", Coercion::Text, "Audio=Sound Dataset Image=StillImage Text Video=MovingImage"},
    {"foaf", Coercion::Text, "Organization Person email=mbox email_sha1=mbox_sha1sum name nickname=nick"},
    {"foaf", Coercion::Iri, "homepage"},
    {"rdf", Coercion::Text, "value"},
    {"rdfs", Coercion::Text, "label"},
    {"schema", Coercion::Text, "Audience accessibility=accessibilityFeature"},
    {"schema", Coercion::Iri, "audience"}};

} // namespace

const ContextTerm *findContextTerm(llvm::StringRef word) {
  static const llvm::StringMap<ContextTerm> terms = [] {
    llvm::StringMap<ContextTerm> all;
    for (const WordGroup &group : contextWords)
      for (const llvm::StringRef entry : llvm::split(group.words, ' ')) {
        const auto [key, name] = entry.split('=');
        all[key] = {expandContextPrefix(group.prefix + (":" + (name.empty() ? key : name).str())),
                    group.coercion};
      }
    return all;
  }();
  const auto found = terms.find(word);
  return found == terms.end() ? nullptr : &found->second;
}

std::string expandContextPrefix(llvm::StringRef text) {
  const auto [prefix, rest] = text.split(':');
  for (const auto &[name, iri] : contextPrefixes)
    if (prefix == llvm::StringRef(name) && prefix != text && !ir::startsWith(rest, "//"))
      return std::string(iri).append(rest);
  return text.str();
}

} // namespace xrqc::annotations
