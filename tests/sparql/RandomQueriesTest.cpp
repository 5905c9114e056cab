// Random schemas, triples and queries: an endpoint must answer as the embedded store does, which saturates
// the triples instead of rewriting the query. XRQC_SEEDS=FIRST-LAST picks other instances.

#include "Harness.h"
#include "Proxy.h"
#include "ir/Iri.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

#include <random>

namespace xrqc::testing {
namespace {

const std::string documentOfKeys =
    "<r><one k='http://example.org/r1'/><other k='ab'/><other k='Zü'/><other k='7'/><some "
    "k='http://example.org/é'/>"
    "<some k='http://example.org/C1'/><some k='http://example.org/p2'/><some k='http://example.org/r0'/>"
    "<some k='http://www.w3.org/1999/02/22-rdf-syntax-ns#type'/></r>";

class RandomCase {
public:
  RandomCase(unsigned seed, bool withBlankNodes) : random_(seed), withBlankNodes_(withBlankNodes) {}

  std::string triples() {
    std::string text;
    for (int count = 0; count < 45; ++count)
      text += chance(25)
                  ? resource() + " a " + type() + " .\n"
                  : resource() + " " + property() + " " + (chance(35) ? literal() : resource()) + " .\n";
    for (int count = pick(6); count > 0; --count)
      text += type() + " rdfs:subClassOf " + type() + " .\n";
    for (int count = pick(3); count > 0; --count)
      text += ":p" + number(3) + " rdfs:subPropertyOf :p" + number(3) + " .\n";
    for (int count = pick(4); count > 0; --count)
      text += ":p" + number(4) + oneOf({" rdfs:domain ", " rdfs:range "}) + type() + " .\n";
    for (const char *about :
         {"rdf:type rdfs:range :C0", "rdf:type rdfs:domain :C1", ":p1 rdfs:subPropertyOf rdf:type",
          "rdf:type rdfs:subPropertyOf :p2", "rdfs:subClassOf rdfs:subPropertyOf :p0",
          "rdfs:subClassOf rdfs:domain :C2", ":narrows rdfs:subPropertyOf rdfs:subClassOf . :C3 :narrows :C1",
          ":p0 rdfs:subPropertyOf [ rdfs:subPropertyOf :p2 ]"})
      if (chance(12))
        text += about + std::string(" .\n");
    return text;
  }

  std::string query() {
    const std::string keys =
        chance(40) ? "XML { //" + oneOf({"one", "some", "*"}) + "/@k {val " + variable() + "} } " : "";
    const std::string where = " WHERE { " + keys + group(2) + "}";
    switch (pick(5)) {
    case 0:
      return "SELECT (COUNT(*) AS ?n)" + where;
    case 1:
      return "SELECT ?a (COUNT(" + oneOf({"*", "?b", "DISTINCT ?b"}) + ") AS ?n)" + where + " GROUP BY ?a";
    case 2:
      return "SELECT " + oneOf({"?a", "?b", "?a ?c"}) + where;
    default:
      return "SELECT ?a ?b ?c ?d" + where;
    }
  }

private:
  int pick(int count) { return static_cast<int>(random_() % count); }
  bool chance(int percent) { return pick(100) < percent; }
  std::string number(int count) { return std::to_string(pick(count)); }
  std::string oneOf(std::initializer_list<const char *> choices) {
    return choices.begin()[pick(choices.size())];
  }

  std::string iri() { return oneOf({":r0", ":r1", ":r2", ":r3", ":r4", "<http://example.org/é>"}); }
  std::string resource() { return withBlankNodes_ && chance(12) ? "_:n" + number(2) : iri(); }
  std::string type() { return withBlankNodes_ && chance(20) ? "_:k" + number(3) : ":C" + number(4); }
  std::string property() { return ":p" + number(5); }
  std::string literal() {
    return oneOf({"\"ab\"", "\"ab\"@en", "\"Zü\"@de", "\"Zü\"", "2", "7", "\"http://example.org/r1\""});
  }
  std::string variable() { return oneOf({"?a", "?a", "?b", "?b", "?c", "?d"}); }

  std::string triple() {
    const std::string subject = (chance(10) ? iri() : oneOf({"?a", "?a", "?a", "?b", "?c"})) + " ";
    if (chance(25))
      return subject + "a " + (chance(60) ? ":C" + number(4) : variable()) + " . ";
    if (chance(6))
      return oneOf({"?c", ":C1"}) + oneOf({" rdfs:subClassOf ", " rdfs:subPropertyOf "}) + variable() + " . ";
    const std::string predicate = chance(10)  ? variable()
                                  : chance(7) ? property() + oneOf({"+", "*", "|^:p4"})
                                              : property();
    return subject + predicate + " " +
           (chance(80)   ? oneOf({"?b", "?b", "?c", "?c", "?d", "?a"})
            : chance(50) ? iri()
                         : literal()) +
           " . ";
  }

