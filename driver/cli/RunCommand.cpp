#include "Commands.h"
#include "Console.h"
#include "Inputs.h"
#include "Output.h"

namespace xrqc::cli {
namespace {

Format formatOf(const Arguments &arguments, const Query &query, bool toTerminal) {
  if (arguments.format)
    return *arguments.format;
  const std::string &path = arguments.output;
  if (query.form() == Query::Form::Construct)
    return path.ends_with(".nt") ? Format::NTriples : Format::Turtle;
  constexpr std::pair<std::string_view, Format> extensions[] = {{".csv", Format::Csv},
                                                                {".json", Format::Json},
                                                                {".srj", Format::Json},
                                                                {".xml", Format::Xml},
                                                                {".srx", Format::Xml}};
  for (const auto &[extension, format] : extensions)
    if (path.ends_with(extension))
      return format;
  return toTerminal ? Format::Table : Format::Tsv;
}

void writeInstance(const Plan &plan, const Arguments &arguments, const StopSource &stop) {
  if (arguments.format.value_or(Format::Turtle) != Format::Turtle)
    throw Error(Error::Kind::BadUsage,
                "a folder of constructed trees has its triples in Turtle; leave out --format");
  const Constructed built = plan.construct(Format::Turtle, stop);
  makeFolder(arguments.output);
  Output trees(arguments.output + "/trees.xml"), triples(arguments.output + "/triples.ttl");
  trees.write(built.trees);
  triples.write(built.triples);
  if (!built.trees.empty())
    trees.commit();
  triples.commit();
}

} // namespace

void runCommand(const Arguments &arguments, const StopSource &stop) {
  const Sources sources = Sources::open(sourceOptionsOf(arguments));
  const Query query = readQuery(arguments, sources, stop);
  const Plan plan = Plan::compile(query, sources, compileOptionsOf(arguments), stop);
  const bool isGraphForFolder = query.form() == Query::Form::Construct && isFolder(arguments.output);
  if (isGraphForFolder || (query.constructsTrees() && !arguments.output.empty() && arguments.output != "-"))
    return writeInstance(plan, arguments, stop);

  Output output(arguments.output);
  const OutputOptions options{formatOf(arguments, query, output.isTerminal()), arguments.rawCsv,
                              terminalWidth(output.descriptor()), usesColour(output.descriptor())};
  // CSV and XML have no escapes for control characters, so on a terminal they are spelled out here.
  const bool guardsTerminal =
      output.isTerminal() && (options.format == Format::Csv || options.format == Format::Xml);
  plan.write(
      options,
      [&](std::string_view text) { return output.write(guardsTerminal ? withoutControls(text) : text); },
      stop);
  output.commit();
}

} // namespace xrqc::cli
