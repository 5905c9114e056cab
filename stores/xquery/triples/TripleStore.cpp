#include "stores/xquery/triples/TripleStore.h"

#include "backends/xquery/Ast.h"
#include "backends/xquery/graph/Conjunction.h"
#include "backends/xquery/graph/Terms.h"
#include "ir/Views.h"
#include "stores/xquery/Fetching.h"
#include "stores/xquery/basex/StagedLoad.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MD5.h>

#include <set>

namespace xrqc::stores::xquery::triples {
namespace {

Address addressOfGraph(const std::string &text) {
  Address address = parseAddress(text);
  if (address.protocol == Protocol::ExistRest)
    throw address.error("triples can be kept in BaseX, but not in eXist-db", ir::Fault::Usage);
  address.database += ".rdf";
  address.shown += ".rdf";
  return address;
}

/// The distinct texts of the column that has most of them. With one column, no row answers two requests.
ir::TermRows selectiveKeys(const runtime::Table &keys, const runtime::ValuePool &pool,
                           const ir::Variables &variables) {
  ir::TermRows best;
  std::string scratch;
  for (size_t column = 0; column < keys.width(); ++column) {
    std::set<std::string> texts;
    // The store's own blank nodes have scope 0, and their label as their string.
    for (const runtime::Value key : keys.column(column))
      if (key.kind() != ir::TermKind::Blank || key.tag() == 0)
        texts.emplace(pool.text(key, scratch));
    if (!variables.contains(keys.variables()[column]) ||
        (!best.variables.empty() && texts.size() <= best.rows.size()))
      continue;
    best = {ir::variablesOf(keys.variables().getArrayRef().slice(column, 1)), {}};
    for (const std::string &text : texts)
      best.rows.push_back({ir::Term::literal(text)});
  }
  return best;
}

class BaseXGraph : public XQueryGraph {
public:
  BaseXGraph(Address address, bool entailment, DocumentStore *documents, runtime::Warn warn)
      : server_(std::move(address)), entailment_(entailment),
        documents_(documents && documents->address().isOnServerOf(server_.address()) ? documents : nullptr),
        warn_(std::move(warn)) {}

  bool reachesDocuments() const override { return documents_ != nullptr; }

  backends::xquery::GraphSource source(const runtime::Cancellation &cancellation) override {
    return knownState(cancellation)->source;
  }

  ir::RdfCatalog describe(const ir::Plan &plan, bool, const runtime::Cancellation &cancellation) override {
    backends::xquery::requireOneGraph(plan, "a database of triples in BaseX");
    return refreshState(cancellation)->catalog;
  }

  void fetch(const ir::FetchRdf &fetch, const runtime::FetchContext &context,
             runtime::RowSink sink) override {
    const backends::xquery::Conjunction conjunction =
        backends::xquery::conjunctionOf(context.plan, fetch.body).value();
    std::vector<ir::TermKind> xmlKinds;
    xmlKinds.reserve(fetch.outputs.size());
    for (ir::VarId output : fetch.outputs)
      xmlKinds.push_back(conjunction.xmlKindOf(output));
    auto read = [&](size_t column, std::string_view field) {
      const std::optional<ir::Term> term = backends::xquery::decodeTerm(field);
      if (!term)
        throw server_.address().error("a field of the reply is no term");
      return xmlKinds[column] == ir::TermKind::Unbound ? context.pool.intern(*term)
                                                       : context.pool.intern(xmlKinds[column], term->text);
    };

    const ir::TermRows keys =
        context.keys ? selectiveKeys(*context.keys, context.pool, conjunction.outputs) : ir::TermRows();
    runtime::BatchWriter writer(fetch.outputs, sink);
    auto request = [&](llvm::ArrayRef<std::vector<ir::Term>> rows) {
      const ir::TermRows batch{keys.variables, rows.vec()};
      const bool wanted = streamRows(server_, queryFor(context.plan, fetch, &batch, context.cancellation),
                                     fetch.outputs.size(), read, context, writer);
      context.traffic.noteKeys(batch.variables, rows.size());
      return wanted;
    };
    if (keys.variables.empty())
      request({});
    const size_t size = fetch.keys.batchSize ? fetch.keys.batchSize : mostKeys;
    for (size_t first = 0; first < keys.rows.size(); first += size)
      if (!sendInHalves(ir::viewOf(keys.rows).slice(first).take_front(size), request))
        return;
  }

