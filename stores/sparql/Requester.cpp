#include "stores/sparql/Requester.h"

#include "ir/Vocabulary.h"
#include "stores/sparql/Datasets.h"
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

/// Virtuoso counts the sign among a year's four digits: -070 for -0070.
std::string paddedYear(std::string_view text) {
  const size_t digits = std::min(text.find_first_not_of("0123456789", 1), text.size()) - 1;
  return "-" + std::string(4 - std::min<size_t>(digits, 4), '0') + std::string(text.substr(1));
}

std::array<runtime::TagId, 4> yearTagsIn(runtime::ValuePool &pool) {
  auto tag = [&](const char *name) { return pool.internTag(std::string(ir::vocabulary::xsd) + name); };
  return {tag("date"), tag("dateTime"), tag("gYear"), tag("gYearMonth")};
}

/// Where the keys can be halved; 0 if nowhere. The spellings of one string stay together, since a server may
/// take them for one term and would then send its rows twice.
size_t middleOfKeys(const backends::sparql::Selection &selection) {
  if (!selection.keys)
    return 0;
  const std::vector<ir::Term> &keys = selection.keys->keys;
  for (size_t step = 0; step < keys.size(); ++step)
    if (const size_t at = (keys.size() / 2 + step) % keys.size();
        at > 0 && keys[at].text != keys[at - 1].text)
      return at;
  return 0;
}

/// The most rows that a body yields, whatever the data.
uint64_t mostRowsOf(const ir::Plan &plan, ir::OpId id) {
  while (const auto *project = plan.getIf<ir::Project>(id))
    id = project->input;
  const auto *slice = plan.getIf<ir::Slice>(id);
  return slice ? slice->limit.value_or(UINT64_MAX) : UINT64_MAX;
}

/// Asks for more than this many rows, which hold nothing and cost the endpoint no look-up.
std::string queryForEmptyRows(uint64_t rows) {
  std::string numbers;
  for (uint64_t number = 0; number * number <= rows; ++number)
    numbers += " " + std::to_string(number);
  return "SELECT ?none WHERE { VALUES ?a {" + numbers + " } VALUES ?b {" + numbers + " } }";
}

} // namespace

using backends::sparql::Selection;

