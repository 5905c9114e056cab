(: Triples and terms, over a graph in the normal form. :)

(: Other RDF/XML would give too few triples. :)
declare function local:normal-form($document as node()) as node() {
  if ($document/processing-instruction(xrqc-normal-form)) then $document
  else error((), base-uri($document) || " is not in the normal form that xrqc writes")
};

(: A triple is a property element. A term is a tag, a space and a text. :)
declare function local:subject($triple as node()) as xs:string {
  let $description := $triple/..
  return
    if ($description/@rdf:about) then "<> " || $description/@rdf:about else "_: " || $description/@rdf:nodeID
};

declare function local:predicate($triple as node()) as xs:string {
  "<> " || namespace-uri($triple) || local-name($triple)
};

declare function local:object($triple as node()) as xs:string {
  if ($triple/@rdf:resource) then "<> " || $triple/@rdf:resource
  else if ($triple/@rdf:nodeID) then "_: " || $triple/@rdf:nodeID
  else concat($triple/@xml:lang ! ("@" || .), $triple/@rdf:datatype ! ("^^" || .), " ", $triple)
};

(: The triples that are legal, in the normal form. :)
declare function local:graph($triples as array(*)*) as xs:string* {
  '<?xml version="1.0"?>&#10;<?xrqc-normal-form?>&#10;',
  '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xml:space="preserve">&#10;',
  for $triple in $triples
  where matches($triple(1), "^(<>|_:)") and starts-with($triple(2), "<>") and $triple(3) != ""
  let $property := local:property(substring-after($triple(2), " "), $triple(3))
  group by $subject := $triple(1)
  return (
    "<rdf:Description", local:resource("about", $subject), ">", distinct-values($property), "</rdf:Description>&#10;"
  ),
  "</rdf:RDF>&#10;"
};

declare function local:property($iri as xs:string, $object as xs:string) as xs:string {
  let $name :=
    if (matches($iri, ".[\i-[:]][\c-[:]]*$")) then replace($iri, "^.+?([\i-[:]][\c-[:]]*)$", "$1")
    else error((), "RDF/XML cannot write the predicate " || $iri)
  let $tag := substring-before($object, " ")
  return concat(
    "<", $name, " xmlns=", local:quoted(substring($iri, 1, string-length($iri) - string-length($name))),
    if ($tag = ("<>", "_:")) then local:resource("resource", $object) || "/>"
    else concat(
      if (starts-with($tag, "@")) then " xml:lang=" || local:quoted(substring($tag, 2))
      else if ($tag) then " rdf:datatype=" || local:quoted(substring($tag, 3))
      else "",
      ">", local:canonical-text(substring-after($object, " ")), "</", $name, ">"
    )
  )
};

declare function local:resource($attribute as xs:string, $term as xs:string) as xs:string {
  " rdf:" || (if (starts-with($term, "_:")) then "nodeID" else $attribute) || "="
  || local:quoted(substring-after($term, " "))
};

declare function local:distinct($solutions as array(*)*) as array(*)* {
  for $solution in $solutions
  group by $key := local:row($solution?* ! local:field(.))
  return $solution[1]
};

(: As Turtle writes the term. :)
declare function local:spelled($term as xs:string) as xs:string {
  let $tag := substring-before($term, " ")
  let $text := substring-after($term, " ")
  return
    if ($term = "") then ""
    else if ($tag = "<>") then "<" || local:encode($text, "[\s<>""{}|^`\\]") || ">"
    else if ($tag = "_:") then "_:" || $text
    else '"' || replace(local:field($text), '"', '\\"') || '"' || replace($tag, "^\^\^(.+)", "^^<$1>")
};

(: SPARQL's STR, which a blank node lacks. :)
declare function local:text($term as xs:string) as xs:string? {
  if (starts-with($term, "_:")) then () else substring-after($term, " ")
};

(: The text of a literal that has no datatype. :)
declare function local:string-literal($term as xs:string) as xs:string? {
  if (starts-with($term, " ") or starts-with($term, "@")) then substring-after($term, " ") else ()
};

declare function local:language($term as xs:string) as xs:string? {
  if (starts-with($term, "@")) then substring(substring-before($term, " "), 2)
  else if (local:is-literal($term)) then ""
  else ()
};

declare function local:is-literal($term as xs:string) as xs:boolean {
  not(starts-with($term, "<>") or starts-with($term, "_:"))
};
