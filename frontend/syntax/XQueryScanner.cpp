#include "frontend/syntax/XQueryScanner.h"

#include "frontend/Limits.h"
#include "frontend/syntax/XQueryCursor.h"
#include "frontend/syntax/XQueryFunctions.h"
#include "ir/XmlText.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>

#include <utility>

namespace xrqc::frontend {
namespace {

using PieceKind = ir::XQuery::Piece::Kind;

/// The words have a space on either side.
bool isWordOf(std::string_view word, std::string_view words) {
  return !word.empty() && words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

constexpr std::string_view standardPrefixes = " fn xs map array math local ";
/// The backend has its own, which know the documents by their URIs.
constexpr std::string_view replacedFunctions =
    " doc doc-available collection uri-collection document-uri base-uri parse-xml ";
/// After these, another keyword comes, and no operand.
constexpr std::string_view unfinishedKeywords =
    " order group stable instance treat cast castable ascending "
    "descending empty greatest least default allowing only start end ";

struct XQueryName {
  Range range;
  std::string_view prefix, local;
  /// Of Q{uri}local.
  std::optional<std::string_view> uri;

  bool isPlain() const { return prefix.empty() && !uri; }
};

/// "?", "<", "*" and each name mean one thing after an operand, and another where an operand can start.
class XQueryScanner : XQueryCursor {
public:
  XQueryScanner(const SourceText &source, uint32_t begin) : XQueryCursor(source, begin + 1), begin_(begin) {}

  ScannedXQuery scan() && {
    checkDeclaration();
    readUntil(')', begin_);
    cutAt(at - 1);
    xquery_.place = begin_;
    xquery_.text = ir::normalizeSpace(text({begin_ + 1, at - 1}));
    xquery_.body = std::move(pieces);
    if (xquery_.text.empty())
      throw Problem{{begin_, at}, "this XQueryFILTER is empty"};
    xquery_.testsOneDocument = xquery_.parameters.size() == 1 && uses_ == usesAsDocument_;
    return {std::move(xquery_), at};
  }

private:
  void enter(uint32_t opening) {
    if (++depth_ > limits::nesting)
      throw Problem{{opening, opening + 1},
                    "the XQuery nests deeper than the limit of " + std::to_string(limits::nesting) +
                        " levels"};
  }

  /// An expression, and the bracket that closes it.
  void readUntil(char32_t closer, uint32_t opening) {
    enter(opening);
    const bool outerTypeswitch = std::exchange(inTypeswitch_, false);
    afterOperand_ = false;
    for (skipSpace(); peek() != closer; skipSpace()) {
      if (isAtEnd() || peek() == ')' || peek() == ']' || peek() == '}')
        failUnclosed(opening, "bracket");
      const bool wasArrow = sees("=>");
      readToken();
      afterArrow_ = wasArrow;
    }
    ++at;
    --depth_;
    inTypeswitch_ = outerTypeswitch;
    afterOperand_ = true;
  }

  void readToken() {
    const uint32_t begin = at;
    const char32_t first = peek();
    if (startsName(first))
      return readWord();
    if (sees("(#"))
      throw Problem{{begin, begin + 2}, "an XQueryFILTER cannot have a pragma"};
    // The engine would find calls in it where this scanner sees a string.
    if (first == '`' && !sees("``["))
      throw Problem{{begin, begin + 1}, "an XQueryFILTER cannot have a string template of XQuery 4"};
    if (first == '(' || first == '[' || first == '{') {
      ++at;
      return readUntil(first == '(' ? ')' : first == '[' ? ']' : '}', begin);
    }
    if (first == ';' && depth_ == 1)
      return endDeclaration();
    // BaseX's "a ?? b !! c", where b is no key of a look-up.
    if (afterOperand_ && take("??")) {
      afterOperand_ = false;
      return;
    }
    if (readOperand(begin)) {
      afterOperand_ = true;
      return;
    }
    at += sees("<<") || sees("=>") ? 2 : 1;
    afterOperand_ = false;
  }

  /// False, and nothing is read, at an operator.
  bool readOperand(uint32_t begin) {
    if (take("\"") || take("'")) {
      // A doubled quote reads as two strings.
      skipPast(text({begin, at}), begin, "string");
    } else if (take("``[")) {
      readStringConstructor(begin);
    } else if (take("$")) {
      skipSpace();
      notePrefix(takeQualifiedName());
    } else if (take("?")) {
      readQuestionMark(begin);
    } else if (peek() == '.' || (peek() >= '0' && peek() <= '9')) {
      skipNumber();
    } else if (!afterOperand_ && take("*")) {
      if (peek() == ':' && startsName(peek(1)) && take(":"))
        takeName();
    } else {
      return !afterOperand_ && readMarkup();
    }
    return true;
  }

  void readQuestionMark(uint32_t begin) {
    const std::string name(afterOperand_ ? "" : takeVariableName());
    if (name.empty()) {
      // A look-up with its key, or the placeholder of an argument.
      skipSpace();
      if (!take("*"))
        takeName();
      return;
    }
    replace({begin, at}, PieceKind::Parameter, name);
    ++uses_;
    if (!llvm::is_contained(xquery_.parameters, name))
      xquery_.parameters.push_back(name);
    if (xquery_.parameters.size() > limits::variables)
      throw Problem{{begin, at},
                    "the XQuery has more than the limit of " + std::to_string(limits::variables) +
                        " variables"};
  }

  XQueryName takeQualifiedName() {
    XQueryName name{{at, at}};
    if (take("Q{")) {
      skipPast("}", name.range.begin, "namespace");
      name.uri = text({name.range.begin + 2, at - 1});
    }
    name.local = name.uri && take("*") ? "*" : takeName();
    if (!name.uri && peek() == ':' && (startsName(peek(1)) || peek(1) == '*') && take(":")) {
      name.prefix = name.local;
      name.local = take("*") ? "*" : takeName();
    }
    name.range.end = at;
    return name;
  }

  void notePrefix(const XQueryName &name) {
    if (name.prefix.empty() || ownPrefixes_.contains(name.prefix))
      return;
    uint32_t colon = name.range.begin;
    while (text({colon, colon + 1}) != ":")
      ++colon;
    replace({name.range.begin, colon}, PieceKind::Prefix, std::string(name.prefix));
  }

  void readWord() {
    const XQueryName name = takeQualifiedName();
    const std::string_view next = lookAhead();
    if (next == "#" ||
        (next == "(" && (afterArrow_ || !name.isPlain() || !isSyntaxBeforeBracket(name.local))))
      readFunctionName(name);
    else
      notePrefix(name);
    const std::string_view word = name.isPlain() ? name.local : "";
    const bool isClause = isWordOf(word, " FOR LET ")
                              ? next == "$"
                              : isWordOf(word, " IN WHERE RETURN ") && afterOperand_ && next != "{";
    if (isClause)
      replace(name.range, PieceKind::Text, llvm::StringRef(word).lower());
    if (afterOperand_)
      return readAfterKeyword(word, next);
    if (next == "(" && isWordOf(word, " switch typeswitch "))
      inTypeswitch_ = word == "typeswitch";
    afterOperand_ = true;
  }

  void readAfterKeyword(std::string_view word, std::string_view next) {
    if (word == "as" || word == "of" || (word == "case" && inTypeswitch_ && next != "$"))
      readSequenceType();
    else
      afterOperand_ = isWordOf(word, unfinishedKeywords);
    while (inTypeswitch_ && word != "of" && afterOperand_ && lookAhead() == "|") {
      skipSpace();
      ++at;
      readSequenceType();
    }
  }

  /// With its occurrence indicator, which is neither a look-up nor an operator.
  void readSequenceType() {
    skipSpace();
    notePrefix(takeQualifiedName());
    skipSpace();
    if (take("("))
      readUntil(')', at - 1);
    skipSpace();
    at += peek() == '?' || peek() == '*' || peek() == '+' ? 1 : 0;
    afterOperand_ = true;
  }

  void readFunctionName(const XQueryName &name) {
    const std::string_view prefix = name.uri              ? prefixOfFunctions(*name.uri)
                                    : name.prefix.empty() ? "fn"
                                                          : name.prefix;
    if (!isFilterFunction(prefix, name.local))
      throw Problem{
          name.range, "an XQueryFILTER cannot call " + quote(text(name.range)),
          suggest(name.local, filterFunctions(prefix),
                  "it sees only the documents, through the functions of XQuery 3.1 that read nothing else")};
    if (prefix != "fn" || !isWordOf(name.local, replacedFunctions))
      return;
    replace(name.range, PieceKind::Function, std::string(name.local));
    noteArguments(name);
  }

  /// Looks at how a replaced function is called, and reads nothing.
  void noteArguments(const XQueryName &function) {
    skipSpace();
    const uint32_t bracket = at;
    const bool isCall = take("(") && !afterArrow_;
    skipSpace();
    const bool hasNone = isCall && peek() == ')';
    const bool hasVariable = isCall && take("?") && !takeVariableName().empty() && lookAhead() == ")";
    at = bracket;
    if (isWordOf(function.local, " collection uri-collection ") && !hasNone)
      throw Problem{function.range, quote(function.local) + " takes no argument here",
                    "all the documents form one collection"};
    if (isWordOf(function.local, " document-uri base-uri ") && hasNone)
      replace({bracket, bracket + 1}, PieceKind::Text, "(.");
    else if (function.local == "doc" && hasVariable)
      ++usesAsDocument_;
    else if (isWordOf(function.local, " doc doc-available collection uri-collection "))
      xquery_.opensOnlyArguments = false;
  }

  void readStringConstructor(uint32_t begin) {
    while (!take("]``")) {
      if (isAtEnd())
        failUnclosed(begin, "string");
      if (take("`{"))
        readUntil('}', at - 1);
      else
        ++at;
    }
  }

  /// A direct constructor. False, and nothing is read, if none starts here.
  bool readMarkup() {
    const uint32_t begin = at;
    if (take("<!--"))
      skipPast("-->", begin, "comment");
    else if (take("<![CDATA["))
      skipPast("]]>", begin, "CDATA section");
    else if (take("<?"))
      skipPast("?>", begin, "processing instruction");
    else if (startsName(peek(1)) && take("<"))
      readElement(begin);
    return at > begin;
  }

  void readElement(uint32_t begin) {
    enter(begin);
    if (readStartTag(begin)) {
      while (!take("</"))
        if (!readMarkup())
          readCharacter(begin, "element");
      notePrefix(takeQualifiedName());
      skipPast(">", begin, "element");
    }
    --depth_;
  }

  /// Whether content follows.
  bool readStartTag(uint32_t begin) {
    while (!take("/>")) {
      if (take(">"))
        return true;
      if (startsName(peek())) {
        const XQueryName name = takeQualifiedName();
        if (name.prefix == "xmlns")
          checkPrefixIsFree(name.local, name.range);
        else
          notePrefix(name);
      } else if (take("\"") || take("'")) {
        for (const std::string_view closer = text({at - 1, at}); !take(closer);)
          readCharacter(begin, "tag");
      } else {
        readCharacter(begin, "tag");
      }
    }
    return false;
  }

  /// Or the expression that it opens.
  void readCharacter(uint32_t begin, const std::string &what) {
    if (isAtEnd())
      failUnclosed(begin, what);
    if (take("{{"))
      return;
    if (take("{"))
      readUntil('}', at - 1);
    else
      ++at;
  }

  static void checkPrefixIsFree(std::string_view prefix, Range range) {
    if (isWordOf(prefix, standardPrefixes) || prefix == "xrq")
      throw Problem{range, "the prefix " + quote(prefix) + " cannot be declared again"};
  }

  void endDeclaration() {
    cutAt(++at);
    for (const ir::XQuery::Piece &piece : pieces)
      if (piece.kind == PieceKind::Parameter)
        throw Problem{{piece.place, piece.place + 1},
                      "a declaration cannot read a variable of the query",
                      "pass it to a function as an argument"};
    llvm::append_range(xquery_.prolog, std::exchange(pieces, {}));
    afterOperand_ = false;
    checkDeclaration();
  }

  /// Looks at what may be the start of a declaration, and reads nothing.
  void checkDeclaration() {
    skipSpace();
    const uint32_t begin = at;
    const std::string_view first = takeName();
    skipSpace();
    const std::string_view second = takeName();
    const Range words{begin, at};
    const std::string_view third = lookAhead();
    at = begin;
    if (first == "declare" && second == "namespace") {
      checkPrefixIsFree(third, words);
      ownPrefixes_.insert(third);
    }
    if ((first == "import" && isWordOf(second, " module schema ")) ||
        (first == "xquery" && second == "version") ||
        (first == "declare" &&
         (isWordOf(second, " option context base-uri ") || (second == "default" && third != "element"))))
      throw Problem{
          words, "an XQueryFILTER cannot have this declaration",
          "it can declare namespaces, the default element namespace, variables and local: functions"};
  }

  const uint32_t begin_;
  ir::XQuery xquery_;
  llvm::StringSet<> ownPrefixes_;
  size_t depth_ = 0, uses_ = 0, usesAsDocument_ = 0;
  bool afterOperand_ = false, afterArrow_ = false, inTypeswitch_ = false;
};

} // namespace

ScannedXQuery scanXQuery(const SourceText &source, uint32_t begin) {
  return XQueryScanner(source, begin).scan();
}

} // namespace xrqc::frontend
