#include "driver/link/JsonLd.h"

#include "driver/link/AnnotationContext.h"
#include "frontend/Diagnostics.h"
#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>

#include <charconv>
#include <cmath>
#include <set>

namespace xrqc::linking {
namespace {

namespace json = llvm::json;

/// Both the parser and the reader recurse.
constexpr int jsonDepthLimit = 200;

bool nestsTooDeep(std::string_view text) {
  int depth = 0;
  bool inString = false;
  for (size_t at = 0; at < text.size() && depth <= jsonDepthLimit; ++at) {
    const char c = text[at];
    if (c == '\\')
      ++at;
    else if (c == '"')
      inString = !inString;
    else if (!inString)
      depth += (c == '[' || c == '{') - (c == ']' || c == '}');
  }
  return depth > jsonDepthLimit;
}

llvm::ArrayRef<json::Value> itemsOf(const json::Value &value) {
  const json::Array *array = value.getAsArray();
  return array ? llvm::ArrayRef(array->data(), array->size()) : llvm::ArrayRef(value);
}

/// As JSON-LD writes an xsd:double, as in 1.5E0.
std::string canonicalDouble(double number) {
  std::array<char, 32> digits;
  const std::string text(
      digits.data(), std::to_chars(digits.begin(), digits.end(), number, std::chars_format::scientific).ptr);
  const auto [mantissa, exponent] = llvm::StringRef(text).split('e');
  return mantissa.str() + (mantissa.contains('.') ? "E" : ".0E") + std::to_string(std::stoi(exponent.str()));
}

class AnnotationReader {
public:
  AnnotationReader(const std::string &path, const std::string &base, const std::string &scope)
      : path_(path), base_(base), scope_(scope) {}

  void readDocument(const json::Value &document) {
    for (const json::Value &item : itemsOf(document)) {
      const json::Object *object = item.getAsObject();
      if (!object || !object->get("@context"))
        refuse("it has no @context");
      readNode(*object);
    }
  }

  std::vector<std::array<ir::Term, 3>> triples;
  /// The keys that the context does not define, which JSON-LD drops.
  std::set<std::string> unknownKeys;

private:
  [[noreturn]] void refuse(const std::string &cause) const {
    throw ir::Error(
        ir::Fault::Data,
        path_ + ": only JSON-LD with the context http://www.w3.org/ns/anno.jsonld is read, and " + cause +
            "; convert it first, for example with 'rdfpipe -i json-ld -o nt FILE > FILE.nt' (rdflib)");
  }

  void checkContext(const json::Value &context) const {
    if (itemsOf(context).empty())
      refuse("it has another");
    for (const json::Value &item : itemsOf(context)) {
      llvm::StringRef address = item.getAsString().getValueOr("");
      // An annotation server adds the second, whose words only describe its containers.
      if ((!address.consume_front("http://") && !address.consume_front("https://")) ||
          (address != "www.w3.org/ns/anno.jsonld" &&
           (address != "www.w3.org/ns/ldp.jsonld" || itemsOf(context).size() == 1)))
        refuse("it has another");
    }
  }

  llvm::StringRef stringOf(const json::Value &value, llvm::StringRef key) const {
    const llvm::Optional<llvm::StringRef> text = value.getAsString();
    if (!text)
      throw ir::Error(ir::Fault::Data, path_ + ": a value of " + frontend::quote(key) + " is no string");
    return *text;
  }

  ir::Term newBlank() { return {ir::TermKind::Blank, scope_ + "n" + std::to_string(blanks_++)}; }

  ir::Term resource(llvm::StringRef text, bool mayBeWord) const {
    if (const ContextTerm *term = mayBeWord ? findContextTerm(text) : nullptr)
      return ir::Term::iri(term->iri);
    if (text.consume_front("_:"))
      return {ir::TermKind::Blank, scope_ + "x" + llvm::toHex(text)};
    return ir::Term::iri(ir::resolveRefToken(base_, expandContextPrefix(text)));
  }

  ir::Term readNode(const json::Object &object) {
    const json::Value *id = object.get("id") ? object.get("id") : object.get("@id");
    ir::Term subject = id && !id->getAsNull() ? resource(stringOf(*id, "id"), false) : newBlank();
    // The object's own order is that of a hash table.
    std::set<llvm::StringRef> keys;
    for (const auto &member : object)
      keys.insert(member.first);
    for (const llvm::StringRef key : keys)
      if (key != "id" && key != "@id")
        readMember(subject, key, *object.get(key));
    return subject;
  }

  void readMember(const ir::Term &subject, llvm::StringRef key, const json::Value &value) {
    if (key == "@context") {
      checkContext(value);
    } else if (key == "type" || key == "@type") {
      for (const json::Value &type : itemsOf(value))
        triples.push_back(
            {subject, ir::Term::iri(ir::vocabulary::rdfType), resource(stringOf(type, key), true)});
    } else if (key == "@graph") {
      readValues(value, Coercion::Iri);
    } else if (ir::startsWith(key, "@")) {
      refuse("it uses " + frontend::quote(key));
    } else if (const ContextTerm *term = findContextTerm(key); term || ir::hasScheme(key)) {
      const Coercion coercion = term ? term->coercion : Coercion::Text;
      const bool isList = coercion == Coercion::IriList && !value.getAsNull() &&
                          !(value.getAsObject() && value.getAsObject()->get("@list"));
      for (const ir::Term &object :
           isList ? std::vector{readList(value, coercion)} : readValues(value, coercion))
        triples.push_back({subject, resource(key, true), object});
    } else {
      unknownKeys.insert(frontend::quote(key));
    }
  }

