(: Sets, and the rows of a reply. :)

(: Without repeats, so that what follows is done once for each node. :)
declare function local:each-once($nodes as node()*) as node()* {
  for $node in $nodes
  group by $identity := local:identity($node)
  return $node[1]
};

declare function local:set($values as xs:string*) as map(*) {
  map:merge($values ! map:entry(., true()))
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
