#include "backends/sparql/Generate.h"

#include "backends/sparql/Keys.h"
#include "backends/sparql/PatternOrder.h"
#include "backends/sparql/Shortcuts.h"
#include "backends/sparql/Translator.h"
#include "ir/Analysis.h"
#include "ir/RdfAnalysis.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::sparql {
namespace {

/// Whether REGEX sees bytes or characters makes no difference to an ASCII
/// pattern whose wildcards all repeat.
bool isSameOnBytes(llvm::StringRef regex) {
  auto repeatsAfter = [&](size_t at) {
    return at + 1 < regex.size() && llvm::StringRef("*+").contains(regex[at + 1]);
  };
  bool inNegatedClass = false, inClass = false;
  for (size_t at = 0; at < regex.size(); ++at) {
    if (regex[at] == '\\') {
      if (++at < regex.size() && llvm::isAlpha(regex[at]))
        return false;
    } else if (regex[at] == '[' && !inClass) {
      inClass = true;
      inNegatedClass = ir::startsWith(regex.substr(at), "[^");
    } else if (regex[at] == ']' && inClass) {
      inClass = false;
      if (inNegatedClass && !repeatsAfter(at))
        return false;
    } else if (regex[at] == '.' && !inClass && !repeatsAfter(at)) {
      return false;
    }
  }
  return llvm::isASCII(regex);
}

/// The operator under those that a DISTINCT around them makes needless.
ir::OpId belowDistinct(const ir::Plan &plan, ir::OpId id) {
  while (plan.getIf<ir::Distinct>(id) || plan.getIf<ir::Project>(id))
    id = ir::inputsOf(plan[id]).front();
  return id;
}

ast::Select around(ast::Select inner, std::vector<std::string> columns) {
  ast::Select outer{.columns = std::move(columns)};
  outer.where.elements.push_back({std::move(inner)});
  return outer;
}

const ir::WrittenGroup *writtenGroupOf(const ir::Plan &plan, const ir::FetchRdf &fetch) {
  const auto *service = plan.getIf<ir::Service>(fetch.body);
  return service ? &service->written.value() : nullptr;
}

class QueryWriter {
public:
  QueryWriter(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target)
      : plan_(plan), fetch_(fetch), target_(target), spell_(plan, writtenGroupOf(plan, fetch)),
        translator_(plan, fetch, target, spell_) {}

  GeneratedQuery select(const Selection &selection) {
    std::vector<std::string> names = spell_(fetch_.outputs);
    const bool asksForOneRow = fetch_.distinct && fetch_.outputs.empty();
    ast::Select query{.distinct = fetch_.distinct && !asksForOneRow,
                      .columns = translator_.columns(fetch_.outputs),
                      .where = where(selection.keys ? &*selection.keys : nullptr)};
    if (selection.onlyRowsWithBlankNodes)
      query.where.elements.push_back({ast::Filter{"isBLANK(" + llvm::join(names, ") || isBLANK(") + ")"}});
    if (selection.sorted && !names.empty()) {
      // Virtuoso refuses an OFFSET past 10,000 in the query that sorts.
      query.orderBy = orderOfPages();
      query = around(std::move(query), names);
    }
    for (ir::VarId variable : selection.spelledOut) {
      names.push_back(spell_.newVariable("text"));
      query.columns.push_back("(STR(" + spell_(variable) + ") AS " + names.back() + ")");
    }
    if (selection.marksIris) {
      // The reader tells a blank node by its label.
      const std::vector<std::string> objects =
          spell_(ir::subtract(fetch_.outputs, ir::resourceVariables(plan_, fetch_.body)));
      const std::string test = objects.empty() ? "1" : "isIRI(" + llvm::join(objects, ") && isIRI(") + ")";
      query.columns.push_back("(" + test + " AS " + spell_.newVariable("onlyIris") + ")");
    }
    query.offset = selection.offset;
    query.limit = asksForOneRow ? 1 : selection.limit;
    return finish(query, std::move(names));
  }

