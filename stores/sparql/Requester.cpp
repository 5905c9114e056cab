#include "stores/sparql/Requester.h"

#include "ir/Vocabulary.h"
#include "stores/sparql/InParallel.h"
#include "stores/support/ReplyLimit.h"

#include <llvm/ADT/DenseSet.h>

#include <charconv>

namespace xrqc::stores::sparql {
namespace {

bool hasRepeatedRow(const std::vector<Rows> &pages) {
  if (pages.front().width == 0)
    return false;
  llvm::DenseSet<llvm::StringRef> seen;
  for (const Rows &page : pages)
    for (size_t row = 0; row < page.size; ++row)
      if (!seen.insert(bytesOf(page[row])).second)
        return true;
  return false;
}

/// Virtuoso's STR widens an xsd:float to a double: 1.1 comes as 1.100000023841858.
std::string shortestFloat(std::string_view text) {
  float value = 0;
  if (text.find_first_of("Nn") != std::string_view::npos ||
      std::from_chars(text.begin(), text.end(), value).ec != std::errc())
    return std::string(text);
  std::array<char, 64> digits{};
  // Whole numbers keep their spelling, by which keys find them.
  const bool isWhole = text.find_first_of(".e") == std::string_view::npos;
  return isWhole ? std::string(text)
                 : std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

} // namespace

using backends::sparql::Selection;

Requester::Requester(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context)
    : session_(session), fetch_(fetch), context_(context), target_(session.target()),
      blanks_(target_.isVirtuoso() ? BlankNaming{.prefix = session.url() + " "}
                                   : BlankNaming{.scope = context.pool.newBlankScope()}),
      floatTag_(context.pool.internTag(ir::vocabulary::xsdFloat)),
      doubleTag_(context.pool.internTag(ir::vocabulary::xsdDouble)),
      booleanTag_(context.pool.internTag(ir::vocabulary::xsdBoolean)) {}

std::optional<std::string> Requester::labelOf(runtime::Value blank) const {
  std::string scratch;
  llvm::StringRef text = context_.pool.text(blank, scratch);
  if (blanks_.prefix.empty() || !text.consume_front(blanks_.prefix))
    return std::nullopt;
  return text.str();
}

Rows Requester::send(const Session::Query &query, const runtime::Cancellation &cancellation) {
  runtime::Traffic traffic;
  const auto count = llvm::make_scope_exit([&] {
    const std::lock_guard lock(mutex_);
    context_.traffic.requests += traffic.requests;
    context_.traffic.bytesSent += traffic.bytesSent;
    context_.traffic.bytesReceived += traffic.bytesReceived;
  });
  return session_.select(query, context_.pool, blanks_, cancellation, traffic);
}

ir::Variables Requester::roundedColumns(const Rows &rows) const {
  ir::Variables found;
  for (size_t row = 0; row < rows.size; ++row)
    for (size_t column = 0; column < fetch_.outputs.size(); ++column)
      if (const runtime::TagId tag = rows[row][column].tag(); tag == floatTag_ || tag == doubleTag_)
        found.insert(fetch_.outputs[column]);
  return found;
}

/// Takes floating-point numbers from the columns that spell them out, and drops those columns. Booleans,
/// which Virtuoso prints as 1 and 0, get the spelling that its STR gives them.
void Requester::mendLiterals(Rows &rows, const ir::Variables &spelledOut) const {
  const size_t width = fetch_.outputs.size();
  runtime::ValuePool &pool = context_.pool;
  std::string scratch;
  for (size_t row = 0; row < rows.size; ++row) {
    for (size_t column = 0; column < width; ++column) {
      runtime::Value value = rows[row][column];
      auto respell = [&](std::string_view text) {
        value = {value.kind(), pool.internString(text), value.tag()};
      };
      if (value.tag() == booleanTag_) {
        if (const std::string_view text = pool.text(value, scratch); text == "0" || text == "1")
          respell(text == "1" ? "true" : "false");
      } else if (value.tag() == floatTag_ || value.tag() == doubleTag_) {
        const size_t extra = llvm::find(spelledOut, fetch_.outputs[column]) - spelledOut.begin();
        const std::string_view text = pool.text(rows[row][width + extra], scratch);
        respell(value.tag() == floatTag_ ? shortestFloat(text) : text);
      }
      rows.cells[row * width + column] = value;
    }
  }
  rows.width = width;
  rows.cells.resize(rows.size * width);
}

Rows Requester::first(Selection selection, const runtime::Cancellation &cancellation) {
  const std::string stored = selection.keys ? selection.keys->storedAs : "";
  const std::string graph = stored.substr(0, stored.find('#'));
  if (!selection.sorted && session_.expectsIris(context_.plan, fetch_)) {
    Selection marked = selection;
    marked.marksIris = true;
    try {
      return send({.generated = backends::sparql::generateSelection(context_.plan, fetch_, target_, marked),
                   .namedGraph = graph,
                   .expectsIris = true},
                  cancellation);
    } catch (const Session::NotOnlyIris &) {
      session_.stopExpectingIris();
    }
  }
  // Most columns hold no floating-point number, so it is cheaper to ask again than to spell out all of them.
  for (ir::Variables rounded;;) {
    {
      const std::lock_guard lock(mutex_);
      spelledOut_.set_union(rounded);
      selection.spelledOut = spelledOut_;
    }
    Rows rows = send({backends::sparql::generateSelection(context_.plan, fetch_, target_, selection), graph},
                     cancellation);
    if (!target_.isVirtuoso())
      return rows;
    rounded = roundedColumns(rows);
    if (ir::isSubset(rounded, selection.spelledOut)) {
      mendLiterals(rows, selection.spelledOut);
      return rows;
    }
  }
}

void Requester::appendPages(std::vector<Rows> &pages, Selection selection, size_t pageSize,
                            const runtime::Cancellation &cancellation) {
  const size_t known = pages.size();
  const ReplyLimit limit(cancellation);
  selection.limit = pageSize;
  auto request = [&](size_t index, const runtime::Cancellation &stop) {
    Selection page = selection;
    page.offset = (known + index) * pageSize;
    return first(std::move(page), stop);
  };
  inParallel(SIZE_MAX, true, cancellation, request, [&](Rows page) {
    if (page.size > pageSize || (page.isCut && page.size < pageSize))
      throw session_.failure("sent a page of another size than was asked for");
    // An endpoint that ignores OFFSET has no last page.
    if (pages.size() * (sizeof(Rows) + page.cells.size() * sizeof(runtime::Value)) > limit.bytes())
      throw limit.refusal(session_.name());
    pages.push_back(std::move(page));
    return pages.back().size == pageSize;
  });
}

std::vector<Rows> Requester::all(const Selection &selection, const runtime::Cancellation &cancellation) {
  std::vector<Rows> replies;
  try {
    replies.push_back(first(selection, cancellation));
  } catch (const RequestTooLarge &) {
    if (!selection.keys || selection.keys->keys.size() < 2)
      throw;
    const llvm::ArrayRef<ir::Term> keys = selection.keys->keys;
    for (llvm::ArrayRef<ir::Term> part :
         {keys.take_front(keys.size() / 2), keys.drop_front(keys.size() / 2)}) {
      Selection half = selection;
      half.keys->keys = part.vec();
      for (Rows &rows : all(half, cancellation))
        replies.push_back(std::move(rows));
    }
    return replies;
  }
  const size_t pageSize = replies.front().size;
  if (!replies.front().isCut || (fetch_.distinct && fetch_.outputs.empty() && pageSize == 1))
    return replies;
  if (pageSize == 0)
    throw session_.failure("cuts every answer to no rows");

  // Unsorted pages are much cheaper. They hold as many rows as the answer does, so if no row repeats, none is
  // missing.
  appendPages(replies, selection, pageSize, cancellation);
  if (hasRepeatedRow(replies)) {
    Selection sorted = selection;
    sorted.sorted = true;
    replies.clear();
    appendPages(replies, sorted, pageSize, cancellation);
  }
  return replies;
}

std::optional<std::vector<std::string>> Requester::literalTags(ir::VarId variable) {
  const Rows rows = send({backends::sparql::generateFormsQuery(context_.plan, fetch_, target_, variable)},
                         context_.cancellation);
  if (rows.isCut)
    return std::nullopt;
  std::vector<std::string> tags;
  for (size_t row = 0; row < rows.size; ++row) {
    const std::string language = context_.pool.term(rows[row][0]).text;
    const std::string tag = language.empty() ? context_.pool.term(rows[row][1]).text : "@" + language;
    if (std::string usual = ir::Term::literal("", tag).tag; !llvm::is_contained(tags, usual))
      tags.push_back(std::move(usual));
  }
  return tags;
}

} // namespace xrqc::stores::sparql