  std::string condition(int depth) {
    if (depth > 0 && chance(25))
      return chance(40) ? "!(" + condition(depth - 1) + ")"
                        : condition(depth - 1) + oneOf({" && ", " || "}) + condition(depth - 1);
    const std::string subject = variable();
    switch (pick(9)) {
    case 0:
      return oneOf({"isIRI(", "isLITERAL(", "isBLANK(", "BOUND("}) + subject + ")";
    case 1:
      return subject + oneOf({" = ", " != "}) + (chance(50) ? iri() : variable());
    case 2:
      return subject + oneOf({" IN (", " NOT IN ("}) + iri() + ", " + iri() + ")";
    case 3:
      return subject + oneOf({" < ", " >= ", " = ", " != "}) + literal();
    case 4:
      return chance(50) ? "LANG(" + subject + ") = " + oneOf({"'en'", "''"})
                        : "LANGMATCHES(LANG(" + subject + "), 'de')";
    case 5:
      return oneOf({"CONTAINS(", "STRSTARTS(", "STRENDS("}) +
             (chance(50) ? "STR(" + subject + ")" : subject) +
             oneOf({", 'a')", ", 'b')", ", 'ü')", ", 'http')"});
    case 6:
      return "sameTerm(" + subject + ", " + variable() + ")";
    default:
      return oneOf({"EXISTS { ", "NOT EXISTS { "}) + group(0) + "}";
    }
  }

  std::string group(int depth) {
    std::string text = triple();
    for (int count = pick(depth > 0 ? 3 : 2); count > 0; --count) {
      switch (depth > 0 ? pick(11) : 10) {
      case 0:
      case 1:
        text += "OPTIONAL { " + group(pick(depth)) + "} ";
        break;
      case 2:
        text += "MINUS { " + group(pick(depth)) + "} ";
        break;
      case 3:
        text += "{ " + group(pick(depth)) + "} UNION { " + group(0) + "} ";
        break;
      case 4:
      case 5:
        text += "FILTER (" + condition(1) + ") ";
        break;
      case 6:
        text += "VALUES " + variable() + " { " + iri() + (chance(70) ? " " + iri() : "") + " } ";
        break;
      case 7:
        text +=
            "{ SELECT " + oneOf({"?a", "DISTINCT ?a", "DISTINCT ?a ?b"}) + " { " + group(depth - 1) + "} } ";
        break;
      default:
        text += triple();
      }
    }
    return text;
  }

  std::mt19937 random_;
  const bool withBlankNodes_;
};

std::string report(const std::string &query, llvm::ArrayRef<Proxy::Request> requests) {
  std::string text = "query: " + query + "\n";
  for (const Proxy::Request &request : requests) {
    std::string form = request.body.substr(request.body.find("query=") + 6);
    std::replace(form.begin(), form.end(), '+', ' ');
    text += ir::percentDecode(form) + "\n";
  }
  return text;
}

class RandomQueries : public OnEachServer {};

TEST_P(RandomQueries, GiveTheEmbeddedStoresAnswers) {
  const char *range = std::getenv("XRQC_SEEDS");
  unsigned first = 0, last = 0, compared = 0;
  const auto [from, to] = llvm::StringRef(range ? range : "1-8").split('-');
  ASSERT_TRUE(llvm::to_integer(from, first) && llvm::to_integer(to, last));
  for (unsigned seed = first; seed <= last; ++seed) {
    RandomCase random(seed, seed % 2 == 0);
    const std::string triples = random.triples();
    Files files(triples, documentOfKeys);
    stores::sparql::EndpointOptions options = optionsWith(triples);
    const Proxy recorder(
        [](const Proxy::Request &request) { return Proxy::forward(request, server().address()); });
    options.address = recorder.inPlaceOf(options.address);
    const auto endpoint = stores::sparql::open(options);
    SCOPED_TRACE("seed " + std::to_string(seed) + ":\n" + triples);
    for (int count = 0; count < 30; ++count) {
      const std::string query = random.query();
      auto sent = [&, before = recorder.requests().size()] {
        return report(query, ir::viewOf(recorder.requests()).drop_front(before));
      };
      try {
        lowerQuery(query);
      } catch (const std::runtime_error &) {
        continue; // The query selects a variable that it lacks.
      }
      const Lines expected = answerOf(query, files);
      try {
        EXPECT_EQ(answerOf(query, files, endpoint.get(), count % 3 ? "xml-rdf" : "auto"), expected) << sent();
        ++compared;
      } catch (const ir::Error &error) {
        const llvm::StringRef message = error.what();
        ASSERT_FALSE(message.contains("broke off")) << "the server has ended\n" << sent();
        EXPECT_TRUE(message.contains("class without a name")) << message.str() << "\n" << sent();
      }
    }
  }
  EXPECT_GT(compared, 8 * (last - first + 1));
}

INSTANTIATE_TEST_SUITE_P(On, RandomQueries, bothServers(), serverName);
INSTANTIATE_TEST_SUITE_P(Maven, RandomQueries, mavenServers(), serverName);

} // namespace
} // namespace xrqc::testing
