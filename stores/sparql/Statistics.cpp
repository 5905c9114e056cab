#include "ir/Analysis.h"
#include "ir/NodeUri.h"
#include "ir/RdfsSchema.h"
#include "ir/Vocabulary.h"
#include "stores/sparql/Describe.h"
#include "stores/sparql/Fetcher.h"
#include "stores/sparql/InParallel.h"
#include "stores/support/StatisticsCache.h"

#include <llvm/ADT/StringExtras.h>
#include <nlohmann/json.hpp>

namespace xrqc::stores::sparql {
namespace {

using Json = nlohmann::json;

/// No query visits more triples than these, so a large public endpoint is never scanned.
constexpr uint64_t mostCounted = 1'000'000, mostCountedSlowly = 50'000, distinctSample = 2000,
                   kindSample = 400;
/// A count that reaches its bound may be any larger number. Taken for the bound, it would make fetching all
/// of a huge pattern look cheap.
constexpr int64_t hugeOverBound = 100;
constexpr std::chrono::seconds timeForStatistics(3);

/// What the statistics are about.
struct Surveyed {
  const ir::Dataset &dataset;
  ir::RdfsSchema schema;
};

/// The matches of one pattern as a plan, with those of the subclasses and subproperties of its constants.
struct PatternPlan {
  PatternPlan(const ir::TripleShape &shape, const Surveyed &surveyed) {
    plan.dataset = surveyed.dataset;
    const ir::RdfsSchema &schema = surveyed.schema;
    using Relation = ir::RdfsSchema::Relation;
    const bool isTyping = shape[1].text == ir::vocabulary::rdfType;
    ir::TriplePattern pattern{
        place(subject, {shape[0]}), place(predicate, schema.below(shape[1], Relation::SubProperty)),
        place(object, isTyping ? schema.below(shape[2], Relation::SubClass) : std::vector{shape[2]})};
    parts.push_back(plan.add(ir::Triples{{std::move(pattern)}}));
  }

  ir::TermOrVariable place(ir::VarId variable, std::vector<ir::Term> terms) {
    constexpr size_t mostListed = 200;
    if (terms.front().kind == ir::TermKind::Unbound)
      return variable;
    ir::TermRows listed{.variables = ir::variablesOf(variable)};
    for (const ir::Term &term : terms)
      if (term.kind == ir::TermKind::Iri && listed.rows.size() < mostListed)
        listed.rows.push_back({term});
    if (listed.rows.size() < 2)
      return std::move(terms.front());
    parts.push_back(plan.add(ir::Values{std::move(listed)}));
    return variable;
  }

  ir::OpId firstRows(uint64_t limit) {
    return plan.add(ir::Slice{.input = plan.add(ir::Join{parts}), .limit = limit});
  }

  ir::Plan plan;
  ir::VarId subject = plan.addVariable("s"), predicate = plan.addVariable("p"),
            object = plan.addVariable("o");
  std::vector<ir::OpId> parts;
};

/// Counts a term in the JSON form of an ir::NodeSample.
void addToSample(Json &sample, const ir::Term &term) {
  const std::optional<ir::NodeUri> uri = ir::parseNodeUri(term.text);
  if (!uri)
    return;
  std::string fragment = uri->id.empty() ? "" : "#id";
  if (!uri->path.empty())
    for (char c : term.text.substr(uri->document.size()))
      fragment += llvm::isDigit(c) && fragment.ends_with('(') ? "" : std::string(1, c);
  // That leaves "name()" of a position, and "text()()".
  for (size_t at = fragment.find("()"); at != std::string::npos; at = fragment.find("()", at))
    fragment.erase(at, 2);
  fragment += uri->kind == ir::NodeKind::Text && uri->id.empty() ? "()" : "";
  sample[fragment] = sample.value(fragment, 0) + 1;
}

ir::NodeSample sampleIn(const Json &entry, const char *name) {
  return {entry.value("sampled", 0U), entry.value(name, decltype(ir::NodeSample::counts)())};
}

/// Each method makes one entry of the cache.
class Surveyor {
public:
  Surveyor(Session &session, const Surveyed &surveyed, const runtime::Cancellation &cancellation)
      : session_(session), surveyed_(surveyed), cancellation_(cancellation) {}

