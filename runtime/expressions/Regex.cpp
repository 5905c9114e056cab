#include "runtime/expressions/Regex.h"

#include "ir/Error.h"
#include "ir/Term.h"
#include "runtime/expressions/RegexSyntax.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>

#define PCRE2_CODE_UNIT_WIDTH 0
#include <pcre2.h>
#undef PCRE2_CODE_UNIT_WIDTH

#include <array>

namespace xrqc::runtime::expressions {
namespace {

constexpr uint32_t mostMatchSteps = 50'000'000, mostMatchKibibytes = 256 * 1024;
constexpr size_t mostCachedRegexes = 512, mostExpandedBytes = 16 << 20;
/// PCRE2 counts steps anew for each place where a match could start, so a long text is searched in stretches,
/// between which time can run out.
constexpr size_t stretchBytes = 4096;

template <typename Object>
using Pcre2Pointer = std::unique_ptr<Object, void (*)(Object *)>;

PCRE2_SPTR8 codeUnits(std::string_view text) {
  return reinterpret_cast<PCRE2_SPTR8>(text.empty() ? "" : text.data());
}

std::string pcre2Message(int code) {
  std::array<PCRE2_UCHAR8, 256> message{};
  pcre2_get_error_message_8(code, message.data(), message.size());
  return reinterpret_cast<const char *>(message.data());
}

uint32_t compileOptions(llvm::StringRef flags) {
  const uint32_t options = PCRE2_UTF | PCRE2_USE_OFFSET_LIMIT | PCRE2_MATCH_INVALID_UTF |
                           (flags.contains('i') ? PCRE2_CASELESS : 0);
  if (flags.contains('q'))
    return options | PCRE2_LITERAL;
  return options | PCRE2_UCP | PCRE2_DOLLAR_ENDONLY | PCRE2_NEVER_BACKSLASH_C | PCRE2_MATCH_UNSET_BACKREF |
         (flags.contains('s') ? PCRE2_DOTALL : 0) | (flags.contains('m') ? PCRE2_MULTILINE : 0);
}

bool isWellFormedReplacement(std::string_view replacement) {
  for (size_t i = 0; i < replacement.size(); ++i) {
    const char c = replacement[i];
    if (c != '\\' && c != '$')
      continue;
    const char next = ++i < replacement.size() ? replacement[i] : '\0';
    if (c == '$' ? !llvm::isDigit(next) : next != '\\' && next != '$')
      return false;
  }
  return true;
}

} // namespace

struct Regex::Compiled {
  Pcre2Pointer<pcre2_code_8> code{nullptr, pcre2_code_free_8};
  Pcre2Pointer<pcre2_match_data_8> match{nullptr, pcre2_match_data_free_8};
  Pcre2Pointer<pcre2_match_context_8> limits{pcre2_match_context_create_8(nullptr),
                                             pcre2_match_context_free_8};
  bool isAnchored = false;

