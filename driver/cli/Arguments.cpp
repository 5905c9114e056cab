#include "Commands.h"

#include <CLI/CLI.hpp>

namespace xrqc::cli {
namespace {

/// An option that takes one of a few words.
template <typename Target, typename Choice>
CLI::Option *addChoice(CLI::App &command, const std::string &flag, Target &target,
                       const std::vector<std::pair<std::string, Choice>> &choices, const std::string &help) {
  std::string words;
  for (const auto &choice : choices)
    words += (words.empty() ? "" : "|") + choice.first;
  auto choose = [&target, choices, flag, words](const std::string &word) {
    for (const auto &[name, value] : choices) {
      if (name == word) {
        target = value;
        return;
      }
    }
    throw CLI::ValidationError(flag + " takes " + words + ", not '" + word + "'");
  };
  return command.add_option_function<std::string>(flag, choose, help)->type_name(words);
}

/// An option that may be repeated, and takes one value each time, so that it never swallows the query.
CLI::Option *addList(CLI::App &command, const std::string &flag, std::vector<std::string> &target,
                     const std::string &value, const std::string &help) {
  return command.add_option(flag, target, help)->allow_extra_args(false)->option_text(value);
}

CLI::Option *addText(CLI::App &command, const std::string &flag, std::string &target,
                     const std::string &value, const std::string &help) {
  return command.add_option(flag, target, help)->option_text(value);
}

void addQuery(CLI::App &command, Arguments &arguments) {
  auto *file =
      addText(command, "query", arguments.queryFile, "QUERY", "The query's file, or - for standard input");
  command
      .add_option_function<std::string>(
          "-e", [&](const std::string &text) { arguments.queryText = text; }, "The query itself")
      ->option_text("TEXT")
      ->excludes(file);
  addList(command, "--param", arguments.parameters, "NAME=TERM",
          "Binds ?NAME, as in who=:ann or 'title=\"Iowa\"'");
}

void addSources(CLI::App &command, Arguments &arguments) {
  SourceOptions &sources = arguments.sources;
  command.option_defaults()->group("Sources");
  addList(command, "--xml", sources.xml, "SOURCE",
          "A file, a folder, or basex://[user:password@]host:port/database");
  addList(command, "--rdf", sources.rdf, "SOURCE", "A file, a folder, or the address of a SPARQL endpoint");
  addText(command, "--store", sources.store, "FILE.xr", "A store written by 'xrqc load'");
  addText(command, "--base", sources.base, "IRI", "What document URIs start with; it ends in /");
  addList(command, "--id-attr", sources.idAttributes, "NAME", "An attribute that holds IDs, beside xml:id");
  command.add_flag("--embedded-rdf", sources.embeddedRdf, "Also reads the rdf:RDF elements of the documents");
  command.add_flag("--dtd", sources.readDtds, "Lets documents read local DTD files and catalogs");
  command.add_flag("--skip-bad", sources.skipBad, "Leaves out broken files, and says which");
  addText(command, "--graph", sources.graph, "IRI", "The endpoint's default graph");
  addText(command, "--rdf-write", sources.rdfWrite, "URL", "The endpoint's Graph Store Protocol address");
  addChoice<std::optional<RdfDialect>, RdfDialect>(
      command, "--rdf-dialect", sources.rdfDialect,
      {{"standard", RdfDialect::Standard}, {"virtuoso", RdfDialect::Virtuoso}},
      "By default, as the endpoint's reply tells");
  addChoice<bool, bool>(command, "--entailment", sources.entailment, {{"rdfs", true}, {"none", false}},
                        "Whether patterns match entailed triples too");
  command.option_defaults()->group("Options");
  auto setTimeout = [&](double seconds) {
    if (!(seconds > 0))
      throw CLI::ValidationError("--timeout takes a positive number of seconds");
    arguments.timeout = seconds;
  };
  command.add_option_function<double>("--timeout", setTimeout, "Gives up after this time")
      ->option_text("SECONDS");
}

void addPlanning(CLI::App &command, Arguments &arguments) {
  addText(command, "--strategy", arguments.compile.strategy, "NAME",
          "How XML and RDF are joined; by default auto");
  addList(command, "--disable-pass", arguments.compile.disabledPasses, "NAME", "Leaves out an optimisation");
  command.add_flag("--print-after-all", arguments.printAfterAll, "Prints the algebra after each pass");
}

void addRun(CLI::App &command, Arguments &arguments) {
  addQuery(command, arguments);
  addChoice<std::optional<Format>, Format>(
      command, "--format", arguments.format,
      {{"table", Format::Table},
       {"tsv", Format::Tsv},
       {"csv", Format::Csv},
       {"json", Format::Json},
       {"xml", Format::Xml},
       {"ttl", Format::Turtle},
       {"nt", Format::NTriples}},
      "By default the extension of -o, a table on a terminal, else tsv; ttl for graphs");
  addText(command, "-o,--output", arguments.output, "PATH", "A file; for constructed XML, a folder");
  command.add_flag("--raw-csv", arguments.rawCsv, "Does not guard cells that a spreadsheet would run");
  addPlanning(command, arguments);
}

void addCompile(CLI::App &command, Arguments &arguments) {
  addQuery(command, arguments);
  std::vector<std::pair<std::string, std::string>> stages;
  for (const char *stage : {"plan", "ast", "ir", "xquery", "sparql", "json", "dot"})
    stages.emplace_back(stage, stage);
  addChoice(command, "--emit", arguments.emit, stages,
            "The stage to print; by default the plan with its queries");
  addText(command, "-o,--output", arguments.output, "FOLDER", "Writes the plan, and each query as a file");
  addChoice<XmlDialect, XmlDialect>(command, "--xml-dialect", arguments.compile.xmlDialect,
                                    {{"standard", XmlDialect::Standard}, {"basex", XmlDialect::BaseX}},
                                    "Of the XQuery, where no live store is given");
  command.add_flag("--list-passes", arguments.listPasses, "Lists the passes, and compiles nothing");
  addPlanning(command, arguments);
}

void addExplain(CLI::App &command, Arguments &arguments) {
  addQuery(command, arguments);
  command.add_flag("--analyze", arguments.explain.analyze, "Runs the query, and adds what each operator did");
  addChoice<ExplainFormat, ExplainFormat>(
      command, "--format", arguments.explain.format,
      {{"text", ExplainFormat::Text}, {"json", ExplainFormat::Json}, {"dot", ExplainFormat::Dot}},
      "By default text");
  addText(command, "-o,--output", arguments.output, "FILE", "Writes to this file");
  addPlanning(command, arguments);
}

void addLoad(CLI::App &command, Arguments &arguments) {
  LoadTargets &targets = arguments.targets;
  addText(command, "--into", targets.file, "FILE.xr", "Writes a store file");
  addText(command, "--into-xml", targets.xml, "URL", "Fills a BaseX database");
  addText(command, "--into-rdf", targets.rdf, "URL", "Fills the graph --graph of an endpoint");
  command.add_flag("--replace", targets.replace, "Replaces a database or graph that holds other data");
}

struct CommandInfo {
  const char *name, *summary;
  void (*addOptions)(CLI::App &, Arguments &);
  Command run;
  const char *examples;
};

constexpr CommandInfo commands[] = {
    {"run", "Answers a query", addRun, runCommand,
     "  xrqc run who.xrq --xml texts/ --rdf notes.ttl\n"
     "  xrqc run -e 'SELECT ?t { XML { //title {norm ?t} } }' --xml texts/ -o titles.csv"},
    {"compile", "Prints a query's plan, XQuery and SPARQL; needs no store", addCompile, compileCommand,
     "  xrqc compile who.xrq\n"
     "  xrqc compile who.xrq --strategy independent --xml-dialect basex -o queries/"},
    {"explain", "Shows the plan that is chosen for these sources, and why", addExplain, explainCommand,
     "  xrqc explain who.xrq --store corpus.xr --analyze"},
    {"load", "Copies files into a store file, or into live stores", addLoad, loadCommand,
     "  xrqc load --xml texts/ --rdf notes.ttl --into corpus.xr\n"
     "  xrqc load --xml texts/ --base http://example.org/texts/ --into-xml basex://localhost:1984/texts"},
    {"check", "Reports the faults of a query, and what the data holds", addQuery, checkCommand,
     "  xrqc check who.xrq\n"
     "  xrqc check --xml texts/ --rdf notes.ttl"},
};

} // namespace

Arguments parseArguments(int count, const char *const *values) {
  Arguments arguments;
  CLI::App app("xrqc answers one query across XML documents and the RDF that annotates their nodes.", "xrqc");
  app.set_version_flag("--version", "xrqc " + std::string(version()));
  app.require_subcommand(0, 1);
  app.footer("'xrqc COMMAND --help' gives a command's options, with examples.");
  for (const CommandInfo &info : commands) {
    CLI::App &command = *app.add_subcommand(info.name, info.summary);
    info.addOptions(command, arguments);
    addSources(command, arguments);
    command.footer(std::string("Examples:\n") + info.examples);
    command.callback([&] { arguments.command = info.run; });
  }
  try {
    app.parse(count, values);
  } catch (const CLI::Success &request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError &error) {
    throw Error(Error::Kind::BadUsage, std::string(error.what()) + "; see 'xrqc --help'");
  }
  if (!arguments.command)
    throw Error(Error::Kind::BadUsage, "no command is given\n" + app.help());
  return arguments;
}

} // namespace xrqc::cli
