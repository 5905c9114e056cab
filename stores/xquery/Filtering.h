#pragma once

#include "backends/xquery/Generate.h"
#include "runtime/Store.h"
#include "stores/xquery/Server.h"

/// The three calls of runtime::XmlStore for an XQueryFILTER, on one server.
namespace xrqc::stores::xquery {

runtime::FilterReply runFilter(Server &server, const backends::xquery::Target &target,
                               const runtime::FilterRequest &request,
                               const runtime::Cancellation &cancellation, runtime::Traffic &traffic);

std::optional<runtime::FilterFault> findFilterFault(Server &server, const backends::xquery::Target &target,
                                                    const runtime::FilterRequest &request,
                                                    const runtime::Cancellation &cancellation);

std::string filterQueryText(const backends::xquery::Target &target, const runtime::FilterRequest &request);

} // namespace xrqc::stores::xquery
