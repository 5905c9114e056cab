(: XML { //div[@n {val ?div}]/div[@n {val ?n}]/head[@n {val ?n}] {val ?head, identity ?_node} } :)

(: Helpers: local:field, local:row :)

distinct-values(
  for $outer-div-element in db:open("corpus")//*:div
  for $n-attribute in $outer-div-element/@n
  let $div := string($n-attribute)
  for $div-element in $outer-div-element/*:div
  for $n-attribute-in-div in $div-element/@n
  let $n := string($n-attribute-in-div)
  for $head-element in $div-element/*:head
  let $head := string($head-element)
  for $n-attribute-in-head in $head-element/@n
  where string($n-attribute-in-head) = $n
  return local:row((local:field($div), local:field($head)))
)