Requester::Requester(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context)
    : session_(session), fetch_(fetch), context_(context), target_(session.targetFor(context.plan)),
      dataset_(protocolDatasetOf(session, context.plan, fetch, context.cancellation)),
      blanks_(target_.has(Trait::NamesBlankNodes) ? BlankNaming{.prefix = session.url() + " "}
                                                  : BlankNaming{.scope = context.pool.newBlankScope()}),
      floatTag_(context.pool.internTag(ir::vocabulary::xsdFloat)),
      doubleTag_(context.pool.internTag(ir::vocabulary::xsdDouble)),
      booleanTag_(context.pool.internTag(ir::vocabulary::xsdBoolean)), yearTags_(yearTagsIn(context.pool)) {}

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
    context_.traffic += traffic;
  });
  Rows rows = session_.select(query, context_.pool, blanks_, cancellation, traffic);
  if (query.isForRows)
    traffic.noteQuery(query.generated.text);
  return rows;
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
/// which Virtuoso prints as 1 and 0, get the spelling that its STR gives them, and years their four digits.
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
      } else if (value.kind() == ir::TermKind::Literal && llvm::is_contained(yearTags_, value.tag())) {
        if (const std::string_view text = pool.text(value, scratch); text.starts_with('-'))
          respell(paddedYear(text));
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

ProtocolDataset Requester::datasetOf(const Selection &selection) const {
  ProtocolDataset dataset = dataset_;
  if (const std::string stored = selection.keys ? selection.keys->storedAs : ""; !stored.empty())
    dataset.namedGraphs.push_back(stored.substr(0, stored.find('#')));
  return dataset;
}

void Requester::findOutIfCut(Rows &rows, llvm::function_ref<Session::Query(bool sorted)> nextRow,
                             const runtime::Cancellation &cancellation) {
  if (rows.isCut || !rows.isSuspect)
    return;
  // Under some plans Virtuoso ignores OFFSET and LIMIT, unless the query sorts.
  const size_t found = send(nextRow(false), cancellation).size;
  rows.isCut = found == 1 || (found > 1 && send(nextRow(true), cancellation).size > 0);
  if (rows.isCut) {
    session_.habits().noteCap(rows.size);
  } else if (session_.habits().noteWhole(rows.size)) {
    // One larger reply spares the check of all further batches of this size.
    try {
      send({{queryForEmptyRows(rows.size)}}, cancellation);
    } catch (const ir::Error &) {
      cancellation.check();
    }
  }
}

Rows Requester::first(Selection selection, const runtime::Cancellation &cancellation) {
  Rows rows = replyTo(selection, cancellation);
  const bool asksForOneRow = fetch_.distinct && fetch_.outputs.empty();
  if (asksForOneRow || rows.size == selection.limit || rows.size == mostRowsOf(context_.plan, fetch_.body))
    return rows;
  selection.offset += rows.size;
  selection.limit = 1;
  if (!selection.keys && !selection.onlyRowsWithBlankNodes && rows.size > 0)
    rows.isSuspect |= selection.offset < session_.countedRows(context_.plan, fetch_);
  findOutIfCut(
      rows,
      [&](bool sorted) -> Session::Query {
        selection.sorted = sorted;
        return {backends::sparql::generateSelection(context_.plan, fetch_, target_, selection),
                datasetOf(selection)};
      },
      cancellation);
  return rows;
}

Rows Requester::replyTo(Selection selection, const runtime::Cancellation &cancellation) {
  const ProtocolDataset dataset = datasetOf(selection);
  const bool isDivisible = middleOfKeys(selection) != 0;
  if (!selection.sorted && session_.expectsIris(context_.plan, fetch_)) {
    Selection marked = selection;
    marked.marksIris = true;
    try {
      return send({.generated = backends::sparql::generateSelection(context_.plan, fetch_, target_, marked),
                   .dataset = dataset,
                   .expectsIris = true,
                   .isDivisible = isDivisible,
                   .isForRows = true},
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
    Rows rows =
        send({.generated = backends::sparql::generateSelection(context_.plan, fetch_, target_, selection),
              .dataset = dataset,
              .isDivisible = isDivisible,
              .isForRows = true},
             cancellation);
    if (!target_.has(Trait::MisspellsLiterals))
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
  const ReplyLimit limit(cancellation);
  size_t bytes = 0;
  for (bool hasMore = true; hasMore;) {
    selection.offset = 0;
    for (const Rows &page : pages)
      selection.offset += page.size;
    selection.limit = pageSize;
    auto request = [&](size_t index, const runtime::Cancellation &stop) {
      Selection page = selection;
      page.offset += index * *selection.limit;
      return first(std::move(page), stop);
    };
    inParallel(SIZE_MAX, true, cancellation, request, [&](Rows page) {
      if (page.size > pageSize || (page.isCut && page.size == 0))
        throw session_.failure("sent a page of another size than was asked for");
      // An endpoint that ignores OFFSET has no last page.
      if ((bytes += sizeof(Rows) + page.cells.size() * sizeof(runtime::Value)) > limit.bytes())
        throw limit.refusal(session_.name());
      const bool repeats = !pages.empty() && !page.cells.empty() && page.cells == pages.back().cells;
      if (repeats && selection.sorted && fetch_.distinct)
        throw session_.failure(
            "cuts its answer, and sends the same rows again when it is asked for the rest");
      // After a repeat, the caller starts again with sorted pages.
      const bool goesOn = selection.sorted || !repeats, isFull = page.size == pageSize;
      // A cap on bytes or on time can cut a page too. The rest then comes in smaller ones.
      hasMore = goesOn && page.isCut;
      pageSize = page.isCut ? page.size : pageSize;
      pages.push_back(std::move(page));
      return goesOn && isFull;
    });
  }
}

std::vector<Rows> Requester::all(const Selection &selection, const runtime::Cancellation &cancellation) {
  try {
    return inPages(selection, cancellation);
  } catch (const RequestTooLarge &) {
    if (middleOfKeys(selection) == 0)
      throw;
  }
  std::vector<Rows> replies;
  const llvm::ArrayRef<ir::Term> keys = selection.keys->keys;
  const size_t middle = middleOfKeys(selection);
  for (llvm::ArrayRef<ir::Term> part : {keys.take_front(middle), keys.drop_front(middle)}) {
    Selection half = selection;
    half.keys->keys = part.vec();
    for (Rows &rows : all(half, cancellation))
      replies.push_back(std::move(rows));
  }
  return replies;
}

std::vector<Rows> Requester::inPages(const Selection &selection, const runtime::Cancellation &cancellation) {
  std::vector<Rows> replies;
  replies.push_back(first(selection, cancellation));
  const size_t pageSize = replies.front().size;
  if (!replies.front().isCut || (fetch_.distinct && fetch_.outputs.empty() && pageSize == 1))
    return replies;
  if (pageSize == 0)
    throw session_.failure("cuts every answer to no rows");

  // Unsorted pages are much cheaper. They hold as many rows as the answer does, so if no row repeats, none is
  // missing. A new label for a blank node would hide a repeat.
  appendPages(replies, selection, pageSize, cancellation);
  if (hasRepeatedRow(replies) || (blanks_.prefix.empty() && llvm::any_of(replies, [](const Rows &page) {
                                    return page.hasBlankNodes;
                                  }))) {
    Selection sorted = selection;
    sorted.sorted = true;
    replies.clear();
    appendPages(replies, sorted, pageSize, cancellation);
  }
  return replies;
}

std::optional<std::vector<std::string>> Requester::literalTags(ir::VarId variable) {
  auto forms = [&](uint64_t offset) -> Session::Query {
    return {backends::sparql::generateFormsQuery(context_.plan, fetch_, target_, variable, offset), dataset_};
  };
  Rows rows = send(forms(0), context_.cancellation);
  findOutIfCut(
      rows, [&](bool) { return forms(rows.size); }, context_.cancellation);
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