  std::optional<std::string> queryText(const ir::Plan &plan, const ir::FetchRdf &fetch) override {
    return queryFor(plan, fetch, nullptr, runtime::Cancellation());
  }

private:
  static constexpr uint32_t mostKeys = 100000;

  /// What the database was last seen to be.
  struct State {
    backends::xquery::GraphSource source;
    backends::xquery::Target target;
    ir::RdfCatalog catalog;
  };

  std::string queryFor(const ir::Plan &plan, const ir::FetchRdf &fetch, const ir::TermRows *keys,
                       const runtime::Cancellation &cancellation) {
    const std::shared_ptr<const State> state = knownState(cancellation);
    const bool hasTrees = !backends::xquery::conjunctionOf(plan, fetch.body).value().trees.empty();
    return backends::xquery::generate(plan, fetch, state->source,
                                      hasTrees ? documents_->target(cancellation) : state->target, keys);
  }

  std::shared_ptr<const State> knownState(const runtime::Cancellation &cancellation) {
    if (const std::lock_guard lock(mutex_); state_)
      return state_;
    return refreshState(cancellation);
  }

  std::shared_ptr<const State> refreshState(const runtime::Cancellation &cancellation) {
    const Address &address = server_.address();
    const basex::Profile profile = basex::readProfile(server_, cancellation);
    server_.warnOfWithheldCredentials(warn_);
    if (!profile.record || !profile.record->predicates)
      throw address.error("the server has no such database of triples; 'xrqc load --into-rdf' writes one");
    // An edit would not be saturated, and need not be in the normal form.
    if (!profile.isOptimized || profile.nodes != profile.record->nodes)
      throw address.error("the triples were edited after they were loaded; load them again with --replace",
                          ir::Fault::Data);
    using Kind = backends::xquery::GraphSource::Kind;
    State state{{server_.isBaseX10() ? Kind::BaseX10 : Kind::BaseX9, address.database, entailment_},
                basex::targetOf(server_, profile),
                {.evaluatesAlgebra = false,
                 .costs = {.request = 10, .row = 0.004, .key = 0.02, .visit = 0.001},
                 .batchLimit = mostKeys,
                 .triples = 0}};
    for (auto [iri, counts] : *profile.record->predicates) {
      counts.resize(3);
      auto count = [numbers = counts](size_t index) { return static_cast<uint64_t>(numbers[index]); };
      state.catalog.predicates[iri] = {count(0), count(1), count(2), true, true, {""}};
      *state.catalog.triples += state.source.triples[iri] = count(0);
    }
    const std::lock_guard lock(mutex_);
    return state_ = std::make_shared<State>(std::move(state));
  }

  basex::BaseXServer server_;
  const bool entailment_;
  DocumentStore *const documents_;
  const runtime::Warn warn_;
  std::mutex mutex_;
  std::shared_ptr<const State> state_;
};

} // namespace

std::unique_ptr<XQueryGraph> open(const std::string &address, bool entailment, DocumentStore *documents,
                                  runtime::Warn warn) {
  return std::make_unique<BaseXGraph>(addressOfGraph(address), entailment, documents, std::move(warn));
}

bool liesIn(const std::string &address, const std::string &databaseAddress) {
  return addressOfGraph(address).namesDatabaseOf(parseAddress(databaseAddress));
}

void load(const std::string &address, const NormalForm &form, bool replace, const runtime::Warn &warn,
          const runtime::Cancellation &cancellation) {
  basex::StagedLoad staged(addressOfGraph(address), [&](basex::DocumentSink sink) {
    sink("the triples", "graph.rdf", form.xml);
    return basex::LoadRecord{.digest = llvm::toHex(llvm::MD5::hash(llvm::arrayRefFromStringRef(form.xml))),
                             .predicates = form.predicates};
  });
  staged.check(replace ? basex::Replacing::Triples : basex::Replacing::Nothing, cancellation);
  staged.build(warn, cancellation);
  cancellation.check();
  staged.commit();
}

} // namespace xrqc::stores::xquery::triples
