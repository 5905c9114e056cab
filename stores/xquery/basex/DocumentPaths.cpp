#include "stores/xquery/basex/DocumentPaths.h"

#include "backends/xquery/Ast.h"
#include "ir/Error.h"
#include "ir/Iri.h"
#include "ir/Views.h"

namespace xrqc::stores::xquery::basex {

llvm::StringRef commonFolder(llvm::StringRef folder, llvm::StringRef uri) {
  while (!folder.empty() && !(ir::endsWith(folder, "/") && ir::startsWith(uri, folder)))
    folder = folder.drop_back();
  return folder;
}

std::string storedPath(llvm::StringRef uri, llvm::StringRef base, const std::string &source) {
  const std::string path = ir::percentDecode(uri.substr(base.size()));
  if (path.find('\\') != std::string::npos || !backends::xquery::isXmlText(path))
    throw ir::Error(ir::Fault::Data, source + ": BaseX cannot keep this name; rename the file");
  // A URI loses one ".gz".
  return path.ends_with(".gz") ? path + ".gz" : path;
}

} // namespace xrqc::stores::xquery::basex
