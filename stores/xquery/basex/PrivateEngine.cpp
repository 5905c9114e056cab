#include "stores/xquery/basex/PrivateEngine.h"

#include "ir/Iri.h"
#include "stores/xquery/Filtering.h"
#include "stores/xquery/basex/DocumentPaths.h"
#include "stores/xquery/basex/PrivateServer.h"
#include "stores/xquery/basex/Profile.h"
#include "stores/xquery/basex/Session.h"

#include <llvm/ADT/StringMap.h>

namespace xrqc::stores::xquery::basex {
namespace {

bool hasNamesOfBaseX10(Session &administrator, const runtime::Cancellation &cancellation) {
  std::string version;
  administrator.run("string(db:system()//version)", cancellation, [&](std::string_view piece) {
    version += piece;
    return true;
  });
  return !version.starts_with("9.");
}

class PrivateEngine final : public runtime::XmlStore {
public:
  explicit PrivateEngine(engine::Instance &instance)
      : instance_(instance), uris_(instance.documentUris()), isCopied_(uris_.size()) {
    llvm::StringRef folder = uris_.empty() ? llvm::StringRef() : llvm::StringRef(uris_.front());
    for (size_t number = 0; number < uris_.size(); ++number) {
      numbers_[uris_[number]] = number;
      folder = commonFolder(folder, uris_[number]);
    }
    target_.dialect = ir::XmlDialect::BaseX9;
    target_.collection = PrivateServer::database;
    target_.base = folder.str();
  }

  ir::XmlCatalog describe(const ir::Plan &plan, bool withStatistics,
                          const runtime::Cancellation &cancellation) override {
    return instance_.xml().describe(plan, withStatistics, cancellation);
  }

  void fetch(const ir::FetchXml &fetch, const runtime::FetchContext &context,
             runtime::RowSink sink) override {
    instance_.xml().fetch(fetch, context, sink);
  }

  runtime::FilterReply filter(const runtime::FilterRequest &request,
                              const runtime::Cancellation &cancellation, runtime::Traffic &traffic) override {
    BaseXServer &server = serverWith(documentsFor(request), cancellation);
    runtime::FilterReply reply = runFilter(server, target_, request, cancellation, traffic);
    reply.documents = uris_.size();
    return reply;
  }

  std::optional<runtime::FilterFault> checkFilter(const runtime::FilterRequest &request,
                                                  const runtime::Cancellation &cancellation) override {
    return findFilterFault(serverWith({}, cancellation), target_, request, cancellation);
  }

  std::optional<std::string> filterText(const runtime::FilterRequest &request) override {
    const std::lock_guard lock(mutex_);
    return filterQueryText(target_, request);
  }

private:
  /// The numbers of those that the request can open.
  std::vector<size_t> documentsFor(const runtime::FilterRequest &request) const {
    std::vector<size_t> wanted;
    if (request.scansDocuments() || !request.xquery.opensOnlyArguments) {
      const bool samples = request.sample && request.xquery.opensOnlyArguments;
      const size_t stride = samples ? std::max<size_t>(1, uris_.size() / request.sample) : 1;
      for (size_t number = 0; number < uris_.size(); number += stride)
        wanted.push_back(number);
      return wanted;
    }
    for (const std::vector<std::string> &row : request.arguments)
      for (const std::string &value : row)
        if (const auto found = numbers_.find(ir::resolveIri(request.plan.base, value));
            found != numbers_.end())
          wanted.push_back(found->second);
    return wanted;
  }

  BaseXServer &serverWith(const std::vector<size_t> &documents, const runtime::Cancellation &cancellation) {
    const std::lock_guard lock(mutex_);
    if (!reader_) {
      process_.emplace(cancellation);
      Session session(process_->administrator(), cancellation);
      session.execute("CREATE DB " + target_.collection, cancellation);
      const bool isBaseX10 = hasNamesOfBaseX10(session, cancellation);
      reader_.emplace(process_->reader());
      if (isBaseX10)
        reader_->noteBaseX10();
      target_.dialect = targetOf(*reader_, {}).dialect;
    }
    if (llvm::any_of(documents, [&](size_t number) { return !isCopied_[number]; }))
      copy(documents, cancellation);
    return *reader_;
  }

  void copy(const std::vector<size_t> &documents, const runtime::Cancellation &cancellation) {
    // A step that was given up halfway would leave it open whether its document is there.
    const runtime::Cancellation never;
    Session session(process_->administrator(), cancellation);
    for (const char *setting : {reader_->isBaseX10() ? "STRIPWS false" : "CHOP false", "XINCLUDE false",
                                "INTPARSE true", "AUTOFLUSH false"})
      session.execute(std::string("SET ") + setting, cancellation);
    session.execute("OPEN " + target_.collection, cancellation);
    for (size_t number : documents) {
      cancellation.check();
      if (isCopied_[number])
        continue;
      const std::string shown = "<" + uris_[number] + ">";
      session.startAdding(storedPath(uris_[number], target_.base, shown), instance_.documentXml(number),
                          never);
      if (const std::optional<std::string> refusal = session.finishAdding(never))
        throw process_->reader().error("it refused " + shown + ": " + *refusal, ir::Fault::Data);
      isCopied_[number] = true;
    }
    session.execute("CLOSE", cancellation);
  }

  engine::Instance &instance_;
  const std::vector<std::string> uris_;
  llvm::StringMap<size_t> numbers_;
  backends::xquery::Target target_;
  std::mutex mutex_;
  std::vector<bool> isCopied_;
  std::optional<PrivateServer> process_;
  std::optional<BaseXServer> reader_;
};

} // namespace

std::unique_ptr<runtime::XmlStore> withPrivateEngine(engine::Instance &instance) {
  return std::make_unique<PrivateEngine>(instance);
}

} // namespace xrqc::stores::xquery::basex
