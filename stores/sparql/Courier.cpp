#include "stores/sparql/Courier.h"

#include <llvm/ADT/STLExtras.h>

namespace xrqc::stores::sparql {
namespace {

/// A request of up to this size is hardly refused for its length.
constexpr size_t shortRequest = 2000;

struct Refusal {
  enum class Cause : uint8_t {
    Length,
    Way,
    /// It may be the way, the length or the query: Jetty answers a long form with 400, and others with 500.
    Unclear,
  };

  Delivery delivery;
  Cause cause;
  ir::Error error;
};

std::optional<Refusal::Cause> causeOf(const http::Reply &reply) {
  if (isTooLarge(reply) || reply.status() == 431)
    return Refusal::Cause::Length;
  if (llvm::is_contained(std::array{405, 415, 501}, reply.status()))
    return Refusal::Cause::Way;
  if (llvm::is_contained(std::array{400, 403, 404, 500}, reply.status()))
    return Refusal::Cause::Unclear;
  return std::nullopt;
}

class Courier {
public:
  Courier(const Parcel &parcel, http::Client &client, Habits &habits)
      : parcel_(parcel), client_(client), habits_(habits), form_(parcel.parameters) {
    http::addParameter(form_, "query", parcel.query);
  }

  void run(const runtime::Cancellation &cancellation,
           llvm::function_ref<void(const http::Reply &, size_t)> observe,
           llvm::function_ref<void(http::Reply &)> consume) {
    for (Delivery delivery : waysToTry()) {
      if (!isWorthTrying(delivery))
        continue;
      bool isTaken = false;
      const auto start = std::chrono::steady_clock::now();
      client_.send(requestFor(delivery), cancellation, [&](http::Reply &reply) {
        observe(reply, delivery == Delivery::Direct ? parcel_.query.size() : form_.size());
        isTaken = reply.succeeded();
        if (isTaken)
          consume(reply);
        else
          noteRefusal(delivery, reply, std::chrono::steady_clock::now() - start);
      });
      if (isTaken)
        return noteSuccess(delivery);
    }
    giveUp();
  }

private:
  /// Those that it is known to refuse come last, since a server can change, or not at all.
  std::vector<Delivery> waysToTry() const {
    std::vector<Delivery> ways = {Delivery::Form, Delivery::Direct, Delivery::Get};
    if (form_.size() < shortRequest)
      std::swap(ways[1], ways[2]);
    const auto refused = std::stable_partition(
        ways.begin(), ways.end(), [&](Delivery each) { return !habits_.refuses(each, form_.size()); });
    if (parcel_.isDivisible)
      ways.erase(refused, ways.end());
    return ways;
  }

  bool isWorthTrying(Delivery delivery) const {
    if (delivery == Delivery::Direct)
      return parcel_.mayPostDirectly();
    // A server may just hang up on an overlong address, which would hide what it has said of the query.
    return delivery != Delivery::Get || !habits_.refuses(delivery, form_.size()) ||
           llvm::all_of(refusals_, [](const Refusal &each) { return each.cause == Refusal::Cause::Way; });
  }

  /// Without a charset, Java's servers read the body as Latin-1.
  http::Request requestFor(Delivery delivery) const {
    switch (delivery) {
    case Delivery::Form:
      return {.contentType = "application/x-www-form-urlencoded; charset=UTF-8",
              .accept = parcel_.accept,
              .body = form_};
    case Delivery::Direct:
      return {.parameters = parcel_.parameters,
              .contentType = "application/sparql-query; charset=UTF-8",
              .accept = parcel_.accept,
              .body = parcel_.query};
    case Delivery::Get:
      return {.method = "GET", .parameters = form_, .accept = parcel_.accept};
    }
    llvm_unreachable("no such delivery");
  }

  /// Throws if the fault lies with the query or the server, so that another way would fare no better.
  void noteRefusal(Delivery delivery, http::Reply &reply, std::chrono::steady_clock::duration waited) {
    constexpr std::chrono::seconds timeOfWork(5);
    const std::optional<Refusal::Cause> cause = causeOf(reply);
    if (!cause || (cause == Refusal::Cause::Unclear &&
                   (habits_.hasTaken(delivery, form_.size()) || waited > timeOfWork)))
      throw client_.refusal(reply);
    if (cause != Refusal::Cause::Unclear)
      habits_.noteRefused(delivery, cause == Refusal::Cause::Way ? 0 : form_.size());
    refusals_.push_back({delivery, *cause, client_.refusal(reply)});
  }

  void noteSuccess(Delivery delivery) {
    habits_.noteTaken(delivery, form_.size());
    for (const Refusal &refusal : refusals_)
      habits_.noteRefused(refusal.delivery, form_.size() < shortRequest ? 0 : form_.size());
  }

  [[noreturn]] void giveUp() const {
    if (refusals_.empty())
      throw RequestTooLarge(client_.failure("takes no query of " + std::to_string(form_.size()) + " bytes"));
    auto telling =
        llvm::find_if(refusals_, [](const Refusal &each) { return each.cause != Refusal::Cause::Way; });
    if (telling == refusals_.end())
      telling = refusals_.begin();
    if (form_.size() >= shortRequest || telling->cause == Refusal::Cause::Length)
      throw RequestTooLarge(telling->error);
    throw ir::Error(telling->error);
  }

  const Parcel &parcel_;
  http::Client &client_;
  Habits &habits_;
  std::string form_;
  std::vector<Refusal> refusals_;
};

} // namespace

void deliver(const Parcel &parcel, http::Client &client, Habits &habits,
             const runtime::Cancellation &cancellation,
             llvm::function_ref<void(const http::Reply &, size_t)> observe,
             llvm::function_ref<void(http::Reply &)> consume) {
  Courier(parcel, client, habits).run(cancellation, observe, consume);
}

} // namespace xrqc::stores::sparql
