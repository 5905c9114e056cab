#pragma once

#include <xrqc/Xrqc.h>

/// Slips in what `-o` names.
namespace xrqc::cli {

/// Refuses an output that would destroy the query's file or a source. A script may write its answer among its
/// sources, so an earlier answer in XML is replaced, and so is RDF by a graph.
void protectInputs(const std::string &output, bool isGraph, const std::string &queryFile,
                   const SourceOptions &sources);

/// Holds any other file that the command writes, such as one in the folder that `-o` names, to the same rule.
/// Does nothing before `protectInputs`.
void protectInputsFrom(const std::string &file);

/// Warns if the path ends like a file of some format, but not like one of `format`.
void checkExtension(const std::string &output, const std::string &format, std::string_view ownExtension);

} // namespace xrqc::cli