  ir::Term readList(const json::Value &value, Coercion coercion) {
    ir::Term rest = ir::Term::iri(ir::vocabulary::rdfNil);
    const std::vector<ir::Term> items = readValues(value, coercion);
    for (const ir::Term &item : llvm::reverse(items)) {
      const ir::Term cell = newBlank();
      triples.push_back({cell, ir::Term::iri(ir::vocabulary::rdfFirst), item});
      triples.push_back({cell, ir::Term::iri(ir::vocabulary::rdfRest), rest});
      rest = cell;
    }
    return rest;
  }

  std::vector<ir::Term> readValues(const json::Value &value, Coercion coercion) {
    if (value.getAsNull())
      return {};
    if (value.getAsArray()) {
      std::vector<ir::Term> all;
      for (const json::Value &item : itemsOf(value))
        llvm::append_range(all, readValues(item, coercion));
      return all;
    }
    const json::Object *object = value.getAsObject();
    if (!object)
      return {readScalar(value, coercion)};
    if (const json::Value *list = object->get("@list"))
      return {readList(*list, coercion)};
    if (const json::Value *set = object->get("@set"))
      return readValues(*set, coercion);
    if (const json::Value *content = object->get("@value"))
      return content->getAsNull() ? std::vector<ir::Term>() : std::vector{readLiteral(*object, *content)};
    return {readNode(*object)};
  }

  ir::Term readLiteral(const json::Object &object, const json::Value &content) const {
    ir::Term plain = readScalar(content, Coercion::Text);
    if (const llvm::Optional<llvm::StringRef> language = object.getString("@language")) {
      if (language->empty() || !llvm::isAlpha(language->front()) ||
          !llvm::all_of(*language, [](char c) { return llvm::isAlnum(c) || c == '-'; }))
        throw ir::Error(ir::Fault::Data, path_ + ": " + frontend::quote(*language) + " is no language tag");
      return ir::Term::literal(plain.text, "@" + language->str());
    }
    const json::Value *type = object.get("type") ? object.get("type") : object.get("@type");
    return type ? ir::Term::literal(plain.text, resource(stringOf(*type, "@type"), true).text) : plain;
  }

  ir::Term readScalar(const json::Value &value, Coercion coercion) const {
    auto literal = [&](std::string_view text, std::string_view ownType) {
      const std::string countType = std::string(ir::vocabulary::xsd) + "nonNegativeInteger";
      return ir::Term::literal(text, coercion == Coercion::Count      ? countType
                                     : coercion == Coercion::DateTime ? ir::vocabulary::xsdDateTime
                                                                      : ownType);
    };
    if (const llvm::Optional<bool> truth = value.getAsBoolean())
      return literal(*truth ? "true" : "false", ir::vocabulary::xsdBoolean);
    if (const llvm::Optional<int64_t> integer = value.getAsInteger())
      return literal(std::to_string(*integer), ir::vocabulary::xsdInteger);
    if (const llvm::Optional<double> number = value.getAsNumber()) {
      if (!std::isfinite(*number))
        throw ir::Error(ir::Fault::Data, path_ + ": a number is too large");
      return literal(canonicalDouble(*number), ir::vocabulary::xsdDouble);
    }
    const llvm::StringRef text = stringOf(value, "@value");
    if (coercion == Coercion::Iri || coercion == Coercion::IriList || coercion == Coercion::Word)
      return resource(text, coercion == Coercion::Word);
    return literal(text, {});
  }

  const std::string &path_, &base_, &scope_;
  uint64_t blanks_ = 0;
};

} // namespace

std::vector<std::array<ir::Term, 3>> readWebAnnotations(const std::string &path, const std::string &base,
                                                        std::string_view text, const std::string &scope,
                                                        llvm::function_ref<void(const std::string &)> warn) {
  if (text.starts_with("\xEF\xBB\xBF"))
    text.remove_prefix(3);
  if (nestsTooDeep(text))
    throw ir::Error(ir::Fault::Data,
                    path + ": JSON nests deeper than the limit of " + std::to_string(jsonDepthLimit));
  llvm::Expected<json::Value> document = json::parse(text);
  if (!document) {
    // The parser writes "[line:column, byte=N]: cause".
    const std::string message = llvm::toString(document.takeError());
    const auto [place, cause] = llvm::StringRef(message).split("]: ");
    throw ir::Error(ir::Fault::Data,
                    path + ":" + place.drop_front().split(':').first.str() + ": bad JSON: " + cause.str());
  }
  AnnotationReader reader(path, base, scope);
  reader.readDocument(*document);
  if (!reader.unknownKeys.empty())
    warn(path + ": left out, as the context does not define them: " + llvm::join(reader.unknownKeys, ", "));
  return std::move(reader.triples);
}

} // namespace xrqc::linking
