#include "stores/xquery/Filtering.h"

#include "backends/xquery/Ast.h"
#include "backends/xquery/Filter.h"
#include "backends/xquery/Rows.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace xrqc::stores::xquery {
namespace {

using runtime::Verdict;

/// It may quote the documents at any length.
std::string verdictMessage(llvm::StringRef text) {
  constexpr size_t longest = 500;
  return printableLine(text.take_front(backends::xquery::xmlPrefixLength(text.take_front(longest))));
}

std::optional<Verdict> verdictOf(llvm::ArrayRef<std::string_view> fields, bool namesDocument) {
  const auto kind = llvm::StringSwitch<std::optional<Verdict::Kind>>(fields[0])
                        .Case("true", Verdict::Kind::Holds)
                        .Case("false", Verdict::Kind::Fails)
                        .Case("error", Verdict::Kind::Error)
                        .Case("unknown", Verdict::Kind::UnknownDocument)
                        .Default(std::nullopt);
  if (!kind || fields.size() != (namesDocument ? 3U : 2U))
    return std::nullopt;
  return Verdict{*kind, verdictMessage(fields[1]), std::string(namesDocument ? fields[2] : "")};
}

runtime::FilterReply askFilter(Server &server, const backends::xquery::Target &target,
                               const runtime::FilterRequest &request,
                               const runtime::Cancellation &cancellation, runtime::Traffic &traffic) {
  const std::string query = filterQueryText(target, request);
  const std::string output = server.ask(query, cancellation);
  ++traffic.requests;
  traffic.bytesSent += query.size();
  traffic.noteQuery(query);
  traffic.bytesReceived += output.size();

  runtime::FilterReply reply;
  bool awaitsCount = request.scansDocuments();
  backends::xquery::RowReader reader;
  const bool isReadable = reader.read(output, [&](llvm::ArrayRef<std::string_view> fields) {
    if (std::exchange(awaitsCount, false))
      return llvm::to_integer(fields[0], reply.documents, 10);
    std::optional<Verdict> verdict = verdictOf(fields, request.scansDocuments());
    if (verdict)
      reply.verdicts.push_back(std::move(*verdict));
    return verdict.has_value();
  });
  const size_t expected = request.scansDocuments() ? reply.documents : request.arguments.size();
  if (!isReadable || awaitsCount || !reader.isBetweenRows() ||
      (!request.sample && reply.verdicts.size() != expected))
    throw server.address().error("the reply to an XQueryFILTER is not whole");
  return reply;
}

} // namespace

std::string filterQueryText(const backends::xquery::Target &target, const runtime::FilterRequest &request) {
  return backends::xquery::generateFilter(request.plan, request.xquery, target, request.arguments,
                                          request.sample)
      .text;
}

runtime::FilterReply runFilter(Server &server, const backends::xquery::Target &target,
                               const runtime::FilterRequest &request,
                               const runtime::Cancellation &cancellation, runtime::Traffic &traffic) {
  if (request.scansDocuments())
    return askFilter(server, target, request, cancellation, traffic);
  constexpr size_t mostBytes = 4 << 20;
  runtime::FilterReply reply;
  reply.verdicts.resize(request.arguments.size(),
                        {Verdict::Kind::Error, "a value has a character that XML forbids"});
  auto askAbout = [&](llvm::ArrayRef<size_t> places) {
    runtime::FilterRequest batch{request.plan, request.xquery};
    for (size_t place : places)
      batch.arguments.push_back(request.arguments[place]);
    runtime::FilterReply part = askFilter(server, target, batch, cancellation, traffic);
    for (size_t index = 0; index < places.size(); ++index)
      reply.verdicts[places[index]] = std::move(part.verdicts[index]);
    return true;
  };
  for (size_t next = 0; next < request.arguments.size();) {
    std::vector<size_t> places;
    for (size_t bytes = 0; next < request.arguments.size() && bytes < mostBytes; ++next) {
      const std::vector<std::string> &row = request.arguments[next];
      if (!llvm::all_of(row, backends::xquery::isXmlText))
        continue;
      for (const std::string &value : row)
        bytes += value.size() + 16;
      places.push_back(next);
    }
    if (!places.empty())
      sendInHalves<size_t>(places, askAbout);
  }
  return reply;
}

std::optional<runtime::FilterFault> findFilterFault(Server &server, const backends::xquery::Target &target,
                                                    const runtime::FilterRequest &request,
                                                    const runtime::Cancellation &cancellation) {
  const backends::xquery::FilterQuery query =
      backends::xquery::generateFilterCheck(request.plan, request.xquery, target);
  try {
    server.ask(query.text, cancellation);
    return std::nullopt;
  } catch (const ir::Error &error) {
    llvm::StringRef message = error.what();
    message.consume_front(server.address().shown + ": ");
    if (!message.contains("XPST0") && !message.contains("XQST0") && !message.contains("XUST0"))
      throw;
    const auto [cause, place] = message.rsplit(" At ");
    size_t line = 0, column = 0;
    if (!llvm::to_integer(place.split('/').first, line, 10) ||
        !llvm::to_integer(place.split('/').second, column, 10))
      return runtime::FilterFault{request.xquery.place, message.str()};
    // The first line that the server got marks the job.
    return runtime::FilterFault{query.placeOf(line - 1, column).value_or(request.xquery.place), cause.str()};
  }
}

} // namespace xrqc::stores::xquery
