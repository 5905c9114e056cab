#include "SourceArguments.h"

#include "Console.h"

#include <algorithm>

namespace xrqc::cli {
namespace {

Options optionsThatFill(SourceOptions &sources) {
  return {
      listOption("--xml", "SOURCE", sources.xml,
                 "A file, a folder, or basex://[user:password@]host:port/database"),
      listOption("--rdf", "SOURCE", sources.rdf, "A file, a folder, or the address of a SPARQL endpoint"),
      textOption("--store", "FILE.xr", sources.store, "A store written by 'xrqc load'"),
      textOption("--base", "IRI", sources.base, "What document URIs start with; it ends in /"),
      listOption("--id-attr", "NAME", sources.idAttributes, "An attribute that holds IDs, beside xml:id"),
      switchOption("--embedded-rdf", sources.embeddedRdf, "Also reads the rdf:RDF elements of the documents"),
      switchOption("--dtd", sources.readDtds, "Lets documents read local DTD files and catalogs"),
      switchOption("--skip-bad", sources.skipBad, "Leaves out broken files, and says which"),
      textOption("--graph", "IRI", sources.graph, "The endpoint's default graph"),
      textOption("--rdf-write", "URL", sources.rdfWrite, "The endpoint's Graph Store Protocol address"),
      enumOption<RdfDialect>("--rdf-dialect", {"standard", "virtuoso"}, sources.rdfDialect,
                             "By default, as the endpoint's reply tells"),
      enumOption<bool>("--entailment", {"none", "rdfs"}, sources.entailment,
                       "Whether patterns match entailed triples too; by default rdfs"),
  };
}

Options optionsThatFill(QueryOptions &query) {
  return {enumOption<bool>("--duplicates", {"drop", "keep"}, query.keepDuplicates,
                           "Whether a SELECT without DISTINCT keeps duplicate rows; by default drop")};
}

void applySetting(const Setting &setting, const Options &options) {
  const auto option = std::ranges::find(options, "--" + setting.name, &Option::flag);
  try {
    if (option == options.end())
      throw Error(Error::Kind::BadUsage, "'" + setting.name + "' is none of the options for sources");
    if (setting.hasOtherType || option->value.empty() != !setting.value)
      throw Error(Error::Kind::BadUsage,
                  "'" + setting.name + "' takes " +
                      (option->value.empty() ? "true or false" : "a string: " + option->value));
    if (setting.isListed && !option->repeatable)
      throw Error(Error::Kind::BadUsage, "'" + setting.name + "' takes one string, not a list");
    if (setting.isOff)
      return;
    // The command line's own values were checked when it was read.
    if (setting.place.empty())
      option->take(setting.value.value_or(""));
    else
      option->give(setting.value.value_or(""), setting.place);
  } catch (const Error &error) {
    throw Error(error.kind(), setting.place + error.what());
  }
}

} // namespace

Options SourceArguments::options() {
  SourceOptions unused;
  Options all = recording(optionsThatFill(unused));
  for (Option &option : all)
    option.group = "Sources";
  return all;
}

Options SourceArguments::queryOptions() {
  QueryOptions unused;
  return recording(optionsThatFill(unused));
}

Options SourceArguments::recording(Options all) {
  for (Option &option : all) {
    option.take = [this, name = option.flag.substr(2),
                   isSwitch = option.value.empty()](const std::string &value) {
      settings_.push_back({name, isSwitch ? std::nullopt : std::optional(value)});
    };
  }
  return all;
}

SourceOptions SourceArguments::sources() const {
  SourceOptions sources{.warn = printWarning, .progress = showProgress};
  QueryOptions unused;
  fill(sources, unused);
  return sources;
}

QueryOptions SourceArguments::queryDefaults() const {
  SourceOptions unused;
  QueryOptions query;
  fill(unused, query);
  return query;
}

void SourceArguments::fill(SourceOptions &sources, QueryOptions &query) const {
  const Options options = optionsThatFill(sources) + optionsThatFill(query);
  if (std::ranges::none_of(settings_, &Setting::namesSource))
    for (const Setting &setting : readProjectFile())
      applySetting(setting, options);
  for (const Setting &setting : settings_)
    applySetting(setting, options);
}

bool SourceArguments::given() const {
  const SourceOptions all = sources();
  return !all.xml.empty() || !all.rdf.empty() || !all.store.empty();
}

} // namespace xrqc::cli