  Json matches(const ir::TripleShape &shape) const {
    PatternPlan pattern(shape, surveyed_);
    const uint64_t most = session_.has(Trait::CountsQuickly) ? mostCounted : mostCountedSlowly;
    const int64_t counted = counts(pattern, most, {})[0];
    return Json{{"triples", counted == static_cast<int64_t>(most) ? counted * hugeOverBound : counted}};
  }

  Json predicate(const ir::TripleShape &shape) const {
    Json entry = matches(shape);
    PatternPlan pattern(shape, surveyed_);
    const std::vector<int64_t> sample = counts(pattern, distinctSample, {pattern.subject, pattern.object});
    const int64_t triples = entry["triples"];
    entry["subjects"] = sample[0] ? sample[1] * triples / sample[0] : 0;
    entry["objects"] = sample[0] ? sample[2] * triples / sample[0] : 0;

    const ir::OpId ends = pattern.plan.add(ir::Project{
        pattern.firstRows(kindSample), ir::variablesOf(std::vector{pattern.object, pattern.subject})});
    const ir::TermRows sampled = fetchTerms(session_, pattern.plan, ends, cancellation_);
    std::vector<std::string> tags;
    Json subjectPaths = Json::object(), objectPaths = Json::object();
    for (const std::vector<ir::Term> &row : sampled.rows) {
      addToSample(objectPaths, row[0]);
      addToSample(subjectPaths, row[1]);
      if (row[0].kind != ir::TermKind::Literal)
        entry[row[0].kind == ir::TermKind::Iri ? "iris" : "blanks"] = true;
      else if (!llvm::is_contained(tags, row[0].tag))
        tags.push_back(row[0].tag);
    }
    entry["tags"] = std::move(tags);
    entry["sampled"] = static_cast<int64_t>(sampled.rows.size());
    entry["subjectPaths"] = std::move(subjectPaths);
    entry["objectPaths"] = std::move(objectPaths);
    return entry;
  }

  /// Times a reply of one row against one of some hundreds.
  Json costs(const ir::TripleShape &shape) const {
    PatternPlan pattern(shape, surveyed_);
    auto time = [&](uint64_t limit) {
      const auto start = std::chrono::steady_clock::now();
      const size_t rows =
          fetchTerms(session_, pattern.plan, pattern.firstRows(limit), cancellation_).rows.size();
      return std::pair(
          std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count(), rows);
    };
    const double request = std::min(time(1).first, time(1).first);
    Json entry{{"request", request}};
    if (const auto [milliseconds, rows] = time(500); rows >= 100 && milliseconds > request)
      entry["row"] = (milliseconds - request) / rows;
    return entry;
  }

private:
  /// Of the first rows, and of the distinct values of each variable in them.
  std::vector<int64_t> counts(PatternPlan &pattern, uint64_t limit,
                              llvm::ArrayRef<ir::VarId> variables) const {
    ir::Group group{.input = pattern.firstRows(limit),
                    .aggregates = {{.result = pattern.plan.addVariable("rows")}}};
    for (ir::VarId variable : variables)
      group.aggregates.push_back({.distinct = true,
                                  .argument = ir::Expression{variable},
                                  .result = pattern.plan.addVariable("values")});
    std::vector<int64_t> numbers(group.aggregates.size());
    for (const auto &row :
         fetchTerms(session_, pattern.plan, pattern.plan.add(std::move(group)), cancellation_).rows)
      for (size_t column = 0; column < numbers.size(); ++column)
        if (!llvm::to_integer(row[column].text, numbers[column], 10) || numbers[column] > int64_t(limit))
          throw session_.failure("gave a count that cannot be right");
    return numbers;
  }

