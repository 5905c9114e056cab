#include "stores/xquery/basex/BaseXStore.h"

#include "backends/xquery/Ast.h"
#include "ir/Term.h"
#include "stores/xquery/basex/Statistics.h"
#include "stores/xquery/basex/TemporaryDatabase.h"
#include "stores/xquery/basex/WhiteSpace.h"

namespace xrqc::stores::xquery::basex {
namespace {

class BaseXStore : public DocumentStore {
public:
  BaseXStore(const std::shared_ptr<BaseXServer> &server, const engine::NodeNaming &naming, runtime::Warn warn,
             bool isAmongShards)
      : DocumentStore(server, naming, targetOf(*server, {})), server_(*server), warn_(std::move(warn)),
        isAmongShards_(isAmongShards) {}

  ir::XmlCatalog describe(const ir::Plan &, bool withStatistics,
                          const runtime::Cancellation &cancellation) override {
    const Profile profile = checkedProfile(cancellation);
    remember(stateOf(profile));
    ir::XmlCatalog catalog =
        withStatistics ? gatherStatistics(server_, profile, cancellation) : ir::XmlCatalog();
    catalog.takesTemporaryData = profile.mayCreateDatabases;
    return catalog;
  }

private:
  State refresh(const runtime::Cancellation &cancellation) override {
    return remember(stateOf(checkedProfile(cancellation)));
  }

  State stateOf(const Profile &profile) const {
    const LoadRecord record = profile.record.value_or(LoadRecord());
    return {targetOf(server_, profile), record.spread};
  }

  Profile checkedProfile(const runtime::Cancellation &cancellation) {
    Profile profile = readProfile(server_, cancellation);
    server_.warnOfWithheldCredentials(warn_);
    if (!profile.exists)
      throw address().error("the server has no database '" + address().database + "'");
    if (profile.repeatedPath)
      throw address().error("two documents have the path " + ir::quoteString(*profile.repeatedPath) +
                                ", and so one URI; delete or rename one",
                            ir::Fault::Data);
    if (!hasCheckedWhiteSpace_.exchange(true) && seemsToLackWhiteSpace(server_, profile, cancellation)) {
      const std::string option = server_.isBaseX10() ? "STRIPWS" : "CHOP";
      warn_(name() + " seems to have been built with " + option + " on, which drops the white space around " +
            "texts; build it again after SET " + option + " false, or with xrqc load");
    }
    if (profile.record && profile.record->spread.shards > 1 && !isAmongShards_ && !hasWarned_.exchange(true))
      warn_(missingShardsWarning(name(), profile.record->spread, 1));
    mayCreateDatabases_ = profile.mayCreateDatabases;
    return profile;
  }

  bool withStoredKeys(const ir::TermRows &keys, const runtime::FetchContext &context,
                      llvm::function_ref<bool(const std::string &)> use) override {
    if (!mayCreateDatabases_)
      throw address().error("a -data strategy stores its keys in a temporary database, which takes a user "
                            "with the CREATE permission; grant that, or choose another strategy",
                            ir::Fault::Usage);
    if (!hasSoughtLeftovers_.exchange(true))
      warnOfLeftovers(server_, warn_, context.cancellation);
    const TemporaryDatabase temporary(server_);
    const std::string query = "db:create(" + backends::xquery::quote(temporary.name()) + ", " +
                              backends::xquery::generateKeyDocument(keys) +
                              ", 'keys.xml', map { 'textindex': false(), 'attrindex': false() })";
    context.traffic.bytesSent += query.size();
    server_.update(query, context.cancellation);
    context.traffic.materialized += keys.rows.size();
    return use(temporary.name());
  }

  BaseXServer &server_;
  const runtime::Warn warn_;
  const bool isAmongShards_;
  std::atomic<bool> mayCreateDatabases_ = false, hasWarned_ = false, hasCheckedWhiteSpace_ = false,
                    hasSoughtLeftovers_ = false;
};

} // namespace

std::unique_ptr<DocumentStore> open(Address address, const engine::NodeNaming &naming, runtime::Warn warn,
                                    bool isAmongShards) {
  return std::make_unique<BaseXStore>(std::make_shared<BaseXServer>(std::move(address)), naming,
                                      std::move(warn), isAmongShards);
}

} // namespace xrqc::stores::xquery::basex
