#include "annotations/link/JsonLd.h"

#include "annotations/link/AnnotationContext.h"
#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"
#include "ir/Vocabulary.h"
#include "ir/Wording.h"

#include <llvm/ADT/StringExtras.h>
#include <nlohmann/json.hpp>

#include <charconv>
#include <cmath>
#include <set>

namespace xrqc::annotations {
namespace {

using Json = nlohmann::json;

/// The reader recurses.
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

/// Tools that cut a quote's prefix by UTF-16 units may leave half a character, which the parser refuses.
std::string withoutLoneSurrogates(std::string text) {
  auto isHalfAt = [&](size_t at, unsigned first) {
    llvm::StringRef escape = llvm::StringRef(text).substr(at, 6);
    unsigned unit = 0;
    return escape.consume_front("\\u") && !escape.getAsInteger(16, unit) && unit >> 10 == first >> 10;
  };
  for (size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 2)) {
    if (isHalfAt(at, 0xD800) && isHalfAt(at + 6, 0xDC00))
      at += 6;
    else if (isHalfAt(at, 0xD800) || isHalfAt(at, 0xDC00))
      text.replace(at + 2, 4, "FFFD");
  }
  return text;
}

Json parseJson(const std::string &path, std::string_view text) {
  try {
    return Json::parse(withoutLoneSurrogates(std::string(text)));
  } catch (const Json::parse_error &error) {
    // The parser writes "[kind] place: what it was parsing - cause; last read: 'bytes'".
    const llvm::StringRef cause =
        llvm::StringRef(error.what()).split(" - ").second.split("; last read").first;
    const size_t line = 1 + llvm::count(text.substr(0, error.byte - 1), '\n');
    throw ir::Error(ir::Fault::Data, path + ":" + std::to_string(line) + ": bad JSON: " + cause.str());
  } catch (const Json::out_of_range &) {
    throw ir::Error(ir::Fault::Data, path + ": a number is too large");
  }
}

llvm::ArrayRef<Json> itemsOf(const Json &value) {
  if (value.is_array())
    return value.get_ref<const Json::array_t &>();
  return {&value, 1};
}

/// Null if the value is no object, or lacks the key.
const Json *memberOf(const Json &value, const char *key) {
  const auto found = value.find(key);
  return found == value.end() ? nullptr : &*found;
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

  void readDocument(const Json &document) {
    for (const Json &item : itemsOf(document)) {
      if (!memberOf(item, "@context"))
        refuse("it has no @context");
      readNode(item);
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

  void checkContext(const Json &context) const {
    if (itemsOf(context).empty())
      refuse("it has another");
    for (const Json &item : itemsOf(context)) {
      llvm::StringRef address = item.is_string() ? stringOf(item, "@context") : "";
      // An annotation server adds the second, whose words only describe its containers.
      if ((!address.consume_front("http://") && !address.consume_front("https://")) ||
          (address != "www.w3.org/ns/anno.jsonld" &&
           (address != "www.w3.org/ns/ldp.jsonld" || itemsOf(context).size() == 1)))
        refuse("it has another");
    }
  }

  llvm::StringRef stringOf(const Json &value, llvm::StringRef key) const {
    if (!value.is_string())
      throw ir::Error(ir::Fault::Data, path_ + ": a value of " + ir::quote(key) + " is no string");
    return value.get_ref<const std::string &>();
  }

  ir::Term newBlank() { return {ir::TermKind::Blank, scope_ + "n" + std::to_string(blanks_++)}; }

  ir::Term resource(llvm::StringRef text, bool mayBeWord) const {
    if (const ContextTerm *term = mayBeWord ? findContextTerm(text) : nullptr)
      return ir::Term::iri(term->iri);
    if (text.consume_front("_:"))
      return {ir::TermKind::Blank, scope_ + "x" + llvm::toHex(text)};
    return ir::Term::iri(ir::resolveRefToken(base_, expandContextPrefix(text)));
  }

  ir::Term readNode(const Json &object) {
    const Json *id = memberOf(object, "id") ? memberOf(object, "id") : memberOf(object, "@id");
    ir::Term subject = id && !id->is_null() ? resource(stringOf(*id, "id"), false) : newBlank();
    for (const auto &[key, value] : object.get_ref<const Json::object_t &>())
      if (key != "id" && key != "@id")
        readMember(subject, key, value);
    return subject;
  }

  void readMember(const ir::Term &subject, llvm::StringRef key, const Json &value) {
    if (key == "@context") {
      checkContext(value);
    } else if (key == "type" || key == "@type") {
      for (const Json &type : itemsOf(value))
        triples.push_back(
            {subject, ir::Term::iri(ir::vocabulary::rdfType), resource(stringOf(type, key), true)});
    } else if (key == "@graph") {
      readValues(value, Coercion::Iri);
    } else if (ir::startsWith(key, "@")) {
      refuse("it uses " + ir::quote(key));
    } else if (const ContextTerm *term = findContextTerm(key); term || ir::hasScheme(key)) {
      const Coercion coercion = term ? term->coercion : Coercion::Text;
      const bool isList = coercion == Coercion::IriList && !value.is_null() && !memberOf(value, "@list");
      for (const ir::Term &object :
           isList ? std::vector{readList(value, coercion)} : readValues(value, coercion))
        triples.push_back({subject, resource(key, true), object});
    } else {
      unknownKeys.insert(ir::quote(key));
    }
  }

  ir::Term readList(const Json &value, Coercion coercion) {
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

  std::vector<ir::Term> readValues(const Json &value, Coercion coercion) {
    if (value.is_null())
      return {};
    if (value.is_array()) {
      std::vector<ir::Term> all;
      for (const Json &item : itemsOf(value))
        llvm::append_range(all, readValues(item, coercion));
      return all;
    }
    if (!value.is_object())
      return {readScalar(value, coercion)};
    if (const Json *list = memberOf(value, "@list"))
      return {readList(*list, coercion)};
    if (const Json *set = memberOf(value, "@set"))
      return readValues(*set, coercion);
    if (const Json *content = memberOf(value, "@value"))
      return content->is_null() ? std::vector<ir::Term>() : std::vector{readLiteral(value, *content)};
    return {readNode(value)};
  }

  ir::Term readLiteral(const Json &object, const Json &content) const {
    ir::Term plain = readScalar(content, Coercion::Text);
    if (const Json *tag = memberOf(object, "@language"); tag && tag->is_string()) {
      const llvm::StringRef language = stringOf(*tag, "@language");
      if (language.empty() || !llvm::isAlpha(language.front()) ||
          !llvm::all_of(language, [](char c) { return llvm::isAlnum(c) || c == '-'; }))
        throw ir::Error(ir::Fault::Data, path_ + ": " + ir::quote(language) + " is no language tag");
      return ir::Term::literal(plain.text, "@" + language.str());
    }
    const Json *type = memberOf(object, "type") ? memberOf(object, "type") : memberOf(object, "@type");
    return type ? ir::Term::literal(plain.text, resource(stringOf(*type, "@type"), true).text) : plain;
  }

  ir::Term readScalar(const Json &value, Coercion coercion) const {
    auto literal = [&](std::string_view text, std::string_view ownType) {
      const std::string countType = std::string(ir::vocabulary::xsd) + "nonNegativeInteger";
      return ir::Term::literal(text, coercion == Coercion::Count      ? countType
                                     : coercion == Coercion::DateTime ? ir::vocabulary::xsdDateTime
                                                                      : ownType);
    };
    if (value.is_boolean())
      return literal(value.dump(), ir::vocabulary::xsdBoolean);
    if (value.is_number_integer())
      return literal(value.dump(), ir::vocabulary::xsdInteger);
    if (value.is_number_float()) {
      const auto number = value.get<double>();
      return std::trunc(number) == number && std::abs(number) < 0x1p63
                 ? literal(std::to_string(static_cast<int64_t>(number)), ir::vocabulary::xsdInteger)
                 : literal(canonicalDouble(number), ir::vocabulary::xsdDouble);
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
  AnnotationReader reader(path, base, scope);
  reader.readDocument(parseJson(path, text));
  if (!reader.unknownKeys.empty())
    warn(path + ": left out, as the context does not define them: " + llvm::join(reader.unknownKeys, ", "));
  return std::move(reader.triples);
}

} // namespace xrqc::annotations
