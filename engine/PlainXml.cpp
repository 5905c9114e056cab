#include "engine/PlainXml.h"

#include "engine/xml/PlainWriter.h"
#include "engine/xml/Readers.h"

namespace xrqc::engine {

std::string plainXml(const SourceFile &file, const LoadOptions &options) {
  Input input(file);
  PlainWriter writer;
  readDocument(input, options.readDtds, writer);
  return std::move(writer.output);
}

} // namespace xrqc::engine
