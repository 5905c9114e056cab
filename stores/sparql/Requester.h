#pragma once

#include "stores/sparql/Session.h"

namespace xrqc::stores::sparql {

/// Gets the rows of a selection from one fetch, in as many replies as the endpoint's limits demand. Safe to
/// share between threads.
class Requester {
public:
  Requester(Session &session, const ir::FetchRdf &fetch, const runtime::FetchContext &context);

  /// One reply, which says so if it is cut.
  Rows first(backends::sparql::Selection selection, const runtime::Cancellation &cancellation);
  /// Replies that hold each row as often as it occurs.
  std::vector<Rows> all(const backends::sparql::Selection &selection,
                        const runtime::Cancellation &cancellation);

  /// The Term tags of the literals that the variable takes, read now; absent if they are too many.
  std::optional<std::vector<std::string>> literalTags(ir::VarId variable);

  /// The endpoint's label for a blank node; absent if the node is not one of its own.
  std::optional<std::string> labelOf(runtime::Value blank) const;

private:
  Rows send(const Session::Query &query, const runtime::Cancellation &cancellation);
  ProtocolDataset datasetOf(const backends::sparql::Selection &selection) const;
  Rows replyTo(backends::sparql::Selection selection, const runtime::Cancellation &cancellation);
  /// Asks for the row after those of a reply, if the endpoint may have cut it without saying so.
  void findOutIfCut(Rows &rows, llvm::function_ref<Session::Query(bool sorted)> nextRow,
                    const runtime::Cancellation &cancellation);
  std::vector<Rows> inPages(const backends::sparql::Selection &selection,
                            const runtime::Cancellation &cancellation);
  void appendPages(std::vector<Rows> &pages, backends::sparql::Selection selection, size_t pageSize,
                   const runtime::Cancellation &cancellation);
  ir::Variables roundedColumns(const Rows &rows) const;
  void mendLiterals(Rows &rows, const ir::Variables &spelledOut) const;

  Session &session_;
  const ir::FetchRdf &fetch_;
  const runtime::FetchContext &context_;
  const backends::sparql::Target target_;
  const ProtocolDataset dataset_;
  const BlankNaming blanks_;
  const runtime::TagId floatTag_, doubleTag_, booleanTag_;
  /// Of the datatypes that begin with a year.
  const std::array<runtime::TagId, 4> yearTags_;
  /// Guards the traffic too.
  std::mutex mutex_;
  ir::Variables spelledOut_;
};

/// A row as the key of a map.
inline llvm::StringRef bytesOf(llvm::ArrayRef<runtime::Value> row) {
  return {reinterpret_cast<const char *>(row.data()), row.size() * sizeof(runtime::Value)};
}

} // namespace xrqc::stores::sparql
