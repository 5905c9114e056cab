xquery version "3.1";

declare option output:method "text";
declare option output:item-separator "";

declare variable $base := "http://example.org/c/";
declare variable $u-paths := map { "http://example.org/c/play.xml": "play/act(2)/speech(7)" };
declare variable $u-ids := map { "http://example.org/c/play.xml": "s12" };

(: The [node, URI] pairs for paths from a document. An element with an ID is not spelled by its path. :)
declare function local:by-path($document as node(), $uri as xs:string, $paths as xs:string*) as array(*)* {
  for $pair in local:descend($document, $uri || "#", $paths)
  where empty(local:id(if ($pair(1) instance of element()) then $pair(1) else $pair(1)/..))
  return $pair
};

(: The [node, URI] pairs for paths that start with the ID of one of the elements. :)
declare function local:by-id($elements as element()*, $uri as xs:string, $paths as xs:string*) as array(*)* {
  let $below := map:merge(
    for $path in $paths
    group by $id := substring-before($path || "/", "/")
    return map:entry($id, $path ! substring-after(., "/"))
  )
  for $element in $elements
  for $id in local:id-value($element)[map:contains($below, .)]
  return local:descend($element, $uri || "#" || $id, $below($id))
};

(: Follows all the paths in one descent, and lists the siblings of one name once. :)
declare function local:descend($node as node(), $uri as xs:string, $paths as xs:string*) as array(*)* {
  for $path in $paths
  group by $step := substring-before($path || "/", "/")
  let $branch := [$step, $path ! substring-after(., "/")]
  group by $name := if (starts-with($step, "text()")) then "text()" else substring-before($step || "(", "(")
  return
    if ($name = "") then [$node, $uri]
    else if (starts-with($name, "@")) then $node/@*[name() = substring($name, 2)] ! [., $uri || "/" || $name]
    else
      let $siblings := if ($name = "text()") then $node/text() else $node/*[local-name() = $name]
      for $next in $branch
      let $position := translate(substring-after($next(1), $name), "()", "")
      for $child in $siblings[if ($position) then xs:integer($position) else 1]
      return local:descend($child, $uri || "/" || $next(1), $next(2))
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

(: Without repeats, so that what follows is done once for each node. :)
declare function local:each-once($nodes as node()*) as node()* {
  for $node in $nodes
  group by $identity := db:node-pre($node)
  return $node[1]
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

for $document in db:open("corpus", "play.xml")
let $document-uri := local:document-uri($document)
where map:contains($u-paths, $document-uri) or map:contains($u-ids, $document-uri)
let $found := (
  local:by-path($document, $document-uri, $u-paths($document-uri)),
  local:by-id($document//*[@xml:id], $document-uri, $u-ids($document-uri))
)
let $act-by-node := map:merge(
  let $act-nodes := local:each-once($found?1/parent::*:act)[@n]
  for $act in $act-nodes
  group by $key := db:node-pre($act)
  return map:entry($key, true())
)
for $pair in $found
for $speech in $pair(1)[self::*:speech]
let $u := $pair(2)
for $line2 in $speech/*:line
let $line := normalize-space($line2)
where $speech/parent::*:act[$act-by-node(db:node-pre(.))]
return local:row(($u, local:field($line)))
