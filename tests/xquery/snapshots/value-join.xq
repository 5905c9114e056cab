(: XML { //person[@id {val ?id}]/name {val ?name, identity ?_node} }
   XML { //sale[@buyer {val ?id}]/price {val ?price, identity ?_node_2} } :)

(: Helpers: local:field, local:row :)

distinct-values(
  let $price-by-id := map:merge(
    for $sale in db:open("corpus")//*:sale
    for $buyer in $sale/@buyer
    let $id := string($buyer)
    for $price-element in $sale/*:price
    let $price := string($price-element)
    group by $price-key := $id
    return map:entry($price-key, distinct-values($price))
  )
  return
    for $person in db:open("corpus")//*:person
    for $id-attribute in $person/@id
    let $id := string($id-attribute)
    for $name-element in $person/*:name
    let $name := string($name-element)
    for $price in $price-by-id($id)
    return local:row((local:field($name), local:field($price)))
)
