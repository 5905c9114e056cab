#pragma once

#include "runtime/Store.h"
#include "stores/xquery/Server.h"

namespace xrqc::stores::xquery {

using Fields = llvm::ArrayRef<std::string_view>;

/// Runs a query whose output is rows.
void forEachRow(Server &server, const std::string &query, const runtime::Cancellation &cancellation,
                llvm::function_ref<void(Fields)> take);

/// Makes the value of a column from its field.
using FieldReader = llvm::function_ref<runtime::Value(size_t column, std::string_view field)>;

/// Runs one request of a fetch. False once no more rows are wanted.
bool streamRows(Server &server, const std::string &query, size_t width, FieldReader read,
                const runtime::FetchContext &context, runtime::BatchWriter &writer);

} // namespace xrqc::stores::xquery
