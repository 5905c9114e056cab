xquery version "3.1";

declare option output:method "text";
declare option output:item-separator "";

declare variable $base := "http://example.org/c/";

declare function local:element-uri($node as node(), $document as xs:string, $positions as map(*)) {
  let $id := local:id($node)
  return $document || "#" || (
    if ($id) then $id
    else string-join(($node/ancestor::*, $node) ! ("/" || local-name() || $positions(db:node-pre(.))))
  )
};

(: The "(n)" of the nodes and their ancestors. Siblings are numbered once, not once for each node. :)
declare function local:positions($nodes as node()*) as map(*) {
  map:merge(
    for $node in ($nodes/ancestor::*, $nodes[not(. instance of attribute())])[parent::*]
    group by $parent := db:node-pre($node/..), $name := local-name($node)
    let $above := $node[1]/..
    for $sibling at $n in if ($name) then $above/*[local-name() = $name] else $above/text()
    where $n > 1
    return map:entry(db:node-pre($sibling), "(" || $n || ")")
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
  $base || substring-after(document-uri($document), "corpus/")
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

for $document in db:open("corpus")
let $speech-nodes := $document//*:act[@n]/*:speech
where exists($speech-nodes)
let $document-uri := local:document-uri($document)
let $positions := local:positions($speech-nodes)
for $speech in $speech-nodes
let $u := local:element-uri($speech, $document-uri, $positions)
for $line2 in $speech/*:line
let $line := normalize-space($line2)
return local:row(($u, local:field($line)))
