(: XML { //t:book[author/name[. = "Woolf"]][not(year[. < 1920])]/title {val ?title, identity ?_node} } :)

declare namespace t = "urn:t";

(: Helpers: local:field, local:number, local:row :)

distinct-values(
  for $title-element in db:open("corpus")//t:book[not(head(
    *:year[exists(local:number(string(.))[. < 1920])]
  ))][*:author/*:name = "Woolf"]/*:title
  let $title := string($title-element)
  return local:row(local:field($title))
)