  GeneratedQuery forms(ir::VarId variable, uint64_t offset) {
    const std::string name = spell_(variable);
    std::vector<std::string> names = {spell_.newVariable("language"), spell_.newVariable("datatype")};
    ast::Select query{.distinct = true,
                      .columns = {"(LANG(" + name + ") AS " + names[0] + ")",
                                  "(DATATYPE(" + name + ") AS " + names[1] + ")"},
                      .where = where(nullptr),
                      .offset = offset,
                      .limit = offset ? std::optional<uint64_t>(1) : std::nullopt};
    query.where.elements.push_back({ast::Filter{"isLITERAL(" + name + ")"}});
    return finish(query, std::move(names));
  }

private:
  ast::Group where(const KeyBlock *keys) {
    // sortKeys has made sure that no key is among those values.
    if (keys && target_.has(Trait::MishandlesValues))
      translator_.dropListedValuesOf(keys->variable);
    const ir::OpId body = fetch_.distinct ? belowDistinct(plan_, fetch_.body) : fetch_.body;
    const auto *triples = plan_.getIf<ir::Triples>(body);
    const std::optional<ir::Triples> ordered =
        triples && target_.has(Trait::NeedsJoinOrder) ? orderToImpose(*triples, keys) : std::nullopt;
    imposesOrder_ = ordered.has_value();
    ast::Group group = ordered ? translator_.translate(*ordered, keys) : translator_.pattern(body, keys);
    for (const ir::StringHint &hint : fetch_.hints)
      if (!(keys && keys->variable == hint.variable) &&
          ir::certainlyBound(plan_, fetch_.body).contains(hint.variable) &&
          (!target_.has(Trait::MatchesRegexOnBytes) || isSameOnBytes(hint.regex)))
        group.elements.push_back({ast::Filter{"REGEX(STR(" + spell_(hint.variable) + "), " +
                                              spell_(ir::Term::literal(hint.regex)) + ")"}});
    return group;
  }

  /// Literals of one value, such as 1 and 1.0, are told apart too.
  std::vector<std::string> orderOfPages() {
    std::vector<std::string> keys = spell_(fetch_.outputs);
    for (ir::VarId variable : ir::subtract(fetch_.outputs, ir::resourceVariables(plan_, fetch_.body)))
      keys.push_back("DATATYPE(" + spell_(variable) + ") LANG(" + spell_(variable) + ")");
    return keys;
  }

  GeneratedQuery finish(ast::Select &query, std::vector<std::string> names) const {
    if (target_.has(Trait::TakesWrongShortcuts))
      blockIndexShortcuts(query);
    for (std::string &name : names)
      name.erase(0, 1);
    const std::string pragma = imposesOrder_ ? "DEFINE sql:select-option \"order\"\n" : "";
    std::string text = ast::print(query);
    if (const ir::WrittenGroup *written = writtenGroupOf(plan_, fetch_))
      text.replace(text.find(ast::Written::mark), 1, written->text);
    return {pragma + spell_.prologue() + text + "\n", std::move(names)};
  }

  const ir::Plan &plan_;
  const ir::FetchRdf &fetch_;
  const Target &target_;
  Speller spell_;
  Translator translator_;
  bool imposesOrder_ = false;
};

std::optional<KeyBlock> singleBlock(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                    const ir::TermRows &keys) {
  const std::optional<ir::VarId> variable = chooseKeyVariable(plan, fetch, keys.variables);
  if (!variable)
    return std::nullopt;
  const size_t column = llvm::find(keys.variables, *variable) - keys.variables.begin();
  std::vector<ir::Term> terms;
  terms.reserve(keys.rows.size());
  for (const std::vector<ir::Term> &row : keys.rows)
    if (row[column].kind != ir::TermKind::Blank || target.has(Trait::NamesBlankNodes))
      terms.push_back(row[column]);
    else
      return std::nullopt;
  std::optional<SortedKeys> sorted = sortKeys(plan, fetch, target, *variable, std::move(terms));
  if (!sorted || (!sorted->terms.empty() && !sorted->strings.empty()))
    return std::nullopt;
  if (sorted->strings.empty())
    return KeyBlock{*variable, KeyBlock::Match::Term, std::move(sorted->terms)};
  return KeyBlock{*variable, KeyBlock::Match::String, std::move(sorted->strings)};
}

} // namespace

GeneratedQuery generateSelection(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                 const Selection &selection) {
  return QueryWriter(plan, fetch, target).select(selection);
}

GeneratedQuery generateFormsQuery(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                                  ir::VarId variable, uint64_t offset) {
  return QueryWriter(plan, fetch, target).forms(variable, offset);
}

std::string generate(const ir::Plan &plan, const ir::FetchRdf &fetch, const Target &target,
                     const ir::TermRows *keys, bool marksIris) {
  const ir::Term sampleKey{ir::TermKind::XmlIri, "http://example.org/sample-key", {}};
  const ir::TermRows sample{fetch.keys.variables, {std::vector(fetch.keys.variables.size(), sampleKey)}};
  Selection selection{.keys = singleBlock(plan, fetch, target, keys ? *keys : sample),
                      .marksIris = marksIris};
  if (!keys && selection.keys && fetch.keys.access == ir::Access::ByData)
    selection.keys->storedAs = std::string(temporaryGraphPrefix) + "sample#keys";
  return generateSelection(plan, fetch, target, selection).text;
}

} // namespace xrqc::backends::sparql
