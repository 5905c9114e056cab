(: References, resolved as the `ref` binding asks. :)

(: Each token of the node's value, resolved against the document's URI. :)
declare function local:references($node as node(), $document as xs:string) as xs:string* {
  for $token in tokenize(local:value($node))
  where $token (: eXist-db finds an empty one in white space. :)
  return local:absolute($token, $document)
};

declare function local:absolute($token as xs:string, $base as xs:string) as xs:string {
  let $reference := local:encode($token, "[\s<>""{}|^`\\]")
  return
    if (starts-with($reference, "#")) then substring-before($base || "#", "#") || $reference
    else if (matches($reference, "^[A-Za-z][A-Za-z0-9+.\-]*:")) then $reference
    else local:resolve(local:iri-parts($reference), local:iri-parts($base))
};

(: RFC 3986, section 5.2. resolve-uri refuses some references, and engines differ on others. :)
declare function local:resolve($reference as map(*), $base as map(*)) as xs:string {
  let $inherits := not($reference?authority or $reference?path)
  let $path :=
    if ($inherits) then $base?path
    else if ($reference?authority or starts-with($reference?path, "/")) then $reference?path
    else if ($base?authority and not($base?path)) then "/" || $reference?path
    else replace($base?path, "[^/]+$", "") || $reference?path
  return concat(
    $base?scheme,
    if ($reference?authority) then $reference?authority else $base?authority,
    string-join(local:without-dots((), tokenize($path, "/")), "/"),
    if (ends-with($path, "/.") or ends-with($path, "/..")) then "/" else "",
    if ($inherits and not($reference?query)) then $base?query else $reference?query,
    $reference?fragment
  )
};

declare function local:iri-parts($iri as xs:string) as map(*) {
  let $parts := tokenize(
    replace("!" || $iri, "^!([A-Za-z][A-Za-z0-9+.\-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?", "$1&#9;$2&#9;$3&#9;$4&#9;"),
    "&#9;"
  )
  return map {
    "scheme": $parts[1], "authority": $parts[2], "path": $parts[3], "query": $parts[4], "fragment": $parts[5]
  }
};

declare function local:without-dots($kept as xs:string*, $rest as xs:string*) as xs:string* {
  if (not($rest = (".", ".."))) then ($kept, $rest)
  else local:without-dots(
    if (head($rest) = ".." and count($kept) > 1) then remove($kept, count($kept))
    else ($kept, head($rest)[not(. = (".", ".."))]),
    tail($rest)
  )
};
