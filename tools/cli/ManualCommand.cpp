#include "Command.h"
#include "Output.h"

namespace xrqc::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (char c : text)
    escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  return escaped;
}

std::string roffItem(const std::string &title, std::string_view text) {
  return ".TP\n\\fB" + roff(title) + "\\fR\n" + roff(text) + "\n";
}

std::string roffOption(const Option &option) {
  return roffItem(option.flags().empty() ? option.value : option.flag + " " + option.value, option.help);
}

std::string manualPage() {
  std::string page = ".TH XRQC 1 \"\" \"xrqc " + std::string(version()) +
                     "\"\n"
                     ".SH NAME\nxrqc \\- query XML documents and the RDF that annotates their nodes\n"
                     ".SH SYNOPSIS\n.B xrqc\n.I command\n.RI [ options ]\n"
                     ".SH DESCRIPTION\nXRQ is SPARQL 1.1 with XML tree patterns. xrqc answers it from plain "
                     "files, from a store file, "
                     "or from live stores, to which it sends XQuery and SPARQL.\n.SH COMMANDS\n";
  std::string sources;
  for (const CommandInfo &info : allCommands()) {
    page += ".SS " + std::string(info.name) + "\n" + roff(info.summary) + ".\n";
    std::string ownSources;
    for (const Option &option : info.create()->options())
      (option.group == "Sources" ? ownSources : page) += roffOption(option);
    if (sources.empty())
      sources = ownSources;
    page += ".PP\n.EX\n" + roff(info.examples) + "\n.EE\n";
  }
  return page + ".SH SOURCES\nAll commands that read data take these.\n" + sources + ".SH FILES\n" +
         roffItem("xrqc.toml",
                  "In the current folder or above: the sources, where the command line names none.") +
         roffItem("$XDG_CACHE_HOME/xrqc", "Statistics on live stores. They may be deleted at any time.") +
         ".SH ENVIRONMENT\n" +
         roffItem("XRQC_XML_USER, XRQC_XML_PASSWORD, XRQC_RDF_USER, XRQC_RDF_PASSWORD",
                  "Credentials for the live stores.") +
         roffItem("NETRC", "A file of credentials, in place of ~/.netrc.") +
         roffItem("CURL_CA_BUNDLE", "The certificate authorities for https.") +
         roffItem("XRQC_XML_SILENCE", "The seconds for which an XML store may be silent.") +
         roffItem("XRQC_BASEX_JAR", "BaseX's jar, for XQueryFILTER on files.") +
         roffItem("XML_CATALOG_FILES", "The catalogs for --dtd.") +
         roffItem("NO_COLOR", "Turns colour off.") + ".SH EXIT STATUS\n" + roffItem("0", "Done.") +
         roffItem("1", "The query has errors.") + roffItem("2", "Bad usage.") + roffItem("3", "Bad data.") +
         roffItem("4", "A store failed, or time or memory ran out.") +
         roffItem("70", "A fault of xrqc itself.");
}

class ManualCommand : public Command {
public:
  Options options() override { return {textOption("-o,--output", "FILE", path_, "Writes to this file")}; }
  void run(StopSource &) override { writeText(path_, manualPage()); }

private:
  std::string path_;
};

const CommandRegistration manualRegistration({95, "manual", "Prints the man page", "  xrqc manual | man -l -",
                                              createCommand<ManualCommand>});

} // namespace
} // namespace xrqc::cli
