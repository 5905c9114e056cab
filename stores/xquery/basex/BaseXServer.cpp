#include "stores/xquery/basex/BaseXServer.h"

#include "backends/xquery/Ast.h"
#include "stores/xquery/RestConnection.h"
#include "stores/xquery/basex/Session.h"

namespace xrqc::stores::xquery::basex {

std::unique_ptr<Connection> BaseXServer::connect(const runtime::Cancellation &cancellation) {
  static constexpr RestApi api{
      .opening = R"(<query xmlns="http://basex.org/rest"><text>)",
      .closing =
          R"(</text><parameter name="method" value="text"/><parameter name="item-separator" value=""/>)"
          R"(<parameter name="encoding" value="UTF-8"/></query>)",
      .describeFailure = describeFailure};
  if (address().protocol == Protocol::BaseXRest)
    return connectOverRest(address(), api);
  return std::make_unique<Session>(address(), cancellation);
}

/// The server notices a closed connection only when it next writes, and holds its locks until then.
void BaseXServer::stopJob(const std::string &mark) noexcept {
  try {
    runtime::Cancellation patience;
    patience.setTimeout(std::chrono::milliseconds(200));
    std::unique_ptr<Connection> connection = acquire(patience);
    const std::string module = isBaseX10_ ? "job:" : "jobs:";
    connection->run(module + "list-details()[@id != " + module + "current()][contains(., " +
                        backends::xquery::quote(mark) + ")] ! " + module + (isBaseX10_ ? "remove" : "stop") +
                        "(@id)",
                    patience, [](std::string_view) { return true; });
    release(std::move(connection));
  } catch (const ir::Error &) {
    // The server is gone, or the user is no administrator, whose queries the server's own time limit ends.
  }
}

} // namespace xrqc::stores::xquery::basex
