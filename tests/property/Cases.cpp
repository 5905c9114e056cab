#include "property/Cases.h"

#include "property/RandomQuery.h"

#include <algorithm>
#include <filesystem>
#include <utility>

namespace xrqc::property {
namespace {

using testing::Arguments;
using testing::operator+;
using Lines = std::vector<std::string>;

constexpr size_t kCasesPerSeed = 40;
constexpr int kStoreFailure = 4;
constexpr const char *kAsksBothStores = "SELECT * { { ?s a ?c } UNION { XML { /* {name ?n} } } }";

Lines splitAt(char separator, const std::string &text) {
  Lines parts(1);
  for (const char c : text)
    if (c == separator)
      parts.emplace_back();
    else
      parts.back() += c;
  return parts;
}

/// Blank nodes lose their labels, and numbers are written in full.
std::string comparable(const std::string &cell) {
  if (cell.starts_with("_:"))
    return "_:";
  if (cell.empty() || !std::isdigit(cell[0]))
    return cell;
  return toNTriples(literal(cell, kXsd + (cell.find('.') == std::string::npos ? "integer" : "decimal")));
}

Lines expectedLines(const Query &query, const Rows &rows) {
  if (query.columns().empty())
    return {rows.empty() ? "false\t" : "true\t"};
  Lines lines;
  for (const Row &row : rows) {
    lines.emplace_back();
    for (const Variable column : query.columns())
      lines.back() += (row.of[column].term ? comparable(toNTriples(row.of[column].term)) : "") + "\t";
  }
  return lines;
}

Lines printedLines(const std::string &tsv) {
  Lines lines = splitAt('\n', tsv);
  lines.pop_back();
  if (tsv.starts_with('?'))
    lines.erase(lines.begin());
  for (std::string &line : lines)
    for (const std::string &cell : splitAt('\t', std::exchange(line, "")))
      line += comparable(cell) + "\t";
  return lines;
}

std::string listDifference(const std::string &title, Lines these, const Lines &others) {
  for (const std::string &line : others)
    if (const auto found = std::ranges::find(these, line); found != these.end())
      these.erase(found);
  std::string text = std::to_string(these.size()) + " rows " + title + "\n";
  for (size_t i = 0; i < std::min<size_t>(these.size(), 4); ++i)
    text += "  " + these[i] + "\n";
  return text;
}

const Instance &generated(Instance &instance, Random &random) {
  generate(instance, random);
  return instance;
}

} // namespace

Sample::Sample(unsigned seed)
    : seed_(seed), random_(seed), stated_(generated(instance_, random_), false), entailed_(instance_, true) {
  for (const Node *document : instance_.documents)
    folder_.write("xml/" + document->text, toXml(*document, random_));
  folder_.write("data.nt", toNTriples(instance_.stated, random_));

  QueryGenerator onStated(stated_, random_), onEntailed(entailed_, random_);
  while (cases_.size() < kCasesPerSeed) {
    const bool entailment = random_.percent(85), conjunctive = cases_.size() % 5 < 2;
    try {
      const Query query = (entailment ? onEntailed : onStated).query(conjunctive);
      cases_.push_back({query, entailment, !naive(entailment).answer(query).empty()});
    } catch (const Unsuitable &) {
      continue;
    }
  }
}

Arguments Sample::namingFlags() const {
  return Arguments{"--base", kBase} + (instance_.plainIds ? Arguments{"--id-attr", "id"} : Arguments{});
}

Arguments Sample::fileFlags() const {
  return Arguments{"--xml", xmlFolder(), "--rdf", rdfFile()} + namingFlags();
}

std::optional<Sample::Fault> Sample::faultOf(const Query &query, bool entailment, const Arguments &flags) {
  Lines expected = expectedLines(query, naive(entailment).answer(query));
  const testing::ProcessResult result = testing::runXrqc(
      Arguments{"run", "-", "--format", "tsv", "--timeout", "60"} + flags, {.input = toText(query)});
  if (result.status != 0) {
    Fault fault{result.status, "exit " + std::to_string(result.status) + ": " + result.err};
    // Every later query would fail too, and hide the one that is to blame.
    if (fault.status == kStoreFailure &&
        testing::runXrqc(Arguments{"run", "-e", kAsksBothStores} + flags).status != 0)
      throw std::runtime_error("a store is down after this query\n" + report(query, flags, fault));
    return fault;
  }
  Lines printed = printedLines(result.out);
  if (query.order.empty()) {
    std::ranges::sort(expected);
    std::ranges::sort(printed);
  }
  if (expected == printed)
    return std::nullopt;
  return Fault{0, std::ranges::is_permutation(expected, printed)
                      ? "the right rows in the wrong order:\n" + result.out
                      : listDifference("missing of " + std::to_string(expected.size()), expected, printed) +
                            listDifference("too many", printed, expected)};
}

std::string Sample::keepFiles() const {
  std::string kept = XRQC_BINARY_DIR "/property-failures/seed-" + std::to_string(seed_);
  std::filesystem::remove_all(kept);
  std::filesystem::create_directories(kept);
  std::filesystem::copy(folder_.path(), kept, std::filesystem::copy_options::recursive);
  return kept;
}

std::string Sample::report(const Query &query, const Arguments &flags, const Fault &fault) const {
  const std::string kept = keepFiles();
  std::string text = "seed " + std::to_string(seed_) + ", with its files kept in " + kept + "\nflags:";
  for (const std::string &flag : flags)
    text += " " + (flag.starts_with(folder_.path()) ? kept + flag.substr(folder_.path().size()) : flag);
  return text + "\n" + toText(query) + fault.description;
}

std::string Sample::check(const Case &checked, const Arguments &flags, const std::string &mayRefuse) {
  const Arguments allFlags = flags + (checked.entailment ? Arguments{} : Arguments{"--entailment", "none"});
  Query query = checked.query;
  const std::optional<Fault> found = faultOf(query, checked.entailment, allFlags);
  if (!found || (found->status == kStoreFailure && !mayRefuse.empty() &&
                 found->description.find(mayRefuse) != std::string::npos))
    return "";

  Fault fault = *found;
  const auto failsAlike = [&](const Query &simpler) {
    try {
      const std::optional<Fault> other = faultOf(simpler, checked.entailment, allFlags);
      if (!other || other->status != fault.status)
        return false;
      query = simpler;
      fault = *other;
      return true;
    } catch (const Unsuitable &) {
      return false;
    }
  };
  while (std::ranges::any_of(simplifications(query), failsAlike))
    ;

  return report(query, allFlags, fault);
}

std::deque<Sample> &samples() {
  static std::deque<Sample> all = [] {
    const char *chosen = std::getenv("XRQC_SEEDS");
    const Lines range = splitAt('-', chosen ? chosen : "1-8");
    std::deque<Sample> made;
    for (unsigned seed = std::stoul(range.front()); seed <= std::stoul(range.back()); ++seed)
      made.emplace_back(seed);
    return made;
  }();
  return all;
}

} // namespace xrqc::property
