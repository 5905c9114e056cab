#include "stores/xquery/exist/ExistStore.h"

#include "backends/xquery/Ast.h"
#include "stores/xquery/RestConnection.h"

namespace xrqc::stores::xquery::exist {
namespace {

class ExistServer final : public Server {
public:
  using Server::Server;

  /// eXist-db never answers a query with 401. It asks for credentials by denying its guest the permission.
  std::string askAndLogIn(const std::string &query, const runtime::Cancellation &cancellation) {
    try {
      return ask(query, cancellation);
    } catch (const ir::Error &error) {
      if (!hasWithheldCredentials() || !llvm::StringRef(error.what()).contains("Permission denied"))
        throw;
    }
    hasAskedForCredentials_ = true;
    closeIdleConnections();
    return ask(query, cancellation);
  }

private:
  std::unique_ptr<Connection> connect(const runtime::Cancellation &) override {
    // By default it sends ten items, wrapped and indented.
    const RestApi api{
        .opening = R"(<query xmlns="http://exist.sourceforge.net/NS/exist" start="1" max="0" wrap="no" )"
                   R"(cache="no"><text>)",
        .closing = R"(</text><properties><property name="method" value="text"/>)"
                   R"(<property name="indent" value="no"/><property name="encoding" value="UTF-8"/>)"
                   R"(</properties></query>)",
        .separatesStrings = true,
        .hasAskedForCredentials = hasAskedForCredentials_};
    return connectOverRest(address(), api);
  }

  std::atomic<bool> hasAskedForCredentials_ = false;
};

backends::xquery::Target targetOf(const Address &address) {
  return {.dialect = ir::XmlDialect::Exist, .collection = address.database, .base = address.shown + "/"};
}

class ExistStore : public DocumentStore {
public:
  ExistStore(const std::shared_ptr<ExistServer> &server, const engine::NodeNaming &naming, runtime::Warn warn)
      : DocumentStore(server, naming, targetOf(server->address())), server_(*server), warn_(std::move(warn)) {
  }

  ir::XmlCatalog describe(const ir::Plan &, bool, const runtime::Cancellation &cancellation) override {
    refresh(cancellation);
    ir::XmlCatalog catalog;
    catalog.takesTemporaryData = false;
    return catalog;
  }

private:
  /// eXist-db takes a collection that it does not have for an empty one.
  State refresh(const runtime::Cancellation &cancellation) override {
    const std::string count = server_.askAndLogIn(
        "string(count(collection(" + backends::xquery::quote(address().database) + ")))", cancellation);
    server_.warnOfWithheldCredentials(warn_);
    uint64_t documents = 0;
    if (llvm::StringRef(count).getAsInteger(10, documents))
      throw address().error("the server's description of the collection cannot be read");
    if (documents == 0)
      throw address().error("the server has no document in " + address().database + " that " +
                            (address().user.empty() ? "a guest" : "this user") + " may read");
    return remember({targetOf(address())});
  }

  bool withStoredKeys(const ir::TermRows &, const runtime::FetchContext &,
                      llvm::function_ref<bool(const std::string &)>) override {
    throw address().error("a -data strategy stores its keys in the server, and xrqc does not write to "
                          "eXist-db; choose another strategy",
                          ir::Fault::Usage);
  }

  ExistServer &server_;
  const runtime::Warn warn_;
};

} // namespace

std::unique_ptr<DocumentStore> open(const Address &address, const engine::NodeNaming &naming,
                                    runtime::Warn warn) {
  return std::make_unique<ExistStore>(std::make_shared<ExistServer>(address), naming, std::move(warn));
}

} // namespace xrqc::stores::xquery::exist
