#pragma once

#include <llvm/ADT/StringRef.h>

#include <string>

/// A database keeps a document under a path, and its URI is a base plus that path.
namespace xrqc::stores::xquery::basex {

/// The longest start of `folder` that is a folder above the URI; else empty.
llvm::StringRef commonFolder(llvm::StringRef folder, llvm::StringRef uri);

/// The URI starts with the base. If BaseX cannot keep the path, the ir::Error names `source`.
std::string storedPath(llvm::StringRef uri, llvm::StringRef base, const std::string &source);

} // namespace xrqc::stores::xquery::basex
