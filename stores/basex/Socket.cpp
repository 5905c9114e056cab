#include "stores/basex/Socket.h"

#include "stores/support/Curl.h"
#include "stores/support/QuickAck.h"

#include <poll.h>

namespace xrqc::stores::basex {
namespace {

constexpr int pollMilliseconds = 50;

} // namespace

/// Only the multi interface can be polled often enough while it connects. The connection lasts as long as the
/// easy handle stays in it.
struct Socket::Handles {
  CURLM *multi = curl().curl_multi_init();
  CURL *easy = curl().curl_easy_init();
  char problem[CURL_ERROR_SIZE] = "";

  ~Handles() {
    curl().curl_multi_remove_handle(multi, easy);
    curl().curl_easy_cleanup(easy);
    curl().curl_multi_cleanup(multi);
  }

  CURLcode connect(const runtime::Cancellation &cancellation) const {
    int running = 0;
    CURLMcode status = curl().curl_multi_add_handle(multi, easy);
    while (status == CURLM_OK && curl().curl_multi_perform(multi, &running) == CURLM_OK && running) {
      cancellation.check();
      status = curl().curl_multi_poll(multi, nullptr, 0, pollMilliseconds, nullptr);
    }
    const CURLMsg *message = curl().curl_multi_info_read(multi, &running);
    return message ? message->data.result : CURLE_FAILED_INIT;
  }
};

Socket::Socket(const Address &address, Seconds limit, const runtime::Cancellation &cancellation)
    : address_(address), silenceLimit_(limit), handles_(std::make_unique<Handles>()), buffer_(1 << 16, '\0') {
  CURL *easy = handles_->easy;
  // The scheme only has to be one that says nothing on connecting. No web proxy speaks BaseX's protocol.
  curl().curl_easy_setopt(easy, CURLOPT_URL, ("http://" + address.host + ":" + address.port).c_str());
  curl().curl_easy_setopt(easy, CURLOPT_PROXY, "");
  curl().curl_easy_setopt(easy, CURLOPT_CONNECT_ONLY, 1L);
  curl().curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  curl().curl_easy_setopt(easy, CURLOPT_TCP_KEEPALIVE, 1L);
  curl().curl_easy_setopt(easy, CURLOPT_CONNECTTIMEOUT, static_cast<long>(limit.count()));
  curl().curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, handles_->problem);
  if (const CURLcode result = handles_->connect(cancellation); result != CURLE_OK)
    throw address.error(std::string("cannot reach the server: ") +
                        (handles_->problem[0] ? handles_->problem : curl().curl_easy_strerror(result)));
  curl().curl_easy_getinfo(easy, CURLINFO_ACTIVESOCKET, &descriptor_);
}

Socket::~Socket() = default;

void Socket::send(std::string_view bytes, const runtime::Cancellation &cancellation) {
  while (!bytes.empty()) {
    cancellation.check();
    size_t sent = 0;
    const CURLcode result = curl().curl_easy_send(handles_->easy, bytes.data(), bytes.size(), &sent);
    if (result == CURLE_AGAIN)
      wait(POLLOUT, cancellation);
    else if (result != CURLE_OK)
      throw address_.error("the connection was lost while a request was being sent");
    bytes.remove_prefix(sent);
  }
}

std::string_view Socket::receive(const runtime::Cancellation &cancellation) {
  while (true) {
    cancellation.check();
    acknowledgeAtOnce(descriptor_);
    size_t received = 0;
    const CURLcode result = curl().curl_easy_recv(handles_->easy, buffer_.data(), buffer_.size(), &received);
    if (result == CURLE_OK && received > 0)
      return {buffer_.data(), received};
    if (result != CURLE_AGAIN)
      throw address_.error("the connection was lost before the reply was complete");
    wait(POLLIN, cancellation);
  }
}

bool Socket::isQuiet() const {
  pollfd watched{descriptor_, POLLIN, 0};
  return poll(&watched, 1, 0) == 0;
}

void Socket::wait(short event, const runtime::Cancellation &cancellation) const {
  const auto start = std::chrono::steady_clock::now();
  pollfd watched{descriptor_, event, 0};
  while (poll(&watched, 1, pollMilliseconds) <= 0) {
    cancellation.check();
    if (std::chrono::steady_clock::now() - start > silenceLimit_)
      throw address_.error("the server has been silent for " + std::to_string(silenceLimit_.count()) + " s");
  }
}

} // namespace xrqc::stores::basex
