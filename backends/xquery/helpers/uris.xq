(: From nodes to their URIs. :)

declare function local:uri($node as node(), $document as xs:string, $positions as map(*)) as xs:string {
  typeswitch ($node)
    case element() return local:element-uri($node, $document, $positions)
    case attribute() return local:attribute-uri($node, $document, $positions)
    case document-node() return $document
    default return local:text-uri($node, $document, $positions)
};

declare function local:attribute-uri($node as node(), $document as xs:string, $positions as map(*)) {
  local:element-uri($node/.., $document, $positions) || "/@" || name($node)
};

declare function local:text-uri($node as node(), $document as xs:string, $positions as map(*)) {
  local:element-uri($node/.., $document, $positions) || "/text()" || $positions(local:identity($node))
};

declare function local:element-uri($node as node(), $document as xs:string, $positions as map(*)) {
  let $id := local:id($node)
  return $document || "#" || (
    if ($id) then $id
    else string-join(($node/ancestor::*, $node) ! ("/" || local-name() || $positions(local:identity(.))))
  )
};

(: The "(n)" of the nodes and their ancestors. Siblings are numbered once, not once for each node. :)
declare function local:positions($nodes as node()*) as map(*) {
  map:merge(
    for $node in ($nodes/ancestor::*, $nodes[not(. instance of attribute())])[boolean(parent::*)]
    group by $parent := local:identity($node/..), $name := local-name($node)
    let $above := $node[1]/..
    for $sibling at $n in if ($name) then $above/*[local-name() = $name] else local:texts($above)
    where $n > 1
    return map:entry(local:identity($sibling), "(" || $n || ")")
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
