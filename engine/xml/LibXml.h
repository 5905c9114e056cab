#pragma once

#include "runtime/LibXml.h"

namespace xrqc::engine {

using runtime::LibXml;
using runtime::libXml;
using runtime::viewOf;
using runtime::xmlCharsOf;
using runtime::XmlErrorScope;

} // namespace xrqc::engine
