#include "serve/Routes.h"

#include "serve/Access.h"
#include "serve/Assets.h"

#include <llvm/ADT/StringSwitch.h>

namespace xrqc::serve {
namespace {

using Handler = void (*)(const Exchange &);

Handler handlerOf(llvm::StringRef path) {
  return llvm::StringSwitch<Handler>(path)
      .Case("/sparql", answerSparql)
      .Case("/api/setup", answerSetup)
      .Case("/api/outline", answerOutline)
      .Case("/api/check", answerCheck)
      .Case("/api/preview", answerPreview)
      .Case("/api/explain", answerExplain)
      .Case("/api/node", answerNode)
      .Default(nullptr);
}

void sendAsset(llvm::StringRef path, Reply &reply) {
  const llvm::StringRef name = path == "/" ? "index.html" : path.substr(1);
  const std::optional<std::string_view> asset = findAsset(name);
  if (!asset)
    throw HttpError(404, "there is no such page; the endpoint is /sparql");
  const llvm::StringRef mediaType = llvm::StringSwitch<llvm::StringRef>(name)
                                        .EndsWith(".html", "text/html")
                                        .EndsWith(".css", "text/css")
                                        .EndsWith(".svg", "image/svg+xml")
                                        .Default("text/javascript");
  reply.send(200, mediaType, *asset);
}

void route(Engine &engine, Connection &client, const Request &request, Reply &reply) {
  checkHost(request, engine.options());
  const Handler handler = handlerOf(request.path());
  if (handler)
    checkOrigin(request, engine.options(), reply);
  if (request.method != "GET" && request.method != "HEAD" && !(handler && request.method == "POST")) {
    reply.addHeader("Allow", handler ? "GET, HEAD, POST, OPTIONS" : "GET, HEAD, OPTIONS");
    if (request.method != "OPTIONS")
      throw HttpError(405, "the server is read-only, and takes queries at /sparql by GET and POST");
    reply.send(200, "text/plain", "");
  } else if (handler) {
    handler({engine, client, request, Parameters(request), reply});
  } else {
    sendAsset(request.path(), reply);
  }
}

void refuse(Reply &reply, const HttpError &error) {
  reply.send(error.status(), "text/plain", llvm::StringRef(error.what()).rtrim().str() + "\n");
}

/// Returns whether the connection can take another request.
bool answerNext(Engine &engine, Connection &client) {
  Request request;
  Reply reply(client, request, engine.options().bytes);
  try {
    std::optional<Request> received = client.receive();
    if (!received)
      return false;
    request = std::move(*received);
    route(engine, client, request, reply);
  } catch (const HttpError &error) {
    refuse(reply, error);
  } catch (const Error &error) {
    // It is too late to tell the client why.
    if (reply.isStreaming())
      engine.options().log(std::string("an answer broke off: ") + error.what());
    refuse(reply, engine.publicForm(error));
  } catch (const std::bad_alloc &) {
    refuse(reply, {503, "memory ran out before the answer was complete"});
  } catch (const std::exception &error) {
    engine.options().log(std::string("internal fault: ") + error.what());
    refuse(reply, {500, "internal fault; the server's log has the cause"});
  }
  return request.keepsAlive && reply.isWhole();
}

} // namespace

void converse(Engine &engine, Connection &client) {
  while (answerNext(engine, client)) {
  }
  client.finish();
}

} // namespace xrqc::serve
