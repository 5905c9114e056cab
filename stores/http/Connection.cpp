#include "stores/http/Connection.h"

#include "ir/Views.h"
#include "stores/http/Curl.h"
#include "stores/support/Environment.h"
#include "stores/support/QuickAck.h"

#include <llvm/ADT/StringRef.h>

namespace xrqc::stores::http {
namespace {

std::string urlOf(const Address &address, const Request &request) {
  const auto [path, query] = llvm::StringRef(address.url).split('?');
  std::string parameters = query.str() + (query.empty() || request.parameters.empty() ? "" : "&");
  parameters += request.parameters;
  return path.str() + (parameters.empty() ? "" : "?") + parameters;
}

/// Public endpoints ask to be told whom they can write to.
std::string userAgent() {
  std::string contact = environmentValue("XRQC_CONTACT");
  std::erase_if(contact, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == 0x7f; });
  return "xrqc/" XRQC_VERSION + (contact.empty() ? "" : " (" + contact + ")");
}

int noteSocket(void *target, curl_socket_t descriptor, curlsocktype) {
  *static_cast<int *>(target) = descriptor;
  return CURL_SOCKOPT_OK;
}

} // namespace

Connection::Connection(const Address &address, std::chrono::milliseconds longestSilence)
    : address_(address), longestSilence_(longestSilence), easy_(curl().curl_easy_init()),
      multi_(curl().curl_multi_init()) {
  static_assert(std::tuple_size_v<decltype(errorText_)> >= CURL_ERROR_SIZE);
  if (!easy_ || !multi_)
    throw std::bad_alloc();
  auto set = [&](CURLoption option, auto value) { (curl().curl_easy_setopt)(easy_, option, value); };
  set(CURLOPT_ERRORBUFFER, errorText_.data());
  set(CURLOPT_HEADERFUNCTION, &takeHeader);
  set(CURLOPT_HEADERDATA, this);
  set(CURLOPT_WRITEFUNCTION, &takeBody);
  set(CURLOPT_WRITEDATA, this);
  set(CURLOPT_SOCKOPTFUNCTION, &noteSocket);
  set(CURLOPT_SOCKOPTDATA, &descriptor_);
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_QUICK_EXIT, 1L);
  set(CURLOPT_BUFFERSIZE, 256L * 1024);
  set(CURLOPT_CONNECTTIMEOUT, 30L);
  set(CURLOPT_USERAGENT, userAgent().c_str());
  set(CURLOPT_ACCEPT_ENCODING, "");
  set(CURLOPT_FOLLOWLOCATION, 1L);
  set(CURLOPT_MAXREDIRS, 5L);
  set(CURLOPT_POSTREDIR, long{CURL_REDIR_POST_301 | CURL_REDIR_POST_302});
  set(CURLOPT_REDIR_PROTOCOLS_STR, address.url.starts_with("https:") ? "https" : "http,https");
  set(CURLOPT_NETRC,
      long{address.usesNetrc && address.password.empty() && address.token.empty() ? CURL_NETRC_OPTIONAL
                                                                                  : CURL_NETRC_IGNORED});
  if (!address.token.empty())
    set(CURLOPT_XOAUTH2_BEARER, address.token.c_str());
  if (!address.user.empty())
    set(CURLOPT_USERNAME, address.user.c_str());
  if (!address.password.empty())
    set(CURLOPT_PASSWORD, address.password.c_str());
  if (const char *authorities = std::getenv("CURL_CA_BUNDLE"))
    set(CURLOPT_CAINFO, authorities);
}

Connection::~Connection() {
  finish();
  curl().curl_easy_cleanup(easy_);
  curl().curl_multi_cleanup(multi_);
}

void Connection::configure(const Request &request, bool volunteersCredentials) {
  auto set = [&](CURLoption option, auto value) { (curl().curl_easy_setopt)(easy_, option, value); };
  auto addHeader = [&](const std::string &line) {
    requestHeaders_ = curl().curl_slist_append(requestHeaders_, line.c_str());
  };
  // libcurl waits for a challenge if it has a choice of schemes.
  const unsigned long scheme = address_.token.empty() ? CURLAUTH_BASIC : CURLAUTH_BEARER;
  set(CURLOPT_HTTPAUTH, volunteersCredentials ? scheme : scheme | CURLAUTH_DIGEST);
  set(CURLOPT_URL, urlOf(address_, request).c_str());
  set(CURLOPT_MAXFILESIZE_LARGE, static_cast<curl_off_t>(mostBytes_));
  // If a connection that it has used before dies, libcurl sends the request again, which may have been run.
  set(CURLOPT_FRESH_CONNECT, long{!request.isRead});
  set(CURLOPT_FORBID_REUSE, long{!request.isRead});
  const bool hasBody = request.method == "POST" || request.method == "PUT";
  if (hasBody) {
    set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.body.size()));
    set(CURLOPT_POSTFIELDS, request.body.empty() ? "" : request.body.data());
    addHeader("Content-Type: " + request.contentType);
  } else {
    set(CURLOPT_HTTPGET, 1L);
  }
  set(CURLOPT_CUSTOMREQUEST,
      request.method == "POST" || request.method == "GET" ? nullptr : request.method.c_str());
  if (!request.accept.empty())
    addHeader("Accept: " + request.accept);
  // Waiting for "100 Continue" costs a round trip.
  addHeader("Expect:");
  set(CURLOPT_HTTPHEADER, requestHeaders_);
}

