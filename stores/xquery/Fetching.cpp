#include "stores/xquery/Fetching.h"

#include "backends/xquery/Generate.h"
#include "backends/xquery/Rows.h"
#include "ir/Iri.h"

namespace xrqc::stores::xquery {
namespace {

void requireWholeRows(const Server &server, const backends::xquery::RowReader &reader) {
  if (!reader.isBetweenRows())
    throw server.address().error("the reply ends in the middle of a row");
}

} // namespace

void forEachRow(Server &server, const std::string &query, const runtime::Cancellation &cancellation,
                llvm::function_ref<void(Fields)> take) {
  backends::xquery::RowReader reader;
  server.run(query, cancellation, [&](std::string_view piece) {
    return reader.read(piece, [&](Fields fields) {
      take(fields);
      return true;
    });
  });
  requireWholeRows(server, reader);
}

bool streamRows(Server &server, const std::string &query, size_t width, FieldReader read,
                const runtime::FetchContext &context, runtime::BatchWriter &writer) {
  std::vector<runtime::Value> row(width);
  auto addRow = [&](Fields fields) {
    if (fields.size() != std::max<size_t>(width, 1))
      throw server.address().error("a row of the reply has the wrong number of fields");
    for (size_t column = 0; column < width; ++column)
      row[column] = read(column, fields[column]);
    return writer.add(row);
  };
  ++context.traffic.requests;
  context.traffic.bytesSent += query.size();
  context.traffic.noteQuery(query);
  backends::xquery::RowReader reader;
  bool wanted = true, hasBegun = false;
  try {
    server.run(query, context.cancellation, [&](std::string_view piece) {
      hasBegun = true;
      context.traffic.bytesReceived += piece.size();
      wanted = reader.read(piece, addRow) && (!context.mayStopEarly || writer.flush());
      return wanted;
    });
    if (wanted)
      requireWholeRows(server, reader);
    return wanted && writer.flush();
  } catch (const OverlongRequest &error) {
    // Then it is a request of whoever takes the rows, and this one must not be sent again.
    if (hasBegun)
      throw ir::Error(error);
    throw;
  } catch (const ir::Error &error) {
    const llvm::StringRef fault =
        llvm::StringRef(error.what()).split(backends::xquery::dataFaultOpening).second;
    if (!fault.contains(backends::xquery::dataFaultClosing))
      throw;
    throw ir::Error(ir::Fault::Data,
                    ir::percentDecode(fault.split(backends::xquery::dataFaultClosing).first));
  }
}

} // namespace xrqc::stores::xquery
