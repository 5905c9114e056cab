xquery version "3.1";

declare namespace t = "urn:t";
declare option output:method "text";
declare option output:item-separator "";

(: Empty for a value that is no number, so that it fails every comparison. :)
declare function local:number($value as xs:string) as xs:double? {
  if (matches($value || "!", "^\s*[+\-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-]?[0-9]+)?\s*!$")) then number($value)
  else if (normalize-space($value) = ("INF", "+INF")) then xs:double("INF")
  else if (normalize-space($value) = "-INF") then xs:double("-INF")
  else ()
};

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
  for $title2 in db:open("corpus")//t:book[not(head(*:year[local:number(string()) < 1920]))][
    *:author/*:name = "Woolf"
  ]/*:title
  let $title := string($title2)
  return local:row(local:field($title))
)
