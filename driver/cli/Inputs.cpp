#include "Inputs.h"

#include "Console.h"

#include <array>
#include <cstdio>
#include <cstring>

namespace xrqc::cli {
namespace {

std::string readQueryFile(const std::string &path) {
  // The front end refuses far less. Stopping here keeps a data file that is given by mistake out of memory.
  constexpr size_t mostBytes = size_t{256} << 20;
  const std::unique_ptr<FILE, int (*)(FILE *)> file(
      std::fopen(path == "-" ? "/dev/null" : path.c_str(), "rb"), std::fclose);
  FILE *stream = path == "-" ? stdin : file.get();
  std::string text;
  std::array<char, 16384> block;
  while (stream && !std::feof(stream) && !std::ferror(stream) && text.size() < mostBytes)
    text.append(block.data(), std::fread(block.data(), 1, block.size(), stream));
  if (!stream || std::ferror(stream))
    throw Error(Error::Kind::BadUsage, "cannot read the query " + path + ": " + std::strerror(errno));
  return text;
}

std::pair<std::string, std::string> splitParameter(const std::string &parameter) {
  const size_t start = parameter.starts_with('?') || parameter.starts_with('$');
  const size_t equals = parameter.find('=');
  if (equals == std::string::npos || equals == start)
    throw Error(Error::Kind::BadUsage, "--param takes NAME=TERM, not '" + parameter + "'");
  return {parameter.substr(start, equals - start), parameter.substr(equals + 1)};
}

} // namespace

SourceOptions sourceOptionsOf(const Arguments &arguments) {
  SourceOptions options = arguments.sources;
  options.warn = printWarning;
  options.progress = showProgress;
  return options;
}

bool hasQuery(const Arguments &arguments) {
  return arguments.queryText || !arguments.queryFile.empty();
}

bool hasSources(const Arguments &arguments) {
  const SourceOptions &sources = arguments.sources;
  return !sources.xml.empty() || !sources.rdf.empty() || !sources.store.empty();
}

Query readQuery(const Arguments &arguments, const Sources &sources, const StopSource &stop) {
  if (!hasQuery(arguments))
    throw Error(Error::Kind::BadUsage, "give a query: a file, - for standard input, or -e TEXT");
  const bool isFile = !arguments.queryText && arguments.queryFile != "-";
  std::string text = arguments.queryText ? *arguments.queryText : readQueryFile(arguments.queryFile);
  QueryOptions options{isFile ? arguments.queryFile : arguments.queryText ? "<query>" : "<stdin>"};
  for (const std::string &parameter : arguments.parameters)
    options.parameters.push_back(splitParameter(parameter));
  try {
    options.base = sources.base(stop);
  } catch (const Error &) {
    // A fault of the query comes before one of a store.
    Query::parse(text, options);
    throw;
  }
  if (options.base.empty() && isFile)
    options.base = fileUri(arguments.queryFile);
  Query query = Query::parse(std::move(text), options);
  printDiagnostics(query.warnings());
  return query;
}

CompileOptions compileOptionsOf(const Arguments &arguments) {
  CompileOptions options = arguments.compile;
  options.rdfDialect = arguments.sources.rdfDialect.value_or(RdfDialect::Standard);
  if (arguments.printAfterAll)
    options.afterPass = [](std::string_view pass, const std::string &algebra) {
      printNote("--- after " + std::string(pass) + "\n" + algebra);
    };
  return options;
}

} // namespace xrqc::cli
