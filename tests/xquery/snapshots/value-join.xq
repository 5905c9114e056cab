xquery version "3.1";

declare option output:method "text";
declare option output:item-separator "";

declare function local:row($fields as xs:string*) as xs:string {
  string-join($fields, "&#9;") || "&#10;"
};

(: Keeps tabs and line ends out of a row's field. :)
declare function local:field($text as xs:string) as xs:string {
  if (contains($text, "&#10;") or contains($text, "&#9;") or contains($text, "\") or contains($text, "&#13;"))
  then $text => replace("\\", "\\\\") => replace("\t", "\\t") => replace("\n", "\\n") => replace("\r", "\\r")
  else $text
};

distinct-values(
  let $pattern-by-id := map:merge(
    for $sale in db:open("corpus")//*:sale
    for $buyer in $sale/@buyer
    let $id := string($buyer)
    for $price2 in $sale/*:price
    let $price := string($price2)
    group by $key := $id
    return map:entry($key, distinct-values($price))
  )
  return
    for $person in db:open("corpus")//*:person
    for $id2 in $person/@id
    let $id := string($id2)
    for $name2 in $person/*:name
    let $name := string($name2)
    for $price in $pattern-by-id($id)
    return local:row((local:field($name), local:field($price)))
)
