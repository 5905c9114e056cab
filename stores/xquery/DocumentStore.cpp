#include "backends/xquery/Ast.h"
#include "backends/xquery/Inventory.h"
#include "ir/Term.h"
#include "ir/Views.h"
#include "stores/basex/BaseX.h"
#include "stores/basex/Fetching.h"
#include "stores/basex/Filtering.h"
#include "stores/basex/Statistics.h"
#include "stores/basex/TemporaryDatabase.h"

#include <atomic>

namespace xrqc::stores::basex {
namespace {

namespace xquery = backends::xquery;

using KeyRow = std::vector<ir::Term>;

/// Hands out the keys that can match, a request's worth at a time.
class KeyBatches {
public:
  KeyBatches(const ir::KeyInput &input, const runtime::FetchContext &context)
      : keys_(runtime::termRows(*context.keys, context.pool).rows),
        mostRows_(input.batchSize ? input.batchSize : keys_.size()),
        // Under the other accesses, each request runs the whole pattern.
        nextRows_(context.mayStopEarly && input.access == ir::Access::ByPath ? firstRows : mostRows_) {
    llvm::erase_if(keys_, [](const KeyRow &row) { return !llvm::all_of(row, xquery::canMatch); });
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

class BaseXStore : public DocumentStore {
public:
  BaseXStore(Address address, engine::NodeNaming naming, runtime::Warn warn, bool isAmongShards)
      : server_(std::move(address)), naming_(std::move(naming)), warn_(std::move(warn)),
        isAmongShards_(isAmongShards) {}

  const Address &address() const override { return server_.address(); }
  std::string name() const override { return address().shown; }

  xquery::Target target(const runtime::Cancellation &cancellation) override {
    return targetOf(knownProfile(cancellation));
  }

  std::string base(const runtime::Cancellation &cancellation) override {
    const Profile profile = knownProfile(cancellation);
    const bool keepsFileUris = naming_.base.empty() && profile.record && profile.record->keepsFileUris;
    return keepsFileUris ? "" : targetOf(profile).base;
  }

  Holdings holdings(const runtime::Cancellation &cancellation) override {
    const Profile profile = knownProfile(cancellation);
    Holdings holdings{.spread = profile.record ? profile.record->spread : Spread()};
    forEachRow(server_, xquery::generateDocumentList(targetOf(profile)), cancellation,
               [&](Fields fields) { holdings.documents.emplace_back(fields[0]); });
    return holdings;
  }

  std::vector<engine::RdfElement> rdfElements(const runtime::Cancellation &cancellation) override {
    std::vector<engine::RdfElement> elements;
    forEachRow(server_, xquery::generateRdfElements(target(cancellation)), cancellation, [&](Fields fields) {
      if (fields.size() < 3 || !fields[1].ends_with('>'))
        throw address().error("a row of the reply holds no rdf:RDF element");
      const std::string uri(fields[0]);
      elements.push_back({name() + ": " + uri.substr(0, uri.find('#')), uri, std::string(fields[1]),
                          std::string(fields[2]),
                          std::vector<std::string>(fields.begin() + 3, fields.end())});
    });
    return elements;
  }

  ir::XmlCatalog describe(const ir::Plan &, bool withStatistics,
                          const runtime::Cancellation &cancellation) override {
    const Profile profile = refreshProfile(cancellation);
    ir::XmlCatalog catalog =
        withStatistics ? gatherStatistics(server_, profile, cancellation) : ir::XmlCatalog();
    catalog.takesTemporaryData = profile.mayCreateDatabases;
    return catalog;
  }

  void fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context,
             runtime::RowSink sink) override {
    const Profile profile = knownProfile(context.cancellation);
    runtime::BatchWriter writer(fetch.outputs, sink);
    if (!context.keys || context.keys->width() == 0) {
      const ir::TermRows noKeys;
      stream(fetch, xquery::generate(context.plan, fetch, targetOf(profile), &noKeys), context, writer);
      return;
    }
    auto request = [&](llvm::ArrayRef<KeyRow> rows) {
      const ir::TermRows keys{context.keys->variables(), rows.vec()};
      xquery::Target target = targetOf(profile);
      std::optional<TemporaryDatabase> temporary;
      if (fetch.keys.access == ir::Access::ByData) {
        prepareTemporaryData(profile, context.cancellation);
        target.keyCollection = temporary.emplace(server_).name();
        storeKeys(target.keyCollection, keys, context);
      }
      return stream(fetch, xquery::generate(context.plan, fetch, target, &keys), context, writer);
    };
    KeyBatches batches(fetch.keys, context);
    for (llvm::ArrayRef<KeyRow> rows = batches.next(); !rows.empty(); rows = batches.next())
      if (!sendInHalves(rows, request))
        return;
  }

  runtime::FilterReply filter(const runtime::FilterRequest &request,
                              const runtime::Cancellation &cancellation, runtime::Traffic &traffic) override {
    return runFilter(server_, targetOf(refreshProfile(cancellation)), request, cancellation, traffic);
  }

  std::optional<runtime::FilterFault> checkFilter(const runtime::FilterRequest &request,
                                                  const runtime::Cancellation &cancellation) override {
    return findFilterFault(server_, targetOf(refreshProfile(cancellation)), request, cancellation);
  }

  std::optional<std::string> filterText(const runtime::FilterRequest &request) override {
    return filterQueryText(targetOf(lastProfile().value_or(Profile())), request);
  }

  std::optional<std::string> queryText(const ir::Plan &plan, const ir::FetchXml &fetch) override {
    xquery::Target target = targetOf(lastProfile().value_or(Profile()));
    target.keyCollection = TemporaryDatabase::sampleName;
    return xquery::generate(plan, fetch, target);
  }

private:
  Profile knownProfile(const runtime::Cancellation &cancellation) {
    const std::optional<Profile> known = lastProfile();
    return known ? *known : refreshProfile(cancellation);
  }

  std::optional<Profile> lastProfile() {
    const std::lock_guard lock(mutex_);
    return profile_;
  }

  Profile refreshProfile(const runtime::Cancellation &cancellation) {
    Profile profile = readProfile(server_, cancellation);
    if (!profile.exists)
      throw address().error("the server has no database '" + address().database + "'");
    if (profile.repeatedPath)
      throw address().error("two documents have the path " + ir::quoteString(*profile.repeatedPath) +
                                ", and so one URI; delete or rename one",
                            ir::Fault::Data);
    if (profile.seemsChopped && !profile.record && !hasWarned_.exchange(true))
      warn_(address().shown + " seems to have been built with CHOP on, which drops the white space around "
                              "texts; build it again after SET CHOP false, or with xrqc load");
    if (profile.record && profile.record->spread.shards > 1 && !isAmongShards_ && !hasWarned_.exchange(true))
      warn_(missingShardsWarning(name(), profile.record->spread, 1));
    const std::lock_guard lock(mutex_);
    profile_ = profile;
    return profile;
  }

  xquery::Target targetOf(const Profile &profile) const {
    xquery::Target target = basex::targetOf(server_, profile);
    if (!naming_.base.empty())
      target.base = naming_.base;
    if (!naming_.idAttributes.empty())
      target.idAttributes = naming_.idAttributes;
    return target;
  }

  void prepareTemporaryData(const Profile &profile, const runtime::Cancellation &cancellation) {
    if (!profile.mayCreateDatabases)
      throw address().error("a -data strategy stores its keys in a temporary database, which takes a user "
                            "with the CREATE permission; grant that, or choose another strategy",
                            ir::Fault::Usage);
    if (!hasSwept_.exchange(true))
      sweepTemporaryDatabases(server_, cancellation);
  }

  void storeKeys(const std::string &database, const ir::TermRows &keys,
                 const runtime::FetchContext &context) {
    const std::string query = "db:create(" + xquery::quote(database) + ", " +
                              xquery::generateKeyDocument(keys) +
                              ", 'keys.xml', map { 'textindex': false(), 'attrindex': false() })";
    context.traffic.bytesSent += query.size();
    server_.update(query, context.cancellation);
    context.traffic.materialized += keys.rows.size();
  }

  /// False once no more rows are wanted.
  bool stream(const ir::FetchXml &fetch, const std::string &query, const runtime::FetchContext &context,
              runtime::BatchWriter &writer) {
    const std::vector<ir::TermKind> kinds = xquery::outputKinds(fetch);
    auto read = [&](size_t column, std::string_view field) {
      return runtime::Value(kinds[column], context.pool.internString(field));
    };
    return streamRows(server_, query, kinds.size(), read, context, writer);
  }

  Server server_;
  const engine::NodeNaming naming_;
  const runtime::Warn warn_;
  const bool isAmongShards_;
  std::mutex mutex_;
  std::optional<Profile> profile_;
  std::atomic<bool> hasWarned_ = false, hasSwept_ = false;
};

} // namespace

std::unique_ptr<DocumentStore> open(const std::string &address, const engine::NodeNaming &naming,
                                    runtime::Warn warn, bool isAmongShards) {
  return std::make_unique<BaseXStore>(parseAddress(address), naming, std::move(warn), isAmongShards);
}

} // namespace xrqc::stores::basex
