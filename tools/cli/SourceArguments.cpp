#include "SourceArguments.h"

#include "Console.h"

#include <algorithm>

namespace xrqc::cli {
namespace {

Options optionsThatFill(SourceOptions &sources, std::vector<std::string> &graphs) {
  return {
      listOption("--xml", "SOURCE", sources.xml,
                 "A file, a folder, or basex://[user:password@]host:port/database"),
      listOption("--rdf", "SOURCE", sources.rdf, "A file, a folder, or the address of a SPARQL endpoint"),
      textOption("--store", "FILE.xr", sources.store, "A store written by 'xrqc load'"),
      textOption("--base", "IRI", sources.base, "What document URIs start with; it ends in /"),
      listOption("--id-attr", "NAME", sources.idAttributes, "An attribute that holds IDs, beside xml:id"),
      switchOption("--drop-extension", sources.dropExtension,
                   "Leaves the files' extensions out of document URIs"),
      switchOption("--embedded-rdf", sources.embeddedRdf, "Also reads the rdf:RDF elements of the documents"),
      switchOption("--dtd", sources.readDtds, "Lets documents read local DTD files and catalogs"),
      switchOption("--skip-bad", sources.skipBad, "Leaves out broken files, and says which"),
      switchOption("--index-words", sources.indexWords,
                   "Gives a new store file an index for 'contains text'"),
      listOption("--graph", "IRI", graphs, "A graph that is part of the default graph"),
      textOption("--rdf-write", "URL", sources.rdfWrite, "The endpoint's Graph Store Protocol address"),
      enumOption<RdfDialect>("--rdf-dialect", {"standard", "virtuoso"}, sources.rdfDialect,
                             "By default, as the endpoint's reply tells"),
      enumOption<bool>("--entailment", {"none", "rdfs"}, sources.entailment,
                       "Whether patterns match entailed triples too; by default rdfs"),
  };
}

Options optionsThatFill(QueryOptions &query, std::vector<std::string> &namedGraphs) {
  return {listOption("--named-graph", "IRI", namedGraphs, "A graph that GRAPH can reach; by default all"),
          enumOption<bool>("--duplicates", {"drop", "keep"}, query.keepDuplicates,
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

bool namesEndpoint(const std::string &source) {
  return source.find("://") != std::string::npos;
}

} // namespace

Options SourceArguments::options() {
  SourceOptions unused;
  std::vector<std::string> graphs;
  Options all = recording(optionsThatFill(unused, graphs));
  for (Option &option : all)
    option.group = "Sources";
  return all;
}

Options SourceArguments::queryOptions() {
  answersQueries_ = true;
  QueryOptions unused;
  std::vector<std::string> graphs;
  return recording(optionsThatFill(unused, graphs));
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
  std::vector<std::string> graphs, namedGraphs;
  const Options options = optionsThatFill(sources, graphs) + optionsThatFill(query, namedGraphs);
  if (std::ranges::none_of(settings_, &Setting::namesSource))
    for (const Setting &setting : readProjectFile())
      applySetting(setting, options);
  // Adding to the file's graphs would leave no way to ask about another one.
  for (const auto &[name, list] : {std::pair("graph", &graphs), {"named-graph", &namedGraphs}})
    if (std::ranges::count(settings_, name, &Setting::name) > 0)
      list->clear();
  for (const Setting &setting : settings_)
    applySetting(setting, options);
  std::erase(graphs, "");
  std::erase(namedGraphs, "");

  // One graph of an endpoint is that store's own default graph, also for its schema and its statistics.
  const bool isOfEndpoint = graphs.size() == 1 && std::ranges::any_of(sources.rdf, namesEndpoint);
  if (!answersQueries_ && graphs.size() > 1)
    throw Error(Error::Kind::BadUsage, "this command takes only one --graph");
  if (isOfEndpoint || (!answersQueries_ && !graphs.empty()))
    sources.graph = graphs.front();
  if (!namedGraphs.empty())
    query.dataset = {graphs, namedGraphs};
  else if (!graphs.empty())
    query.dataset.defaultGraphs = graphs;
}

bool SourceArguments::given() const {
  const SourceOptions all = sources();
  return !all.xml.empty() || !all.rdf.empty() || !all.store.empty();
}

} // namespace xrqc::cli
