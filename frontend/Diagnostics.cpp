#include "frontend/Diagnostics.h"

#include "frontend/Limits.h"
#include "ir/Escaping.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

namespace xrqc::frontend {
namespace {

/// Shows each unsafe character as U+FFFD, so that a query cannot drive the terminal, and columns stay.
std::string withoutControls(llvm::StringRef text) {
  std::string out;
  for (const llvm::UTF8 *at = text.bytes_begin(); at != text.bytes_end();) {
    const llvm::UTF8 *next = at;
    llvm::UTF32 character = 0;
    const bool isValid = llvm::convertUTF8Sequence(&next, text.bytes_end(), &character,
                                                   llvm::strictConversion) == llvm::conversionOK;
    at = isValid ? next : at + 1;
    if (character == '\t' || character == '\n')
      out += ' ';
    else
      appendUtf8(out, isValid && !ir::isUnsafeCharacter(character) ? character : 0xFFFD);
  }
  return out;
}

size_t widthOf(const std::string &text, size_t characters) {
  const int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? characters : width;
}

/// The line, cut to what lies near the range, and under it the caret.
std::string excerptOf(const SourceText &source, Range line, Range range) {
  constexpr uint32_t reach = 100;
  const uint32_t begin = range.begin - std::min(range.begin - line.begin, reach);
  const uint32_t end = std::min(line.end, range.begin + reach);
  const uint32_t markEnd = std::min(range.end, end);
  const std::string before = (begin > line.begin ? "…" : "") + withoutControls(source[{begin, range.begin}]);
  const size_t marked = widthOf(withoutControls(source[{range.begin, markEnd}]), markEnd - range.begin);
  return before + withoutControls(source[{range.begin, end}]) + (end < line.end ? "…\n" : "\n") +
         std::string(widthOf(before, range.begin - begin), ' ') + "^" +
         std::string(std::max<size_t>(marked, 1) - 1, '~') + "\n";
}

} // namespace

void Diagnostics::error(Problem problem) {
  if (problems_.size() >= limits::diagnostics)
    throw Problem{problem.range, "too many errors; stopping here"};
  lastError(std::move(problem));
}

void Diagnostics::lastError(Problem problem) {
  hasErrors_ = true;
  add(Diagnostic::Severity::Error, std::move(problem));
}

void Diagnostics::warning(Problem problem) {
  if (problems_.size() < limits::diagnostics)
    add(Diagnostic::Severity::Warning, std::move(problem));
}

void Diagnostics::add(Diagnostic::Severity severity, Problem problem) {
  // A subject is lowered once for each of its triples.
  auto isSame = [&](const auto &other) {
    return other.second.range.begin == problem.range.begin && other.second.message == problem.message;
  };
  if (llvm::none_of(problems_, isSame))
    problems_.emplace_back(severity, std::move(problem));
}

std::vector<Diagnostic> Diagnostics::render(const std::string &name, const SourceText &source) const {
  auto sorted = problems_;
  llvm::stable_sort(sorted, [](const auto &left, const auto &right) {
    return left.second.range.begin < right.second.range.begin;
  });
  auto endsLine = [&](uint32_t at) { return at == source.size() || source[{at, at + 1}] == "\n"; };
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(sorted.size());
  for (const auto &[severity, problem] : sorted) {
    Range line{problem.range.begin, problem.range.begin};
    while (line.begin > 0 && !endsLine(line.begin - 1))
      --line.begin;
    while (!endsLine(line.end))
      ++line.end;
    Diagnostic &each = diagnostics.emplace_back();
    each.severity = severity;
    each.line = 1 + llvm::count(source[{0, line.begin}], '\n');
    each.column = 1 + problem.range.begin - line.begin;
    each.length = std::max(1U, std::min(problem.range.end, line.end) - problem.range.begin);
    each.message = withoutControls(problem.message);
    each.rendered =
        withoutControls(name) + ":" + std::to_string(each.line) + ":" + std::to_string(each.column) +
        (severity == Diagnostic::Severity::Error ? ": error: " : ": warning: ") + each.message + "\n";
    if (source.size() > 0)
      each.rendered += excerptOf(source, line, problem.range);
    if (!problem.note.empty())
      each.rendered += "note: " + each.notes.emplace_back(withoutControls(problem.note)) + "\n";
  }
  return diagnostics;
}

} // namespace xrqc::frontend
