#include "stores/embedded/PlainXml.h"

#include "stores/embedded/xml/PlainWriter.h"
#include "stores/embedded/xml/Readers.h"

namespace xrqc::stores::embedded {

std::string plainXml(const SourceFile &file, const LoadOptions &options) {
  Input input(file);
  PlainWriter writer;
  readDocument(input, options.readDtds, writer);
  return std::move(writer.output);
}

} // namespace xrqc::stores::embedded
