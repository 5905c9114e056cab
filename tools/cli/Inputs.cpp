#include "Inputs.h"

#include "Console.h"
#include "OutputChecks.h"

#include <array>
#include <charconv>
#include <cstdio>
#include <cstring>

namespace xrqc::cli {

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
    throw Error(Error::Kind::BadUsage,
                "cannot read the query " + path + ": " + std::strerror(errno) +
                    (path.find('{') == std::string::npos ? "" : "; the text of a query goes after -e"));
  return text;
}

namespace {

std::pair<std::string, std::string> splitParameter(const std::string &parameter) {
  const size_t start = parameter.starts_with('?') || parameter.starts_with('$');
  const size_t equals = parameter.find('=');
  if (equals == std::string::npos || equals == start)
    throw Error(Error::Kind::BadUsage, "--param takes NAME=TERM, not '" + parameter + "'");
  return {parameter.substr(start, equals - start), parameter.substr(equals + 1)};
}

/// A positive number, and whatever follows it.
std::pair<double, std::string> splitAmount(const std::string &text) {
  double amount = 0;
  const char *end = std::from_chars(text.data(), text.data() + text.size(), amount).ptr;
  return {amount > 0 ? amount : 0, end};
}

double parseSeconds(const std::string &text) {
  const auto [seconds, rest] = splitAmount(text);
  if (seconds == 0 || !rest.empty())
    throw Error(Error::Kind::BadUsage, "--timeout takes a positive number of seconds, not '" + text + "'");
  return seconds;
}

uint64_t parseBytes(const std::string &text) {
  const auto [amount, unit] = splitAmount(text);
  double bytes = amount;
  for (const std::string letter : {"K", "M", "G", "T"}) {
    bytes *= 1024;
    if (amount > 0 && (unit == letter || unit == letter + "B" || unit == letter + "iB"))
      return static_cast<uint64_t>(std::min(bytes, 1e18));
  }
  throw Error(Error::Kind::BadUsage, "--max-memory takes a size such as 500M or 4G, not '" + text + "'");
}

} // namespace

Option rawCsvOption(bool &target) {
  return switchOption("--raw-csv", target, "Does not guard cells that a spreadsheet would run");
}

Options LimitArguments::options() {
  return {{"--timeout", "SECONDS", "Gives up after this time",
           [this](const std::string &text) { seconds = parseSeconds(text); }},
          {"--max-memory", "SIZE", "The most memory for a query's intermediate results, such as 500M",
           [this](const std::string &text) { bytes = parseBytes(text); }}};
}

void LimitArguments::applyTo(StopSource &stop) const {
  if (seconds)
    stop.setTimeout(*seconds);
  if (bytes)
    stop.setMemoryLimit(*bytes);
}

Options QueryArguments::options() {
  return {textOption("query", "QUERY", file_, "The query's file, or - for standard input"),
          {.flag = "-e",
           .value = "TEXT",
           .help = "The query itself",
           .take = [this](const std::string &text) { text_ = text; },
           .mayBeEmpty = true},
          listOption("--param", "NAME=TERM", parameters_, "Binds ?NAME, as in who=:ann or 'title=\"Iowa\"'")};
}

Query QueryArguments::read(const Sources &sources, const StopSource &stop, QueryOptions options) const {
  if (!given())
    throw Error(Error::Kind::BadUsage, "give a query: a file, - for standard input, or -e TEXT");
  if (text_ && !file_.empty())
    throw Error(Error::Kind::BadUsage, "there are two queries: -e, and the file " + file_ + oneSourceEach);
  const bool isFile = !text_ && file_ != "-";
  std::string text = text_ ? *text_ : readQueryFile(file_);
  options.name = isFile ? file_ : text_ ? "<query>" : "<stdin>";
  for (const std::string &parameter : parameters_)
    options.parameters.push_back(splitParameter(parameter));
  try {
    options.base = sources.base(stop);
  } catch (const Error &) {
    // A fault of the query comes before one of a store.
    Query::parse(text, options);
    throw;
  }
  if (options.base.empty() && isFile)
    options.base = fileUri(file_);
  Query query = Query::parse(std::move(text), options);
  printDiagnostics(query.warnings());
  return query;
}

Options PlanArguments::options() {
  Option strategy =
      textOption("--strategy", "NAME", strategy_, "How XML and RDF are joined; by default auto");
  strategy.choices = strategyNames();
  Option disablePass = listOption("--disable-pass", "NAME", disabledPasses_, "Leaves out an optimisation");
  for (const PassInfo &pass : passList())
    if (!pass.required)
      disablePass.choices.push_back(pass.name);
  return query_.options() + sources_.queryOptions() +
         Options{strategy, disablePass,
                 switchOption("--print-after-all", printAfterAll_, "Prints the algebra after each pass")} +
         limits_.options() + sources_.options();
}

Plan PlanArguments::compile(StopSource &stop, CompileOptions how, const Destination &output) {
  limits_.applyTo(stop);
  const SourceOptions given = sources_.sources();
  how.strategy = strategy_;
  how.disabledPasses = disabledPasses_;
  how.rdfDialect = given.rdfDialect.value_or(RdfDialect::Standard);
  if (printAfterAll_)
    how.afterPass = [](std::string_view pass, const std::string &algebra) {
      printNote("--- after " + std::string(pass) + "\n" + algebra);
    };
  opened_ = Sources::open(given);
  const Query query = query_.read(opened_, stop, sources_.queryDefaults());
  protectInputs(output.path, output.takesAnswer && query.form() == Query::Form::Construct, query_.file(),
                given);
  return Plan::compile(query, opened_, how, stop);
}

} // namespace xrqc::cli
