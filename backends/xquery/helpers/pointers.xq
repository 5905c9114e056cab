(: Pointers, resolved as the `idref` and `href` bindings ask. :)

declare function local:idrefs($node as node(), $document as xs:string) as xs:string* {
  for $token in tokenize(local:value($node))
  where $token
  return local:absolute("#" || $token, $document)
};

(: A result below $extensionless loses its extension. :)
declare function local:hrefs(
  $node as node(), $document as xs:string, $prefixes as element()*, $extensionless as xs:string?
) as xs:string* {
  for $token in tokenize(local:value($node))
  where $token
  let $reference := local:decode-outside-ascii(local:expand-prefix($token, $prefixes, $document))
  return
    if (starts-with($reference, "#")) then local:absolute($reference, $document)
    else
      let $iri := local:absolute($reference, local:base-after($document, local:bases-around($node)))
      let $resource := substring-before(translate($iri, "?", "#") || "#", "#")
      return
        if (empty($extensionless) or not(starts-with($iri, $extensionless)) or $resource = $document) then $iri
        else
          local:without-extension(replace($resource, "([^/])(\.gz)+$", "$1"))
          || substring($iri, string-length($resource) + 1)
};

declare function local:prefix-definitions($document as node()) as element()* {
  for $definition in $document//*:prefixDef
  where string(namespace-uri($definition)) = ("", "http://www.tei-c.org/ns/1.0")
    and count(($definition/@ident, $definition/@matchPattern, $definition/@replacementPattern)) = 3
  return $definition
};

(: By the first definition that matches. :)
declare function local:expand-prefix($token as xs:string, $prefixes as element()*, $document as xs:string) as xs:string {
  if (empty($prefixes) or not(contains($token, ":"))) then $token
  else
    let $expanded :=
      if (string(head($prefixes)/@ident) = substring-before($token, ":"))
      then local:expand(substring-after($token, ":"), head($prefixes), $document)
      else ()
    return if (exists($expanded)) then $expanded else local:expand-prefix($token, tail($prefixes), $document)
};

declare function local:expand($rest as xs:string, $definition as element(), $document as xs:string) as xs:string? {
  let $pattern := string($definition/@matchPattern)
  let $replacement := string($definition/@replacementPattern)
  let $fault := "<" || $document || ">: the prefixDef of """ || $definition/@ident || """ has a bad "
  return
    if (not(try { matches($rest, "^(?:" || $pattern || ")$") } catch * { local:fail($fault || "matchPattern") })) then ()
    else if (matches(replace($replacement, "\\[\\$]|\$[0-9]", ""), "[\\$]")) then local:fail($fault || "replacementPattern")
    else if (not(matches("", "^(?:" || $pattern || ")$"))) then replace($rest, "^(?:" || $pattern || ")$", $replacement)
    (: fn:replace refuses a pattern that matches the empty string. :)
    else translate(replace("&#9;" || $rest, "^\t(?:" || replace($pattern, "(^|[(|])\^", "$1") || ")$", $replacement), "&#9;", "")
};

(: Outermost first. An xml:base is not in force for its own value. :)
declare function local:bases-around($node as node()) as xs:string* {
  for $element in ($node/ancestor::*, if ($node instance of element()) then $node else ())
  for $attribute in $element/@xml:base
  where not($attribute is $node)
  return replace($attribute, "^\s+|\s+$", "")
};

declare function local:base-after($outer as xs:string, $bases as xs:string*) as xs:string {
  if (empty($bases)) then $outer
  else local:base-after(local:absolute(local:decode-outside-ascii(head($bases)), $outer), tail($bases))
};

(: Escapes that spell no character in UTF-8 stay. :)
declare function local:decode-outside-ascii($text as xs:string) as xs:string {
  if (not(contains($text, "%"))) then $text
  else string-join(
    for $part in analyze-string($text, replace(
      "%(C[2-9A-F]|D_|E0%[AB]_|ED%[89]_|E[1-9ABCEF]~|F0%[9AB]_~|F[1-3]~~|F4%8_~)~" => replace("~", "%[89AB]_"), "_", "[0-9A-F]"
    ), "i")/*
    return
      if (local-name($part) = "match" and not(upper-case($part) = ("%EF%BF%BE", "%EF%BF%BF"))) then local:decode($part)
      else string($part)
  )
};
