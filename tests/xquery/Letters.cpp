#include "xquery/Letters.h"

#include <gmock/gmock.h>

#include <sstream>

namespace xrqc::testing {

const TemporaryFolder &letters() {
  static const TemporaryFolder folder;
  [[maybe_unused]] static const bool isWritten = [] {
    folder.write("xml/a.xml",
                 "<letter from='people.xml#mira'><to>Paris</to><p> Salt <b>&amp;</b> light</p></letter>");
    folder.write("xml/b.xml", "<letter from='people.xml#joss'><to>Z\u00FCrich</to><p>No news</p></letter>");
    folder.write("xml/old/c d.xml", "<letter><to>Paris</to><p>Burn\tthis</p><p/></letter>");
    folder.write("xml/people.xml", "<people><person xml:id='mira'><home>Paris</home></person>"
                                   "<person xml:id='joss'><home>Oslo</home></person></people>");
    folder.write("notes.ttl", R"(@prefix : <http://example.org/> .
      @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
      :Poet rdfs:subClassOf :Writer .
      <xml/people.xml#mira> a :Poet ; :name "Mira", " M\t\"<i>\"\r\n" ; :born 1851 ; :knows [ :name "Ann" ] .
      <xml/people.xml#joss> a :Writer ; :name "Joss", "" ; :größe 1.80 .
      <xml/old/c%20d.xml#/letter/p> :note "urgent"@en .
      :paris :label "Paris"@fr, "Paris"@en . :zurich :label "Zürich" .)");
    return true;
  }();
  return folder;
}

Arguments letterFiles() {
  return {"--xml", letters() / "xml", "--rdf", letters() / "notes.ttl"};
}

const std::vector<std::string> &letterQueries() {
  static const std::vector<std::string> queries = {
      "SELECT ?name ?p { ?who a :Writer ; :name ?name . XML { /letter[@from {ref ?who}]/p {cont ?p} } }",
      "SELECT ?city ?to ?d { ?city :label ?to . XML { doc(?d)/letter[to = ?to] } }",
      "SELECT ?letter ?who { XML { /letter[to = ?t] {uri ?letter} } XML { //person[home = ?t] {uri ?who} } }",
      "SELECT ?text ?note { ?p :note ?note . XML { //p {uri ?p, val ?text} } }",
      "SELECT ?h ?n { XML { <xml/people.xml#mira> {uri ?m}/home {val ?h} } ?m :knows/:name ?n }",
      "SELECT ?s ?p ?n { ?s ?p ?o ; :name ?n FILTER(isIRI(?s) && !CONTAINS(?n, 'M') && ?p != :name) }",
      "ASK { ?s :name '' ; :gr\u00F6\u00DFe 1.80 }"};
  return queries;
}

AnswerLines linesOf(const std::string &text) {
  AnswerLines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);)
    lines.insert(line);
  return lines;
}

ProcessResult onLetters(const std::string &command, const std::string &query, const Arguments &flags) {
  return runXrqc(Arguments{command, "-e", "PREFIX : <http://example.org/> " + query} + flags,
                 {.folder = letters().path()});
}

AnswerLines answerOn(const std::string &query, const Arguments &flags) {
  const ProcessResult result = onLetters("run", query, flags);
  EXPECT_TRUE(result.status == 0 && result.err.empty()) << query << "\n" << result;
  return linesOf(result.out);
}

void loadOrFail(const Arguments &flags) {
  const ProcessResult result = runXrqc(Arguments{"load"} + flags);
  EXPECT_EQ(result.status, 0) << result;
}

void expectAnswersOfFiles(const Arguments &sources, const Arguments &strategies) {
  for (const std::string &query : letterQueries()) {
    const AnswerLines expected = answerOn(query, letterFiles());
    EXPECT_TRUE(expected.size() > 1 || expected.contains("true")) << query;
    for (const std::string &strategy : strategies)
      EXPECT_EQ(answerOn(query, sources + Arguments{"--strategy", strategy}), expected) << query << strategy;
  }
}

void expectFailure(const ProcessResult &result, int status, const Arguments &words) {
  EXPECT_EQ(result.status, status) << result;
  for (const std::string &word : words)
    EXPECT_THAT(result.err, ::testing::HasSubstr(word));
}

std::string withoutLogin(const std::string &address) {
  return address.substr(address.find('@') + 1);
}

} // namespace xrqc::testing
