(: XML { //person[@id {val ?id}]/name {val ?name, identity ?_node} } :)

declare variable $id-keys := ("p1", """&amp;&#13;");

(: Helpers: local:field, local:row :)

distinct-values(
  for $person in db:open("corpus")//*:person[@id = $id-keys]
  for $id-attribute in $person/@id[. = $id-keys]
  let $id := string($id-attribute)
  for $name-element in $person/*:name
  let $name := string($name-element)
  return local:row((local:field($id), local:field($name)))
)
