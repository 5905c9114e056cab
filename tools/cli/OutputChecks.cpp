#include "OutputChecks.h"

#include "Console.h"
#include "messages/Wording.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace xrqc::cli {
namespace {

bool isEmptyOrAnAnswer(const std::string &path) {
  std::string head(200, '\0');
  head.resize(std::ifstream(path, std::ios::binary).read(head.data(), std::ssize(head)).gcount());
  return head.empty() ||
         head.find("<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\"") != std::string::npos;
}

} // namespace

void protectInputs(const std::string &output, bool isGraph, const std::string &queryFile,
                   const SourceOptions &sources) {
  std::error_code absent;
  if (output == "-" || !std::filesystem::is_regular_file(output, absent))
    return;
  if (std::filesystem::equivalent(output, queryFile, absent))
    throw Error(Error::Kind::BadUsage, "the output " + output + " is the query; name another file");
  if (!isAmongSources(output, sources) || isEmptyOrAnAnswer(output))
    return;
  if (!isGraph || !isAmongSources(output, {.rdf = sources.rdf}))
    throw Error(Error::Kind::BadUsage, driver::outputIsSource(output));
  printWarning("the output " + output + " is among the sources, and its triples are replaced");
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
