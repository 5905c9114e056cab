(: The axes, nearest node first. Those that lead sideways search an index of the nodes that the step accepts,
   which is built once for a document. Their $reach is how many nodes are wanted, "all", or only the "last". :)

declare function local:parent($node as node()) as node()? {
  let $element := $node/parent::*
  return if ($element or $node instance of document-node()) then $element else root($node)
};

declare function local:ancestors($node as node()) as node()* {
  if ($node instance of document-node()) then () else (reverse($node/ancestor::*), root($node))
};

(: The node and those below it that can have children. :)
declare function local:parents($node as node()) as node()* {
  ($node, $node/descendant::*)
};

(: All that have a URI. :)
declare function local:nodes-of($document as node()) as node()* {
  ($document, local:descendants($document), $document//@*)
};

declare function local:last($nodes as node()*) as node()? {
  subsequence($nodes, count($nodes))
};

declare function local:following($node as node(), $index as map(*), $reach) as node()* {
  let $next := local:count-up-to($node, $index?nodes, 0, $index?size) + 1
  let $first :=
    if ($next <= $index?size and local:is-above($node, $index?nodes($next)))
    then local:count-through($node, $index?nodes, $next, $index?size) + 1
    else $next
  for $at in local:within($first, $index?size, $reach)
  return $index?nodes($at)
};

(: The nodes before it in the index include its ancestors, so as many more are looked at. :)
declare function local:preceding($node as node(), $index as map(*), $reach) as node()* {
  let $before := local:count-before($node, $index)
  let $depth := count($node/ancestor::*)
  return
    if ($reach instance of xs:integer) then subsequence(
      for $back in local:within(1, $before, $reach + $depth)
      return local:unless-above($index?nodes($before + 1 - $back), $node),
      1, $reach
    )
    else if ($reach = "last")
    then head(for $at in local:within(1, $before, 1 + $depth) return local:unless-above($index?nodes($at), $node))
    else for $back in 1 to $before return local:unless-above($index?nodes($before + 1 - $back), $node)
};

declare function local:following-sibling($node as node(), $by-parent as map(*), $reach) as node()* {
  for $index in local:index-of-siblings($node, $by-parent)
  for $at in local:within(local:count-up-to($node, $index?nodes, 0, $index?size) + 1, $index?size, $reach)
  return $index?nodes($at)
};

declare function local:preceding-sibling($node as node(), $by-parent as map(*), $reach) as node()* {
  for $index in local:index-of-siblings($node, $by-parent)
  let $before := local:count-before($node, $index)
  for $back in local:within(1, $before, $reach)
  return $index?nodes($before + 1 - $back)
};

(: The nodes are in document order. :)
declare function local:index($nodes as node()*) as map(*) {
  map { "nodes": array { $nodes }, "size": count($nodes) }
};

declare function local:index-by-parent($nodes as node()*) as map(*) {
  map:merge(
    for $node in $nodes
    group by $parent := local:identity(local:parent($node))
    return map:entry($parent, local:index($node))
  )
};

declare function local:index-of-siblings($node as node(), $by-parent as map(*)) as map(*)? {
  if ($node instance of attribute() or $node instance of document-node()) then ()
  else $by-parent(local:identity(local:parent($node)))
};

declare function local:within($first as xs:integer, $last as xs:integer, $reach) as xs:integer* {
  if ($reach instance of xs:integer) then $first to min(($last, $first + $reach - 1))
  else if ($reach = "last") then max(($first, $last)) to $last
  else $first to $last
};

declare function local:count-before($node as node(), $index as map(*)) as xs:integer {
  let $count := local:count-up-to($node, $index?nodes, 0, $index?size)
  return if ($count > 0 and $index?nodes($count) is $node) then $count - 1 else $count
};

(: How many of the nodes do not start after this one, which is a number from $low to $high. :)
declare function local:count-up-to($node as node(), $nodes as array(*), $low as xs:integer, $high as xs:integer) {
  if ($low = $high or $node instance of document-node()) then $low
  else
    let $middle := ($low + $high + 1) idiv 2
    return
      if ($nodes($middle) >> $node) then local:count-up-to($node, $nodes, $low, $middle - 1)
      else local:count-up-to($node, $nodes, $middle, $high)
};

(: How many start before it ends. The one at $low lies inside it. :)
declare function local:count-through($node as node(), $nodes as array(*), $low as xs:integer, $high as xs:integer) {
  if ($low = $high) then $low
  else
    let $middle := ($low + $high + 1) idiv 2
    return
      if (local:is-above($node, $nodes($middle))) then local:count-through($node, $nodes, $middle, $high)
      else local:count-through($node, $nodes, $low, $middle - 1)
};

declare function local:is-above($upper as node(), $lower as node()) as xs:boolean {
  $upper instance of document-node() or (some $ancestor in $lower/ancestor::* satisfies $ancestor is $upper)
};

declare function local:unless-above($candidate as node(), $node as node()) as node()? {
  if (local:is-above($candidate, $node)) then () else $candidate
};

declare function local:node-set($nodes as node()*) as map(*) {
  map:merge($nodes ! map:entry(local:identity(.), true()))
};

(: Numbers the nodes of a document in their order, but for attributes. :)
declare function local:ranks($document as node()) as map(*) {
  map:merge(for $node at $rank in ($document, local:descendants($document)) return map:entry(local:identity($node), $rank))
};

(: A rank, the name of an attribute, and the document. Without ranks, the identities are in document order. :)
declare function local:place($node as node(), $document as xs:string, $ranks as map(*)?) as xs:string {
  let $is-attribute := $node instance of attribute()
  let $identity := local:identity(if ($is-attribute) then $node/.. else $node)
  return concat(
    if (exists($ranks)) then $ranks($identity) else $identity, " ", if ($is-attribute) then name($node) else "", " ", $document
  )
};
