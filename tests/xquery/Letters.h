#pragma once

#include "support/Servers.h"

#include <set>

namespace xrqc::testing {

using AnswerLines = std::multiset<std::string>;

/// Four documents under xml/, and triples about them in notes.ttl beside that folder.
const TemporaryFolder &letters();
/// --xml and --rdf for them.
Arguments letterFiles();

/// Conjunctive ones, each with an answer. Their relative IRIs resolve against the folder.
const std::vector<std::string> &letterQueries();

AnswerLines linesOf(const std::string &text);

/// Runs an xrqc command on a query, in the folder. The prefix ":" is declared.
ProcessResult onLetters(const std::string &command, const std::string &query, const Arguments &flags);
/// The answer's lines, with its heading. A failure or a warning fails the test.
AnswerLines answerOn(const std::string &query, const Arguments &flags);
void loadOrFail(const Arguments &flags);

} // namespace xrqc::testing