void Connection::start(const Request &request, bool volunteersCredentials, uint64_t mostBytes,
                       const runtime::Cancellation &cancellation) {
  cancellation_ = &cancellation;
  isDone_ = wasChallenged_ = false;
  received_ = 0;
  mostBytes_ = mostBytes;
  errorText_[0] = '\0';
  headers_.clear();
  arrived_.clear();
  configure(request, volunteersCredentials);
  curl().curl_multi_add_handle(multi_, easy_);
  wait();
}

void Connection::finish() {
  curl().curl_multi_remove_handle(multi_, easy_);
  curl().curl_slist_free_all(requestHeaders_);
  requestHeaders_ = nullptr;
}

size_t Connection::takeHeader(char *data, size_t, size_t size, void *self) {
  auto &connection = *static_cast<Connection *>(self);
  if (!connection.admits(size))
    return 0;
  const llvm::StringRef line(data, size);
  // A challenge or a redirection comes before the reply proper.
  if (ir::startsWith(line, "HTTP/"))
    connection.headers_.clear();
  else if (const auto [name, value] = line.split(':'); !value.empty()) {
    const bool isChallenge = name.equals_insensitive("www-authenticate");
    std::string &known = connection.headers_[name.lower()];
    known = (isChallenge && !known.empty() ? known + ", " : "") + value.trim().str();
    connection.wasChallenged_ |= isChallenge;
  }
  return size;
}

size_t Connection::takeBody(char *data, size_t, size_t size, void *self) {
  auto &connection = *static_cast<Connection *>(self);
  if (!connection.admits(size))
    return 0;
  connection.arrived_.append(data, size);
  return size;
}

void Connection::wait() {
  constexpr int pollMilliseconds = 50;
  auto lastActive = std::chrono::steady_clock::now();
  while (arrived_.empty() && !isDone_) {
    cancellation_->check();
    int count = 0;
    if (curl().curl_multi_perform(multi_, &count) != CURLM_OK)
      throw TransportError("cannot be reached: libcurl failed", false);
    checkSize();
    if (const CURLMsg *message = curl().curl_multi_info_read(multi_, &count)) {
      isDone_ = true;
      checkResult(message->data.result);
    } else if (arrived_.empty()) {
      acknowledgeAtOnce(descriptor_);
      curl().curl_multi_poll(multi_, nullptr, 0, pollMilliseconds, &count);
      const auto now = std::chrono::steady_clock::now();
      lastActive = count ? now : lastActive;
      if (now - lastActive > longestSilence_)
        throw TransportError("has sent nothing for " + std::to_string(longestSilence_.count() / 1000) + " s",
                             false);
    }
  }
}

void Connection::checkSize() const {
  // The body of a challenge or a redirection reaches no callback.
  curl_off_t downloaded = 0;
  (curl().curl_easy_getinfo)(easy_, CURLINFO_SIZE_DOWNLOAD_T, &downloaded);
  if (std::max<uint64_t>(received_, downloaded) > mostBytes_)
    throw OverlongReply();
}

void Connection::checkResult(int code) const {
  const std::string cause = errorText_[0] ? errorText_.data() : curl().curl_easy_strerror(CURLcode(code));
  switch (code) {
  case CURLE_OK:
    return;
  case CURLE_FILESIZE_EXCEEDED:
    throw OverlongReply();
  case CURLE_GOT_NOTHING:
  case CURLE_PARTIAL_FILE:
  case CURLE_RECV_ERROR:
  case CURLE_SEND_ERROR:
  case CURLE_HTTP2:
  case CURLE_HTTP2_STREAM:
    throw TransportError("broke off before its reply was whole: " + cause, true);
  default:
    throw TransportError("cannot be reached: " + cause, false);
  }
}

long Connection::status() const {
  long code = 0;
  (curl().curl_easy_getinfo)(easy_, CURLINFO_RESPONSE_CODE, &code);
  return code;
}

std::optional<std::string> Connection::header(const std::string &name) const {
  const auto found = headers_.find(name);
  return found == headers_.end() ? std::nullopt : std::optional(found->second);
}

std::string_view Connection::read() {
  cancellation_->check();
  wait();
  handedOut_.swap(arrived_);
  arrived_.clear();
  return handedOut_;
}

} // namespace xrqc::stores::http