  /// The start and the end of each group in the last match, from group 0 on.
  llvm::ArrayRef<size_t> offsets() const {
    return {pcre2_get_ovector_pointer_8(match.get()), size_t{2} * pcre2_get_ovector_count_8(match.get())};
  }
};

Regex &Regex::cached(std::string_view pattern, std::string_view flags) {
  thread_local llvm::StringMap<Regex> cache;
  thread_local Regex *latest = nullptr;
  if (latest && latest->pattern_ == pattern && latest->flags_ == flags)
    return *latest;
  latest = nullptr;
  if (cache.size() >= mostCachedRegexes)
    cache.clear();
  const llvm::SmallString<128> key({std::to_string(flags.size()), ":", flags, pattern});
  latest = &cache.try_emplace(key, pattern, flags).first->second;
  return *latest;
}

Regex::Regex(std::string_view pattern, std::string_view flags)
    : compiled_(std::make_unique<Compiled>()), pattern_(pattern), flags_(flags),
      isLiteral_(llvm::is_contained(flags, 'q')) {
  if (flags.find_first_not_of("smixq") != std::string_view::npos) {
    fault_ = "the flags are s, m, i, x and q, not " + ir::quoteString(flags);
    return;
  }
  const std::optional<std::string> translated =
      isLiteral_ ? pattern_
                 : translateRegex(pattern, llvm::is_contained(flags, 's'), llvm::is_contained(flags, 'x'));
  if (!translated) {
    fault_ = "a character class is malformed";
    return;
  }
  int problem = 0;
  size_t offset = 0;
  compiled_->code.reset(pcre2_compile_8(codeUnits(*translated), translated->size(), compileOptions(flags),
                                        &problem, &offset, nullptr));
  if (!compiled_->code) {
    fault_ = pcre2Message(problem);
    return;
  }
  uint32_t options = 0;
  pcre2_pattern_info_8(compiled_->code.get(), PCRE2_INFO_ALLOPTIONS, &options);
  compiled_->isAnchored = (options & PCRE2_ANCHORED) != 0;
  // Where this fails, PCRE2 interprets the pattern.
  pcre2_jit_compile_8(compiled_->code.get(), PCRE2_JIT_COMPLETE);
  compiled_->match.reset(pcre2_match_data_create_from_pattern_8(compiled_->code.get(), nullptr));
  if (!compiled_->match || !compiled_->limits)
    throw std::bad_alloc();
  pcre2_set_match_limit_8(compiled_->limits.get(), mostMatchSteps);
  pcre2_set_heap_limit_8(compiled_->limits.get(), mostMatchKibibytes);
  matchesEmpty_ = findStartingIn("", 0, 0);
}

Regex::~Regex() = default;

bool Regex::find(std::string_view text, size_t from, llvm::function_ref<void()> checkLimits) {
  while (!compiled_->isAnchored && text.size() - from > stretchBytes) {
    size_t next = from + stretchBytes;
    while (next < text.size() && (text[next] & 0xC0) == 0x80)
      ++next;
    if (findStartingIn(text, from, next - 1))
      return true;
    checkLimits();
    from = next;
  }
  return findStartingIn(text, from, text.size());
}

bool Regex::findStartingIn(std::string_view text, size_t first, size_t last) {
  pcre2_set_offset_limit_8(compiled_->limits.get(), last);
  auto run = [&](uint32_t options) {
    return pcre2_match_8(compiled_->code.get(), codeUnits(text), text.size(), first, options,
                         compiled_->match.get(), compiled_->limits.get());
  };
  int result = run(0);
  if (result == PCRE2_ERROR_JIT_STACKLIMIT)
    result = run(PCRE2_NO_JIT);
  if (result < 0 && result != PCRE2_ERROR_NOMATCH)
    throw ir::Error(ir::Fault::Query, "the regular expression " + ir::quoteString(pattern_) +
                                          " is too costly on a text of " + std::to_string(text.size()) +
                                          " bytes (" + pcre2Message(result) +
                                          "); avoid a repetition inside a repetition");
  return result >= 0;
}

void Regex::appendReplacement(std::string &out, std::string_view text, std::string_view replacement,
                              llvm::function_ref<void(size_t)> makeRoom) const {
  const llvm::ArrayRef<size_t> offsets = compiled_->offsets();
  const size_t groups = offsets.size() / 2;
  for (size_t i = 0; i < replacement.size();) {
    makeRoom(out.size());
    const char c = replacement[i++];
    if (isLiteral_ || (c != '\\' && c != '$')) {
      out += c;
    } else if (c == '\\') {
      out += replacement[i++];
    } else {
      size_t group = replacement[i++] - '0';
      while (i < replacement.size() && llvm::isDigit(replacement[i]) &&
             group * 10 + (replacement[i] - '0') < std::max<size_t>(groups, 10))
        group = group * 10 + (replacement[i++] - '0');
      if (group < groups && offsets[2 * group] != PCRE2_UNSET)
        out.append(text, offsets[2 * group], offsets[2 * group + 1] - offsets[2 * group]);
    }
  }
}

std::optional<std::string> Regex::expandLastMatch(std::string_view text, std::string_view replacement) const {
  if (!isLiteral_ && !isWellFormedReplacement(replacement))
    return std::nullopt;
  std::string out;
  appendReplacement(out, text, replacement, [](size_t bytes) {
    if (bytes > mostExpandedBytes)
      throw ir::Error(ir::Fault::Data, "a replacement pattern expands to more than the limit of 16 MiB");
  });
  return out;
}

std::optional<std::string> Regex::replace(std::string_view text, std::string_view replacement,
                                          Workspace &workspace) {
  if (matchesEmpty_ || !(isLiteral_ || isWellFormedReplacement(replacement)))
    return std::nullopt;
  std::string out;
  size_t from = 0;
  while (from < text.size() && find(text, from, workspace)) {
    const size_t start = compiled_->offsets()[0], end = compiled_->offsets()[1];
    if (end <= start)
      return std::nullopt;
    out.append(text, from, start - from);
    appendReplacement(out, text, replacement, [&](size_t bytes) { workspace.makeRoom(bytes); });
    from = end;
  }
  out.append(text, from);
  return out;
}

} // namespace xrqc::runtime::expressions
