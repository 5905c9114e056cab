#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringExtras.h>

namespace xrqc::ir {
namespace {

/// Each part keeps its delimiter, so that an absent part and an empty one differ.
struct IriParts {
  std::string_view scheme, authority, path, query, fragment;
};

size_t schemeLength(std::string_view text) {
  if (text.empty() || !llvm::isAlpha(text[0]))
    return 0;
  for (size_t i = 1; i < text.size(); ++i) {
    if (text[i] == ':')
      return i + 1;
    if (!llvm::isAlnum(text[i]) && text[i] != '+' && text[i] != '.' && text[i] != '-')
      break;
  }
  return 0;
}

IriParts splitIri(std::string_view text) {
  auto take = [&](size_t length) {
    std::string_view part = text.substr(0, length);
    text.remove_prefix(part.size());
    return part;
  };
  IriParts parts;
  parts.scheme = take(schemeLength(text));
  if (text.starts_with("//"))
    parts.authority = take(text.find_first_of("/?#", 2));
  parts.path = take(text.find_first_of("?#"));
  parts.query = take(text.find('#'));
  parts.fragment = text;
  return parts;
}

std::string removeDotSegments(llvm::StringRef path) {
  if (!startsWith(path, ".") && !path.contains("/."))
    return path.str();
  llvm::SmallVector<llvm::StringRef, 16> segments;
  llvm::SmallVector<llvm::StringRef, 16> kept;
  path.split(segments, '/');
  for (llvm::StringRef segment : segments) {
    if (segment == ".." && kept.size() > 1)
      kept.pop_back();
    else if (segment != "." && segment != "..")
      kept.push_back(segment);
  }
  return llvm::join(kept, "/") + (endsWith(path, "/.") || endsWith(path, "/..") ? "/" : "");
}

template <typename Predicate>
std::string percentEncode(std::string_view text, Predicate mustEncode) {
  std::string out;
  for (char c : text) {
    if (mustEncode(c))
      out.append({'%', llvm::hexdigit(static_cast<unsigned char>(c) >> 4), llvm::hexdigit(c & 15)});
    else
      out += c;
  }
  return out;
}

} // namespace

bool hasScheme(std::string_view reference) {
  return schemeLength(reference) != 0;
}

std::string resolveIri(std::string_view base, std::string_view reference) {
  if (hasScheme(reference))
    return std::string(reference);
  const IriParts against = splitIri(base);
  IriParts target = splitIri(reference);
  std::string path(target.path);
  if (target.authority.empty()) {
    target.authority = against.authority;
    if (path.empty()) {
      path = against.path;
      if (target.query.empty())
        target.query = against.query;
    } else if (path[0] != '/') {
      std::string_view folder = against.path.substr(0, against.path.rfind('/') + 1);
      path.insert(0, folder.empty() && !target.authority.empty() ? "/" : folder);
    }
  }
  std::string out(against.scheme);
  out.append(target.authority).append(removeDotSegments(path)).append(target.query).append(target.fragment);
  return out;
}

std::string resolveRefToken(std::string_view document, std::string_view token) {
  return resolveIri(document, percentEncode(token, isForbiddenInIri));
}

std::string encodeDocumentPath(std::string_view path) {
  if (path.ends_with(".gz"))
    path.remove_suffix(3);
  return percentEncode(path, [](char c) {
    return llvm::isASCII(c) && !llvm::isAlnum(c) && !llvm::StringRef("-._~!$&'()*+,;=:@/").contains(c);
  });
}

std::string percentDecode(std::string_view text) {
  std::string out;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%' && i + 2 < text.size() && llvm::isHexDigit(text[i + 1]) &&
        llvm::isHexDigit(text[i + 2])) {
      out += static_cast<char>(llvm::hexFromNibbles(text[i + 1], text[i + 2]));
      i += 2;
    } else {
      out += text[i];
    }
  }
  return out;
}

std::string fileUri(std::string_view absolutePath) {
  return "file://" + encodeDocumentPath(absolutePath);
}

} // namespace xrqc::ir
