(: In place of functions of values.xq, for a processor that keeps a text in pieces around CDATA sections.
   The first piece stands for the text. :)

(: The string value, which for a text runs on through its pieces, and leaves out processing instructions. :)
declare function local:value($node as node()) as xs:string {
  if ($node instance of element() or $node instance of document-node()) then string-join($node//text())
  else if ($node instance of attribute()) then string($node)
  else string($node) || $node/following-sibling::node()[1][local:is-text(.)] ! local:value(.)
};

(: The first piece of each text of the parent. :)
declare function local:texts($parent as node()) as node()* {
  let $pieces := $parent/text()
  return
    if (count($pieces) < 2) then $pieces
    else
      let $children := $parent/node()
      let $follows-text := array { false(), $children ! local:is-text(.) }
      for $child at $n in $children
      where $follows-text($n + 1) and not($follows-text($n))
      return $child
};

declare function local:texts-below($node as node()) as node()* {
  ($node, $node//*) ! local:texts(.)
};

declare function local:children($parent as node()) as node()* {
  $parent/* | local:texts($parent)
};

declare function local:descendants($node as node()) as node()* {
  for $child in local:children($node)
  return ($child, if ($child instance of element()) then local:descendants($child) else ())
};

(: To eXist-db, a CDATA section is an instance of processing-instruction() that has no name. :)
declare function local:is-text($node as node()) as xs:boolean {
  $node instance of text() or ($node instance of processing-instruction() and local-name($node) = "")
};