  Session &session_;
  const Surveyed &surveyed_;
  const runtime::Cancellation &cancellation_;
};

bool isWholePredicate(const ir::TripleShape &shape) {
  return shape[0].kind == ir::TermKind::Unbound && shape[1].kind == ir::TermKind::Iri &&
         shape[2].kind == ir::TermKind::Unbound;
}

/// The shapes of the patterns, of their predicates and of all triples, by their keys in the cache.
std::map<std::string, ir::TripleShape> shapesOf(llvm::ArrayRef<ir::TriplePattern> patterns) {
  std::map<std::string, ir::TripleShape> shapes;
  for (const ir::TriplePattern &pattern : patterns) {
    const ir::TripleShape own = ir::shapeOf(pattern);
    for (const ir::TripleShape &shape :
         {own, ir::TripleShape{ir::Term(), own[1], ir::Term()}, ir::TripleShape()})
      shapes[ir::formatTerm(shape[0]) + " " + ir::formatTerm(shape[1]) + " " + ir::formatTerm(shape[2])] =
          shape;
  }
  return shapes;
}

Json readEntries(const StatisticsCache &cache) {
  Json parsed = Json::parse(cache.read().value_or("{}"), nullptr, false);
  return parsed.is_object() ? parsed : Json::object();
}

void survey(Session &session, const std::vector<std::pair<std::string, ir::TripleShape>> &missing,
            const Surveyed &surveyed, Json &entries, const runtime::Cancellation &cancellation) {
  runtime::Cancellation limited(&cancellation);
  limited.setTimeout(timeForStatistics);
  // An empty entry says that asking failed, so that the next run does not wait for it again.
  auto attempt = [&](Json (Surveyor::*method)(const ir::TripleShape &) const, const ir::TripleShape &shape) {
    try {
      return (Surveyor(session, surveyed, limited).*method)(shape);
    } catch (const ir::Error &) {
      cancellation.check();
      return Json::object();
    }
  };
  if (!entries["costs"].is_object())
    entries["costs"] = attempt(&Surveyor::costs, ir::TripleShape());
  auto work = [&](size_t index, const runtime::Cancellation &) {
    const ir::TripleShape &shape = missing[index].second;
    return attempt(isWholePredicate(shape) ? &Surveyor::predicate : &Surveyor::matches, shape);
  };
  size_t taken = 0;
  inParallel(missing.size(), false, cancellation, work, [&](Json entry) {
    entries[missing[taken++].first] = std::move(entry);
    return true;
  });
}

void applyEntry(const ir::TripleShape &shape, const Json &entry, ir::RdfCatalog &catalog) {
  auto count = [&](const char *name) { return std::max<int64_t>(entry.value(name, int64_t{0}), 0); };
  if (!entry.contains("triples"))
    return;
  catalog.matches[shape] = count("triples");
  if (llvm::all_of(shape, [](const ir::Term &term) { return term.kind == ir::TermKind::Unbound; }))
    catalog.triples = count("triples");
  if (!isWholePredicate(shape))
    return;
  ir::PredicateStatistics &statistics = catalog.predicates[shape[1].text];
  statistics.triples = count("triples");
  statistics.subjects = count("subjects");
  statistics.objects = count("objects");
  statistics.hasIriObjects = entry.value("iris", false);
  statistics.hasBlankObjects = entry.value("blanks", false);
  statistics.subjectSample = sampleIn(entry, "subjectPaths");
  statistics.objectSample = sampleIn(entry, "objectPaths");
  statistics.literalTags = entry.value("tags", std::vector<std::string>());
}

} // namespace

void addStatistics(Session &session, const ir::Dataset &dataset, llvm::ArrayRef<ir::TriplePattern> patterns,
                   ir::RdfCatalog &catalog, const runtime::Cancellation &cancellation) {
  const EndpointOptions &options = session.options();
  const StatisticsCache cache(
      "sparql " + session.url() + " " +
      (dataset.defaultGraphs ? llvm::join(*dataset.defaultGraphs, " ") + "." : options.graph) +
      (options.entailment ? " rdfs" : ""));
  Json entries = readEntries(cache);
  const std::map<std::string, ir::TripleShape> shapes = shapesOf(patterns);
  std::vector<std::pair<std::string, ir::TripleShape>> missing;
  llvm::copy_if(shapes, std::back_inserter(missing),
                [&](const auto &each) { return !entries[each.first].is_object(); });
  if (!missing.empty()) {
    survey(session, missing, {dataset, ir::RdfsSchema(catalog.schema)}, entries, cancellation);
    cache.write(entries.dump(-1, ' ', false, Json::error_handler_t::replace));
  }
  try {
    for (const auto &[key, shape] : shapes)
      applyEntry(shape, entries[key], catalog);
    catalog.costs.request = std::max(entries["costs"].value("request", catalog.costs.request), 0.1);
    catalog.costs.row = std::max(entries["costs"].value("row", catalog.costs.row), 0.001);
  } catch (const Json::exception &) {
    // A damaged entry leaves a gap.
  }
}

} // namespace xrqc::stores::sparql
