xquery version "3.1";

declare namespace map = "http://www.w3.org/2005/xpath-functions/map";
declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:method "text";
declare option output:item-separator "";

declare variable $documents := collection("corpus");
declare variable $base := "http://example.org/c/";

declare function local:element-uri($node as node(), $document as xs:string, $positions as map(*)) {
  let $id := local:id($node)
  return $document || "#" || (
    if ($id) then $id
    else string-join(($node/ancestor::*, $node) ! ("/" || local-name() || $positions(generate-id(.))))
  )
};

(: The "(n)" of the nodes and their ancestors. Siblings are numbered once, not once for each node. :)
declare function local:positions($nodes as node()*) as map(*) {
  map:merge(
    for $node in ($nodes/ancestor::*, $nodes[not(. instance of attribute())])[parent::*]
    group by $parent := generate-id($node/..), $name := local-name($node)
    let $above := $node[1]/..
    for $sibling at $n in if ($name) then $above/*[local-name() = $name] else $above/text()
    where $n > 1
    return map:entry(generate-id($sibling), "(" || $n || ")")
  )
};

(: Only a value of XML name characters is an ID. :)
declare function local:id($element as node()) as xs:string? {
  local:id-value($element)[. != "" and not(matches(., concat(
    "[^\-.0-9:A-Z_a-z&#xB7;&#xC0;-&#xD6;&#xD8;-&#xF6;&#xF8;-&#x37D;&#x37F;-&#x1FFF;&#x200C;&#x200D;&#x203F;",
    "&#x2040;&#x2070;-&#x218F;&#x2C00;-&#x2FEF;&#x3001;-&#xD7FF;&#xF900;-&#xFDCF;&#xFDF0;-&#xFFFD;",
    "&#x10000;-&#xEFFFF;]"
  )))]
};

declare function local:id-value($element as node()) as xs:string? {
  $element/@xml:id ! string()
};

declare function local:document-uri($document as node()) as xs:string {
  let $folder := local:location(resolve-uri("corpus"))
  let $location := local:location(base-uri($document))
  return
    if (starts-with($location, $folder))
    then $base || replace(substring-after($location, $folder), "^/", "")
    else $location
};

(: An engine's URI for a file, in the spelling of node URIs. :)
declare function local:location($uri as xs:string) as xs:string {
  local:encode-path(string-join(
    for $part in analyze-string(replace($uri, "^file:/+", "file:///"), "%[0-7].|%[C-Fc-f].(%[89ABab].)+")/*
    return if (local-name($part) = "match") then local:decode($part) else string($part)
  ))
};

(: One character from its percent-encoded UTF-8. :)
declare function local:decode($escapes as xs:string) as xs:string {
  let $bytes :=
    for $hex in tail(tokenize(upper-case($escapes), "%"))
    let $digits := string-to-codepoints($hex) ! (if (. > 64) then . - 55 else . - 48)
    return 16 * $digits[1] + $digits[2]
  let $lead := $bytes[1] mod (128, 32, 16, 8)[count($bytes)]
  return codepoints-to-string(sum(
    for $bits at $n in reverse(($lead, tail($bytes) ! (. mod 64)))
    return $bits * (1, 64, 4096, 262144)[$n]
  ))
};

declare function local:encode-path($path as xs:string) as xs:string {
  let $name := if (ends-with($path, ".gz")) then substring($path, 1, string-length($path) - 3) else $path
  return local:encode($name, "[\t\n\r ""#%<>?\[\\\]^`{|}&#x7F;]")
};

(: Percent-encodes the characters of a class. :)
declare function local:encode($text as xs:string, $class as xs:string) as xs:string {
  if (not(matches($text, $class))) then $text
  else string-join(
    for $character in string-to-codepoints($text) ! codepoints-to-string(.)
    return if (matches($character, $class)) then encode-for-uri($character) else $character
  )
};

declare function local:row($fields as xs:string*) as xs:string {
  string-join($fields, "&#9;") || "&#10;"
};

(: Keeps tabs and line ends out of a row's field. :)
declare function local:field($text as xs:string) as xs:string {
  if (contains($text, "&#10;") or contains($text, "&#9;") or contains($text, "\") or contains($text, "&#13;"))
  then $text => replace("\\", "\\\\") => replace("\t", "\\t") => replace("\n", "\\n") => replace("\r", "\\r")
  else $text
};

for $document in $documents
let $speech-nodes := $document//*:act[@n]/*:speech
where exists($speech-nodes)
let $document-uri := local:document-uri($document)
let $positions := local:positions($speech-nodes)
for $speech in $speech-nodes
let $u := local:element-uri($speech, $document-uri, $positions)
for $line2 in $speech/*:line
let $line := normalize-space($line2)
return local:row(($u, local:field($line)))
