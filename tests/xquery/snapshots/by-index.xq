xquery version "3.1";

declare option output:method "text";
declare option output:item-separator "";

declare variable $id-keys := ("p1", """&amp;&#13;");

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
  for $person in db:open("corpus")//*:person[@id = $id-keys]
  for $id2 in $person/@id[. = $id-keys]
  let $id := string($id2)
  for $name2 in $person/*:name
  let $name := string($name2)
  return local:row((local:field($id), local:field($name)))
)
