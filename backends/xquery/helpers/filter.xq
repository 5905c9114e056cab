(: What an XQueryFILTER calls in place of the standard functions, which would read the server's files or show
   its paths. :)

declare function xrq:doc($name as xs:string?) as node()? {
  for $uri in $name ! xrq:absolute(.)
  return
    if (map:contains($xrq:documents, $uri)) then $xrq:documents($uri)
    else error(xs:QName("xrq:unknown"), "there is no document <" || $uri || ">")
};

declare function xrq:doc-available($name as xs:string?) as xs:boolean {
  some $uri in $name ! xrq:absolute(.) satisfies map:contains($xrq:documents, $uri)
};

declare function xrq:collection() as node()* {
  for $uri in map:keys($xrq:documents) order by $uri return $xrq:documents($uri)
};

declare function xrq:uri-collection() as xs:anyURI* {
  for $uri in map:keys($xrq:documents) order by $uri return xs:anyURI($uri)
};

declare function xrq:document-uri($node as node()?) as xs:anyURI? {
  $node[string(document-uri(.))] ! xs:anyURI(local:document-uri(.))
};

declare function xrq:base-uri($node as node()?) as xs:anyURI? {
  root($node)[string(document-uri(.))] ! xs:anyURI(local:document-uri(.))
};

(: The parse-xml of BaseX 9 and 10 follows XInclude, and their parse-xml-fragment does not. :)
declare function xrq:parse-xml($text as xs:string?) as node()? {
  if (contains($text, "<!DOCTYPE")) then error((), "parse-xml takes no DOCTYPE here")
  else
    for $fragment in $text ! parse-xml-fragment(replace(., "^&#xFEFF;?<\?xml\s[^>]*>", ""))
    return if ($fragment//Q{http://www.w3.org/2001/XInclude}*) then $fragment else parse-xml($text)
};

declare function xrq:absolute($name as xs:string) as xs:string {
  if (matches($name, "^[A-Za-z][A-Za-z0-9+.\-]*:")) then $name
  else local:resolve(local:iri-parts($name), local:iri-parts($xrq:base))
};
