#include "stores/xquery/basex/DatabaseWriter.h"

#include "backends/xquery/Ast.h"
#include "stores/xquery/basex/Session.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::stores::xquery::basex {
namespace {

using backends::xquery::quote;

class SessionWriter : public DatabaseWriter {
public:
  SessionWriter(BaseXServer &server, const std::string &name, const runtime::Cancellation &cancellation)
      : address_(server.address()), cancellation_(cancellation), session_(address_, cancellation) {
    session_.execute(server.isBaseX10() ? "SET STRIPWS false" : "SET CHOP false", cancellation);
    for (const char *setting :
         {"XINCLUDE false", "DTD false", "STRIPNS false", "PARSER xml", "INTPARSE true", "TEXTINDEX true",
          "ATTRINDEX true", "TEXTINCLUDE", "ATTRINCLUDE", "UPDINDEX false", "AUTOFLUSH false",
          "AUTOOPTIMIZE false", "MAINMEM false", "SKIPCORRUPT false"})
      session_.execute(std::string("SET ") + setting, cancellation);
    session_.execute("CREATE DB " + name, cancellation);
  }

  void add(const std::string &source, const std::string &path, const std::string &xml) override {
    settle();
    // Otherwise the server builds the document in memory first.
    constexpr size_t largeDocument = 32 << 20;
    if (xml.size() > largeDocument)
      session_.execute("SET ADDCACHE true", cancellation_);
    session_.startAdding(path, xml, cancellation_);
    inFlight_ = source;
  }

  void settle() override {
    if (const auto refusal = inFlight_ ? session_.finishAdding(cancellation_) : std::nullopt)
      throw address_.error("the server refused " + *inFlight_ + ": " + *refusal);
    inFlight_.reset();
  }

  std::string ask(const std::string &query) override {
    std::string output;
    session_.run(query, cancellation_, [&](std::string_view piece) { return output.append(piece), true; });
    return output;
  }

  void finish(const std::string &update) override {
    session_.update(update, cancellation_);
    session_.execute("OPTIMIZE", cancellation_);
    session_.execute("CLOSE", cancellation_);
  }

private:
  const Address &address_;
  const runtime::Cancellation &cancellation_;
  Session session_;
  std::optional<std::string> inFlight_;
};

/// For a transport that carries queries alone.
class QueryWriter : public DatabaseWriter {
public:
  QueryWriter(BaseXServer &server, const std::string &name, const runtime::Cancellation &cancellation)
      : server_(server), name_(quote(name)), cancellation_(cancellation) {
    server_.update(
        "db:create(" + name_ + ", (), (), map { 'textindex': true(), 'attrindex': true(), " +
            "'textinclude': '', 'attrinclude': '', 'updindex': false(), 'autooptimize': false() })",
        cancellation_);
  }

  void add(const std::string &, const std::string &path, const std::string &xml) override {
    constexpr size_t requestBytes = 1 << 20;
    batch_.push_back("db:add(" + name_ + ", " + quote(xml) + ", " + quote(path) + ", $options)");
    if ((batchBytes_ += batch_.back().size()) >= requestBytes)
      settle();
  }

  void settle() override {
    if (batch_.empty())
      return;
    const std::string options =
        std::string("declare variable $options := map { ") + (server_.isBaseX10() ? "'stripws'" : "'chop'") +
        ": false(), 'xinclude': false(), 'dtd': false(), 'stripns': false(), 'parser': 'xml', " +
        "'intparse': true(), 'skipcorrupt': false() };\n";
    sendInHalves<std::string>(batch_, [&](llvm::ArrayRef<std::string> additions) {
      server_.update(options + llvm::join(additions, ",\n"), cancellation_);
      return true;
    });
    batch_.clear();
    batchBytes_ = 0;
  }

  std::string ask(const std::string &query) override { return server_.ask(query, cancellation_); }

  void finish(const std::string &update) override {
    server_.update(update, cancellation_);
    server_.update("db:optimize(" + name_ + ")", cancellation_);
  }

private:
  BaseXServer &server_;
  const std::string name_;
  const runtime::Cancellation &cancellation_;
  std::vector<std::string> batch_;
  size_t batchBytes_ = 0;
};

} // namespace

std::unique_ptr<DatabaseWriter> createDatabase(BaseXServer &server, const std::string &name,
                                               const runtime::Cancellation &cancellation) {
  if (server.address().protocol == Protocol::BaseX)
    return std::make_unique<SessionWriter>(server, name, cancellation);
  return std::make_unique<QueryWriter>(server, name, cancellation);
}

} // namespace xrqc::stores::xquery::basex
