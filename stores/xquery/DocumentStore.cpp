#include "stores/xquery/DocumentStore.h"

#include "backends/xquery/Inventory.h"
#include "ir/Term.h"
#include "ir/Views.h"
#include "stores/xquery/Fetching.h"
#include "stores/xquery/Filtering.h"

namespace xrqc::stores::xquery {
namespace {

using KeyRow = std::vector<ir::Term>;

/// Hands out the keys that can match, a request's worth at a time.
class KeyBatches {
public:
  KeyBatches(const ir::KeyInput &input, const runtime::FetchContext &context)
      : keys_(runtime::termRows(*context.keys, context.pool).rows),
        mostRows_(input.batchSize ? input.batchSize : keys_.size()),
        // Under the other accesses, each request runs the whole pattern.
        nextRows_(context.mayStopEarly && input.access == ir::Access::ByPath ? firstRows : mostRows_) {
    llvm::erase_if(keys_, [](const KeyRow &row) { return !llvm::all_of(row, backends::xquery::canMatch); });
  }

  /// Empty at the end.
  llvm::ArrayRef<KeyRow> next() {
    const size_t first = taken_, last = std::min(keys_.size(), first + std::min(nextRows_, mostRows_));
    for (size_t bytes = 0; taken_ < last && bytes < mostBytes; ++taken_)
      for (const ir::Term &key : keys_[taken_])
        bytes += key.text.size();
    nextRows_ = std::min(8 * nextRows_, mostRows_);
    return ir::viewOf(keys_).slice(first, taken_ - first);
  }

private:
  static constexpr size_t firstRows = 128, mostBytes = 16 << 20;

  std::vector<KeyRow> keys_;
  size_t mostRows_, nextRows_, taken_ = 0;
};

std::string newIdentityPrefix() {
  static std::atomic<uint64_t> stores = 0;
  return std::to_string(stores++) + ":";
}

ir::Variables identitiesOf(const ir::FetchXml &fetch) {
  ir::Variables identities;
  for (const ir::TreePattern &pattern : fetch.patterns)
    for (const ir::BindingSite &site : ir::bindingSites(pattern))
      if (site.kind == ir::BindingKind::Identity)
        identities.insert(site.variable);
  return identities;
}

} // namespace

using backends::xquery::Target;

DocumentStore::DocumentStore(std::shared_ptr<Server> server, engine::NodeNaming naming, Target assumed)
    : server_(std::move(server)), naming_(std::move(naming)), assumed_(withNaming(std::move(assumed))),
      identityPrefix_(newIdentityPrefix()) {}

std::string DocumentStore::base(const runtime::Cancellation &cancellation) {
  const Target target = known(cancellation).target;
  return target.keepsFileUris ? "" : target.base;
}

Holdings DocumentStore::holdings(const runtime::Cancellation &cancellation) {
  const State state = known(cancellation);
  Holdings holdings{.spread = state.spread};
  forEachRow(*server_, backends::xquery::generateDocumentList(state.target), cancellation,
             [&](Fields fields) { holdings.documents.emplace_back(fields[0]); });
  return holdings;
}

std::vector<engine::RdfElement> DocumentStore::rdfElements(const runtime::Cancellation &cancellation) {
  std::vector<engine::RdfElement> elements;
  forEachRow(*server_, backends::xquery::generateRdfElements(target(cancellation)), cancellation,
             [&](Fields fields) {
               if (fields.size() < 3 || !fields[1].ends_with('>'))
                 throw address().error("a row of the reply holds no rdf:RDF element");
               const std::string uri(fields[0]);
               elements.push_back({name() + ": " + uri.substr(0, uri.find('#')), uri, std::string(fields[1]),
                                   std::string(fields[2]),
                                   std::vector<std::string>(fields.begin() + 3, fields.end())});
             });
  return elements;
}

void DocumentStore::fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context,
                          runtime::RowSink sink) {
  Target target = known(context.cancellation).target;
  if (target.dropsExtension)
    requireDistinctUris(context.cancellation);
  runtime::BatchWriter writer(fetch.outputs, sink);
  auto send = [&](const ir::TermRows &keys) {
    const bool wanted =
        stream(fetch, backends::xquery::generate(context.plan, fetch, target, &keys), context, writer);
    context.traffic.noteKeys(keys.variables, keys.rows.size());
    return wanted;
  };
  if (!context.keys || context.keys->width() == 0) {
    send({});
    return;
  }
  auto request = [&](llvm::ArrayRef<KeyRow> rows) {
    const ir::TermRows keys{context.keys->variables(), rows.vec()};
    if (fetch.keys.access != ir::Access::ByData)
      return send(keys);
    return withStoredKeys(keys, context, [&](const std::string &collection) {
      target.keyCollection = collection;
      return send(keys);
    });
  };
  KeyBatches batches(fetch.keys, context);
  for (llvm::ArrayRef<KeyRow> rows = batches.next(); !rows.empty(); rows = batches.next())
    if (!sendInHalves(rows, request))
      return;
}

