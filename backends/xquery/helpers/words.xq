(: The reading of texts, as `without` and `contains text` ask. :)

(: The string value, less that of some nodes below. :)
declare function local:without($node as node(), $left-out as node()*) as xs:string {
  if (empty($left-out)) then local:value($node)
  else string-join(
    let $hidden := local:node-set(($left-out, $left-out/descendant::text()))
    for $text in $node/descendant::text()
    where not(map:contains($hidden, local:identity($text)))
    return string($text)
  )
};

(: The words of the folded text, with a space before and after each. A character that is newer than the
   processor's Unicode, or has changed its category, cannot be folded. In a block of symbols it only parts words. :)
declare function local:words($text as xs:string) as xs:string {
  if (not(matches($text, "[^\t\n\r -~]"))) then replace(" " || lower-case($text) || " ", "[^a-z0-9]+", " ")
  else
    let $bare := replace(normalize-unicode($text, "NFD"), "\p{Mn}", "")
    let $folded := replace(lower-case(upper-case($bare)), "&#x3C2;", "&#x3C3;")
    let $doubtful := replace($text || $folded, "[&#x20A0;-&#x20CF;&#x2190;-&#x2BFF;&#x2E30;-&#x2E7F;&#x1F200;-&#x1FAFF;]", "")
    return
      if (matches($doubtful, "[\p{Cn}&#x1734;]"))
      then error((), "'contains text' meets a character that this processor's Unicode lacks; query the files or a store file")
      else replace(" " || $folded || " ", "[^\p{L}\p{M}\p{N}]+", " ")
};
