/** Queries that work on any data. */
export const generalExamples = [
  {
    name: "Annotated nodes",
    query: `# Elements that triples speak of, with the start of their text.
SELECT ?node ?predicate ?object (SUBSTR(?text, 1, 80) AS ?start) WHERE {
  ?node ?predicate ?object .
  XML { //* {uri ?node, norm ?text} }
}
LIMIT 100`,
  },
  {
    name: "Documents",
    query: `# Each document, with the name of its root element.
SELECT ?document ?root WHERE {
  XML { doc(?document)/* {name ?root} }
}
ORDER BY ?document`,
  },
  {
    name: "Elements by name",
    query: `# How often each element occurs.
SELECT ?name (COUNT(*) AS ?count) WHERE {
  XML { //* {name ?name} }
}
GROUP BY ?name
ORDER BY DESC(?count) ?name`,
  },
  {
    name: "Search the text",
    query: `# Texts that contain a word.
SELECT ?node ?text WHERE {
  XML { //text()[contains(., "the")] {uri ?node, norm ?text} }
}
LIMIT 100`,
  },
  {
    name: "Construct an index",
    query: `# New XML, and triples that point into it.
CONSTRUCT {
  XML { <entry {uri ?entry} root="{?root}"/> }
  ?entry rdfs:seeAlso ?document .
} WHERE {
  XML { doc(?document)/* {name ?root} }
}
LIMIT 100`,
  },
];
