(: The values of nodes, and their comparison. :)

declare function local:value($node as node()) as xs:string {
  string($node)
};

declare function local:texts($parent as node()) as node()* {
  $parent/text()
};

(: Without comments and processing instructions. :)
declare function local:children($parent as node()) as node()* {
  $parent/* | $parent/text()
};

declare function local:descendants($node as node()) as node()* {
  $node/descendant::* | $node/descendant::text()
};

declare function local:is-text($node as node()) as xs:boolean {
  $node instance of text()
};

(: Empty for a value that is no number, so that it fails every comparison. :)
declare function local:number($value as xs:string) as xs:double? {
  if (matches($value || "!", "^\s*[+\-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-]?[0-9]+)?\s*!$")) then number($value)
  else if (normalize-space($value) = ("INF", "+INF")) then xs:double("INF")
  else if (normalize-space($value) = "-INF") then xs:double("-INF")
  else ()
};

(: In a predicate, eXist-db takes the result of fn:matches for nodes. :)
declare function local:matches($value as xs:string, $pattern as xs:string, $flags as xs:string) as xs:boolean {
  matches($value, $pattern, $flags)
};

(: As fn:compare, for a processor that would compare UTF-16 code units. :)
declare function local:compare($left as xs:string, $right as xs:string) as xs:integer {
  let $lefts := string-to-codepoints($left)
  let $differences :=
    for $codepoint at $n in string-to-codepoints($right)
    return ($lefts[$n], -1)[1] - $codepoint
  return ($differences[. != 0], count($lefts) - count($differences))[1]
};
