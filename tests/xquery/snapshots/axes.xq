(: XML { //w[preceding::pb[1]/@n {val ?page}] {val ?word}/ancestor::(div|body)[head][1]/head {norm ?heading without note, identity ?_node} } :)

(: Helpers: local:ancestors, local:each-once, local:field, local:index, local:node-set, local:preceding, local:row, local:without :)

distinct-values(
  for $document in db:open("corpus")
  let $w-nodes := $document//*:w
  where exists($w-nodes)
  let $pb-index := local:index(($document/descendant::*:pb))
  let $pb-nodes := local:each-once($w-nodes/local:preceding(., $pb-index, 1))
  let $pb-by-node := map:merge(
    for $pb in $pb-nodes
    for $n in $pb/@n
    let $page := string($n)
    group by $pb-key := db:node-pre($pb)
    return map:entry($pb-key, distinct-values($page))
  )
  let $element-set := local:node-set(($document/descendant::*[self::*:div or self::*:body])[*:head])
  let $element-nodes := local:each-once(
    $w-nodes/subsequence(
      local:ancestors(.)[self::*:div or self::*:body][map:contains($element-set, db:node-pre(.))],
      1,
      1
    )
  )
  let $element-by-node := map:merge(
    for $element in $element-nodes
    for $head in $element/*:head
    let $heading := normalize-space(local:without($head, $head/descendant::*:note))
    group by $element-key := db:node-pre($element)
    return map:entry($element-key, distinct-values($heading))
  )
  for $w in $w-nodes
  let $word := string($w)
  for $page in $w/local:preceding(., $pb-index, 1) ! $pb-by-node(db:node-pre(.))
  for $heading in $w/subsequence(
    local:ancestors(.)[self::*:div or self::*:body][map:contains($element-set, db:node-pre(.))],
    1,
    1
  ) ! $element-by-node(db:node-pre(.))
  return local:row((local:field($word), local:field($page), local:field($heading)))
)
