#include <xrqc/Xrqc.h>

#include <iostream>

int main(int count, char **arguments) {
  if (count != 3)
    return 2;
  try {
    const xrqc::Sources sources = xrqc::Sources::open({.xml = {arguments[1]}, .rdf = {arguments[2]}});
    const xrqc::Query query = xrqc::Query::parse(
        "SELECT ?text { ?post owl:sameAs ?node . XML { //body {uri ?node, norm ?text} } }");
    xrqc::Plan::compile(query, sources).forEachRow([](std::span<const xrqc::Term> row) {
      std::cout << row[0].text << '\n';
      return true;
    });
  } catch (const xrqc::Error &error) {
    std::cerr << error.what() << '\n';
    return static_cast<int>(error.kind());
  }
}
