// The functions on strings. Lengths and positions count code points.

#include "ir/Words.h"
#include "runtime/expressions/Library.h"
#include "runtime/expressions/Number.h"
#include "runtime/expressions/Regex.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>

#include <md5.h>
#include <sha1.h>
#include <sha2.h>
#include <unicase.h>

#include <array>

namespace xrqc::runtime::expressions {
namespace {

using ir::Function;

constexpr bool startsCodePoint(char byte) {
  return (byte & 0xC0) != 0x80;
}

/// A string with the language of `source`.
Operand stringLike(const Operand &source, std::string_view text) {
  return {source.tag.empty() ? Type::String : Type::LanguageString, text, source.tag};
}

Operand stringLength(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  if (!arguments[0].isString())
    return {};
  return Number(Type::Integer, llvm::count_if(arguments[0].text, startsCodePoint)).toOperand(workspace);
}

std::optional<double> roundedPosition(const Operand &operand) {
  const std::optional<Number> number = Number::of(operand);
  return number ? std::optional(number->rounded(Decimal::Rounding::HalfUp).toDouble()) : std::nullopt;
}

/// Where the first code point at or after this position starts. Positions count from 1.
size_t offsetOfPosition(std::string_view text, double position) {
  size_t offset = 0;
  for (size_t seen = 0; offset < text.size(); ++offset)
    if (startsCodePoint(text[offset]) && static_cast<double>(++seen) >= position)
      break;
  return offset;
}

Operand substring(Function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const bool hasLength = arguments.size() > 2;
  const std::optional<double> start = roundedPosition(arguments[1]);
  const std::optional<double> length = hasLength ? roundedPosition(arguments[2]) : 0.0;
  if (!arguments[0].isString() || !start || !length)
    return {};
  std::string_view text = arguments[0].text;
  if (hasLength)
    text = text.substr(0, *start + *length > 0 ? offsetOfPosition(text, *start + *length) : 0);
  return stringLike(arguments[0], text.substr(offsetOfPosition(text, *start)));
}

Operand changeCase(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  if (!arguments[0].isString())
    return {};
  const bool upper = function == Function::Ucase;
  const llvm::StringRef text = arguments[0].text;
  if (llvm::isASCII(text))
    return stringLike(arguments[0], workspace.keep(upper ? text.upper() : text.lower()));
  size_t length = 0;
  const std::unique_ptr<uint8_t, decltype(&std::free)> mapped(
      (upper ? u8_toupper : u8_tolower)(text.bytes_begin(), text.size(), nullptr, nullptr, nullptr, &length),
      std::free);
  if (!mapped)
    throw std::bad_alloc();
  return stringLike(arguments[0], workspace.keep({reinterpret_cast<const char *>(mapped.get()), length}));
}

Operand foldString(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  return arguments[0].isString() ? Operand{Type::String, workspace.keep(ir::fold(arguments[0].text))}
                                 : Operand();
}

Operand searchString(Function function, llvm::ArrayRef<Operand> arguments, Workspace &) {
  const Operand &whole = arguments[0], &part = arguments[1];
  if (!whole.isString() || !part.isString() || (!part.tag.empty() && part.tag != whole.tag))
    return {};
  if (function == Function::StrStarts)
    return Operand::boolean(whole.text.starts_with(part.text));
  if (function == Function::StrEnds)
    return Operand::boolean(whole.text.ends_with(part.text));
  const size_t at = whole.text.find(part.text);
  if (function == Function::Contains)
    return Operand::boolean(at != std::string_view::npos);
  if (at == std::string_view::npos)
    return {Type::String};
  return stringLike(whole, function == Function::StrBefore ? whole.text.substr(0, at)
                                                           : whole.text.substr(at + part.text.size()));
}

Operand encodeForUri(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  if (!arguments[0].isString())
    return {};
  llvm::SmallString<256> encoded;
  for (char c : arguments[0].text) {
    if (llvm::isAlnum(c) || c == '-' || c == '_' || c == '.' || c == '~')
      encoded += c;
    else
      encoded.append({"%", llvm::toHex(llvm::StringRef(&c, 1))});
  }
  return {Type::String, workspace.keep(encoded.str())};
}

Operand concatenate(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  llvm::SmallString<256> text;
  bool oneLanguage = !arguments.empty();
  for (const Operand &argument : arguments) {
    if (!argument.isString())
      return {};
    workspace.makeRoom(text.size() + argument.text.size());
    text += argument.text;
    oneLanguage &= argument.tag == arguments[0].tag;
  }
  return stringLike(oneLanguage ? arguments[0] : Operand(), workspace.keep(text.str()));
}

Operand applyRegex(Function function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  if (!arguments[0].isString() ||
      !llvm::all_of(arguments.drop_front(), std::mem_fn(&Operand::isSimpleString)))
    return {};
  const size_t flagsAt = function == Function::Regex ? 2 : 3;
  Regex &regex = Regex::cached(arguments[1].text, flagsAt < arguments.size() ? arguments[flagsAt].text : "");
  if (!regex.fault().empty())
    return {};
  if (function == Function::Regex)
    return Operand::boolean(regex.matches(arguments[0].text, workspace));
  const std::optional<std::string> replaced = regex.replace(arguments[0].text, arguments[2].text, workspace);
  return replaced ? stringLike(arguments[0], workspace.keep(*replaced)) : Operand();
}

template <char *(*hexDigest)(const uint8_t *, size_t, char *)>
Operand hashString(Function, llvm::ArrayRef<Operand> arguments, Workspace &workspace) {
  if (!arguments[0].isSimpleString())
    return {};
  const llvm::StringRef text = arguments[0].text;
  std::array<char, SHA512_DIGEST_STRING_LENGTH> digits{};
  return {Type::String, workspace.keep(hexDigest(text.bytes_begin(), text.size(), digits.data()))};
}

} // namespace

LibraryFunction findStringFunction(Function function) {
  switch (function) {
  case Function::StrLen:
    return stringLength;
  case Function::Substr:
    return substring;
  case Function::Ucase:
  case Function::Lcase:
    return changeCase;
  case Function::Fold:
    return foldString;
  case Function::StrStarts:
  case Function::StrEnds:
  case Function::Contains:
  case Function::StrBefore:
  case Function::StrAfter:
    return searchString;
  case Function::EncodeForUri:
    return encodeForUri;
  case Function::Concat:
    return concatenate;
  case Function::Regex:
  case Function::Replace:
    return applyRegex;
  case Function::Md5:
    return hashString<MD5Data>;
  case Function::Sha1:
    return hashString<SHA1Data>;
  case Function::Sha256:
    return hashString<SHA256Data>;
  case Function::Sha384:
    return hashString<SHA384Data>;
  case Function::Sha512:
    return hashString<SHA512Data>;
  default:
    return nullptr;
  }
}

} // namespace xrqc::runtime::expressions
