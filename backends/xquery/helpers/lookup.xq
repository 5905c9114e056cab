(: From node URIs to nodes. A target is a map of a "node" and its "uri". :)

(: From an item whose type it does not know, BaseX 12 takes processing instructions for elements. :)
declare function local:nodes($targets as map(*)*) as node()* {
  $targets?node
};

(: The targets of paths from a document. An element with an ID is not spelled by its path. :)
declare function local:by-path($document as node(), $uri as xs:string, $paths as xs:string*) as map(*)* {
  for $target in local:descend($document, $uri || "#", $paths)
  let $node := $target?node
  where empty(local:id(if ($node instance of element()) then $node else $node/..))
  return $target
};

(: The targets of paths that start with the ID of one of the elements. :)
declare function local:by-id($elements as element()*, $uri as xs:string, $paths as xs:string*) as map(*)* {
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
declare function local:descend($node as node(), $uri as xs:string, $paths as xs:string*) as map(*)* {
  for $branch in (
    for $path in $paths
    group by $step := substring-before($path || "/", "/")
    return map { "step": $step, "rests": $path ! substring-after(., "/") }
  )
  group by $name := local:name-in-step($branch?step)
  return
    if ($name = "") then map { "node": $node, "uri": $uri }
    else if (starts-with($name, "@"))
    then $node/@*[name() = substring($name, 2)] ! map { "node": ., "uri": $uri || "/" || $name }
    else
      let $siblings := if ($name = "text()") then local:texts($node) else $node/*[local-name() = $name]
      for $next in $branch
      let $position := translate(substring-after($next?step, $name), "()", "")
      for $child in subsequence($siblings, if ($position) then xs:integer($position) else 1, 1)
      return local:descend($child, $uri || "/" || $next?step, $next?rests)
};

declare function local:name-in-step($step as xs:string) as xs:string {
  if (starts-with($step, "text()")) then "text()" else substring-before($step || "(", "(")
};
