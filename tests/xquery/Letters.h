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

inline const std::string allParagraphs = "SELECT * { XML { //p {uri ?p} } }";
inline const std::string filteredPlaces =
    "SELECT ?t { XML { doc(?d)//to {val ?t} } XQueryFILTER(count(doc(?d)//p) = 2) }";
inline const AnswerLines filteredAnswer = {"?t", "\"Paris\""};

AnswerLines linesOf(const std::string &text);

/// Runs an xrqc command on a query, in the folder. The prefix ":" is declared.
ProcessResult onLetters(const std::string &command, const std::string &query, const Arguments &flags);
/// The answer's lines, with its heading. A failure or a warning fails the test.
AnswerLines answerOn(const std::string &query, const Arguments &flags);
void loadOrFail(const Arguments &flags);

/// Runs each of `letterQueries` under each strategy.
void expectAnswersOfFiles(const Arguments &sources, const Arguments &strategies);
/// The words are looked for in standard error.
void expectFailure(const ProcessResult &result, int status, const Arguments &words);
/// The address from its host on.
std::string withoutLogin(const std::string &address);

} // namespace xrqc::testing
