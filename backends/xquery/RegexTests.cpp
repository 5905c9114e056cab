#include "backends/xquery/RegexTests.h"

#include "ir/Error.h"
#include "ir/XmlNames.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

std::string javaRanges(llvm::ArrayRef<ir::CodePointRange> ranges) {
  std::string items;
  for (const auto &[first, last] : ranges)
    items += "\\x{" + llvm::utohexstr(first) + "}-\\x{" + llvm::utohexstr(last) + "}";
  return items;
}

/// Reads a pattern, refuses what XPath lacks, and spells the rest so that Java reads it as XPath does.
class JavaSpelling {
public:
  JavaSpelling(const std::string &pattern, llvm::StringRef flags)
      : pattern_(pattern), rest_(pattern), flags_(flags) {}

  std::string take() {
    std::string out;
    while (!rest_.empty())
      out += takePart();
    return out;
  }

private:
  [[noreturn]] void refuse(const std::string &part) const {
    throw ir::Error(ir::Fault::Usage, "XQuery cannot match " + part + " in the regular expression " +
                                          ir::quoteString(pattern_) +
                                          "; bind the value, and test it with FILTER(REGEX(…))");
  }

  llvm::StringRef takeFront(size_t length) {
    const llvm::StringRef front = rest_.take_front(length);
    rest_ = rest_.drop_front(front.size());
    return front;
  }

  std::string takePart() {
    for (const llvm::StringRef possessive : {"*+", "++", "?+", "}+"})
      if (rest_.take_front(2) == possessive)
        refuse("'" + possessive.str() + "'");
    if (rest_.take_front(2) == "(?" && rest_.take_front(3) != "(?:")
      refuse("a group that starts with '(?'");
    if (rest_.take_front(2) == "{,")
      refuse("'{,'");
    const char c = takeFront(1)[0];
    const bool hasLines = flags_.contains('m');
    switch (c) {
    case '\\':
      return takeEscape();
    case '.':
      return flags_.contains('s') ? "(?s:.)" : "[^\\n\\r]";
    case '^':
      return hasLines ? R"((?:\A|(?<=\n)(?!\z)))" : "^";
    case '$':
      return hasLines ? R"((?=\n|\z))" : "\\z";
    case '[':
      return takeClass();
    default:
      return flags_.contains('x') && ir::isXmlSpace(c) ? "" : std::string(1, c);
    }
  }

  /// After its "[". A subtraction looks back at the character.
  std::string takeClass() {
    std::string out = "[";
    while (!rest_.empty() && !rest_.consume_front("]")) {
      if (rest_.consume_front("-[")) {
        const std::string subtracted = takeClass();
        rest_.consume_front("]");
        return "(?:" + out + "](?<!" + subtracted + "))";
      }
      const char c = takeFront(1)[0];
      out += c == '\\' ? takeEscape() : c == '&' ? "\\&" : std::string(1, c);
    }
    return out + "]";
  }

  std::string takeEscape() {
    const char c = takeFront(1)[0];
    auto classOf = [&](const std::string &items) {
      return (llvm::toLower(c) == c ? "[" : "[^") + items + "]";
    };
    switch (llvm::toLower(c)) {
    case 's':
      return classOf(R"( \t\n\r)");
    case 'd':
      return classOf(R"(\p{Nd})");
    case 'w':
      return classOf(R"(\p{L}\p{M}\p{N}\p{S})");
    case 'i':
      return classOf(javaRanges(ir::xmlNameStartRanges));
    case 'c':
      return classOf(javaRanges(ir::xmlNameRanges));
    case 'p':
      return std::string{'\\', c} + takeProperty();
    default:
      if (!llvm::StringRef(R"(nrt\|.?*+(){}-[]^$123456789)").contains(c))
        refuse(llvm::isASCII(c) ? std::string("'\\") + c + "'"
                                : "a backslash before a character outside ASCII");
      return {'\\', c};
    }
  }

  std::string takeProperty() {
    llvm::StringRef name = takeFront(rest_.find('}') + 1);
    if (name.empty() || name[0] != '{')
      refuse("'\\p' without braces");
    if (flags_.contains('i') && (name == "{Lu}" || name == "{Ll}" || name == "{Lt}"))
      refuse("a category of one case under the flag 'i'");
    return name.consume_front("{Is") ? "{In" + name.str() : name.str();
  }

  const std::string &pattern_;
  llvm::StringRef rest_, flags_;
};

} // namespace

Expr matchRegex(Module &module, Expr value, const std::string &pattern, const std::string &flags) {
  if (!llvm::is_contained(flags, 'q')) {
    const std::string forJava = JavaSpelling(pattern, flags).take();
    if (module.dialect().takesJavaRegexes() && forJava != pattern)
      return call("matches",
                  {std::move(value), literal(forJava), literal(llvm::is_contained(flags, 'i') ? "ij" : "j")});
  }
  if (module.mustAvoid(Departure::MisreadsPathPredicates))
    return module.local("matches", {std::move(value), literal(pattern), literal(flags)});
  return flags.empty() ? call("matches", {std::move(value), literal(pattern)})
                       : call("matches", {std::move(value), literal(pattern), literal(flags)});
}

} // namespace xrqc::backends::xquery
