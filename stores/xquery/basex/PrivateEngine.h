#pragma once

#include "engine/Instance.h"

namespace xrqc::stores::xquery::basex {

/// The instance's XML side, able to evaluate XQueryFILTERs. The first one starts a private server, which gets
/// each document when it is first needed. The instance must outlive it.
std::unique_ptr<runtime::XmlStore> withPrivateEngine(engine::Instance &instance);

} // namespace xrqc::stores::xquery::basex
