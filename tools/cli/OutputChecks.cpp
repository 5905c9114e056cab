#include "OutputChecks.h"

#include "Console.h"
#include "messages/Wording.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>

namespace xrqc::cli {
namespace {

/// What the process's one command reads and writes.
struct CommandFiles {
  std::string output, queryFile;
  SourceOptions sources;
  bool isGraph = false;
};

std::optional<CommandFiles> commandFiles;

/// Rows in XML, constructed trees, or the triples of a standalone query.
bool isEmptyOrAnAnswer(const std::filesystem::path &path) {
  std::string head(200, '\0');
  head.resize(std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head)).gcount());
  auto has = [&](const char *text) { return head.find(text) != std::string::npos; };
  const bool isInFolder = path != commandFiles->output;
  return head.empty() || has("<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\"") ||
         (isInFolder && (has("<xr>") || has("<xr ") || has("<xr/>") || has("<?xrqc-normal-form?>")));
}

void refuseInput(const std::string &output) {
  std::error_code absent;
  if (output == "-" || !std::filesystem::is_regular_file(output, absent))
    return;
  if (std::filesystem::equivalent(output, commandFiles->queryFile, absent))
    throw Error(Error::Kind::BadUsage, "the output " + output + " is the query; name another file");
  if (!isAmongSources(output, commandFiles->sources) || isEmptyOrAnAnswer(output))
    return;
  if (!commandFiles->isGraph || !isAmongSources(output, {.rdf = commandFiles->sources.rdf}))
    throw Error(Error::Kind::BadUsage, driver::outputIsSource(output));
  printWarning("the output " + output + " is among the sources, and its triples are replaced");
}

} // namespace

void protectInputs(const std::string &output, bool isGraph, const std::string &queryFile,
                   const SourceOptions &sources) {
  commandFiles = {output, queryFile, sources, isGraph};
  refuseInput(output);
}

void protectInputsFrom(const std::string &file) {
  if (commandFiles && file != commandFiles->output)
    refuseInput(file);
}

void checkExtension(const std::string &output, const std::string &format, std::string_view ownExtension) {
  constexpr std::string_view known[] = {".csv", ".tsv", ".json", ".srj",    ".xml",  ".srx",
                                        ".ttl", ".nt",  ".rdf",  ".jsonld", ".dot",  ".svg",
                                        ".png", ".pdf", ".html", ".xls",    ".xlsx", ".ods"};
  std::string extension = std::filesystem::path(output).extension();
  std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
  if (std::ranges::count(known, extension) > 0 && extension != ownExtension)
    printWarning(output + " is written as " + format + ", whatever its name says; --format chooses");
}

} // namespace xrqc::cli