runtime::FilterReply DocumentStore::filter(const runtime::FilterRequest &request,
                                           const runtime::Cancellation &cancellation,
                                           runtime::Traffic &traffic) {
  return runFilter(*server_, refresh(cancellation).target, request, cancellation, traffic);
}

std::optional<runtime::FilterFault> DocumentStore::checkFilter(const runtime::FilterRequest &request,
                                                               const runtime::Cancellation &cancellation) {
  return findFilterFault(*server_, refresh(cancellation).target, request, cancellation);
}

std::optional<std::string> DocumentStore::filterText(const runtime::FilterRequest &request) {
  return filterQueryText(lastTarget(), request);
}

std::optional<std::string> DocumentStore::queryText(const ir::Plan &plan, const ir::FetchXml &fetch) {
  Target target = lastTarget();
  target.keyCollection = "xrqc-temporary-TIME-RANDOM";
  return backends::xquery::generate(plan, fetch, target);
}

DocumentStore::State DocumentStore::remember(State state) {
  state.target = withNaming(std::move(state.target));
  const std::lock_guard lock(mutex_);
  state_ = state;
  hasDistinctUris_ = false;
  return state;
}

DocumentStore::State DocumentStore::known(const runtime::Cancellation &cancellation) {
  if (const std::lock_guard lock(mutex_); state_)
    return *state_;
  return refresh(cancellation);
}

Target DocumentStore::lastTarget() {
  const std::lock_guard lock(mutex_);
  return state_ ? state_->target : assumed_;
}

Target DocumentStore::withNaming(Target target) const {
  if (!naming_.base.empty()) {
    target.base = naming_.base;
    target.keepsFileUris = false;
  }
  target.dropsExtension |= naming_.dropsExtension;
  if (!naming_.idAttributes.empty())
    target.idAttributes = naming_.idAttributes;
  return target;
}

void DocumentStore::requireDistinctUris(const runtime::Cancellation &cancellation) {
  if (hasDistinctUris_)
    return;
  std::vector<std::string> uris = holdings(cancellation).documents;
  llvm::sort(uris);
  if (const auto repeated = std::ranges::adjacent_find(uris); repeated != uris.end())
    throw address().error("two documents have the URI <" + *repeated +
                              "> without their extensions; rename one",
                          ir::Fault::Data);
  hasDistinctUris_ = true;
}

bool DocumentStore::stream(const ir::FetchXml &fetch, const std::string &query,
                           const runtime::FetchContext &context, runtime::BatchWriter &writer) {
  const std::vector<ir::TermKind> kinds = backends::xquery::outputKinds(fetch);
  const ir::Variables identities = identitiesOf(fetch);
  auto read = [&](size_t column, std::string_view field) {
    if (identities.contains(fetch.outputs[column]))
      return runtime::Value(kinds[column], context.pool.internString(identityPrefix_ + std::string(field)));
    if (kinds[column] != ir::TermKind::Place)
      return runtime::Value(kinds[column], context.pool.internString(field));
    const std::optional<std::string> place = backends::xquery::readPlace(field);
    if (!place)
      throw address().error("a field of the reply is no place");
    return runtime::Value(kinds[column], context.pool.internString(*place));
  };
  return streamRows(*server_, query, kinds.size(), read, context, writer);
}

} // namespace xrqc::stores::xquery
