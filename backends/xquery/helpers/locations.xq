(: From a processor's names of documents to the spelling of node URIs. :)

(: The fn:doc of BaseX 9 drops white space, and the option against that is an error in later versions. So a
   processor that takes a text for a document, and drops its space, parses the file's text instead. :)
declare function local:file($location as xs:string) as node() {
  if (try { string(doc("<probe> </probe>")) = "" } catch * { false() })
  then parse-xml(replace(local:file-text($location), "^&#xFEFF;?<\?xml\s[^>]*>", ""))
  else doc($location)
};

(: Given a constant location, BaseX 12 would compute the encoding while it compiles, and crash. :)
declare function local:file-text($location as xs:string) as xs:string? {
  let $encoding := local:encoding($location)
  return unparsed-text(if ($encoding != "") then $location else (), $encoding)
};

(: Read as single bytes, UTF-16 has characters that XML forbids. :)
declare function local:encoding($location as xs:string) as xs:string {
  try {
    let $declaration := substring-before(unparsed-text($location, "ISO-8859-1"), ">")
    return
      if (matches($declaration, "^<\?xml\s[^>]*encoding")) then tokenize(substring-after($declaration, "encoding"), "[""']")[2]
      else "UTF-8"
  } catch * { "UTF-16" }
};

(: An engine's URI for a file, in the spelling of node URIs. :)
declare function local:location($uri as xs:string) as xs:string {
  local:encode-path(string-join(
    for $part in analyze-string(replace($uri, "^file:/+", "file:///"), "%[0-7].|%[C-Fc-f].(%[89ABab].)+")/*
    return if (local-name($part) = "match") then local:decode($part) else string($part)
  ))
};

(: One character from its percent-encoded UTF-8. :)
declare function local:decode($escapes as xs:string) as xs:string {
  let $bytes :=
    for $hex in tail(tokenize(upper-case($escapes), "%"))
    let $digits := string-to-codepoints($hex) ! (if (. > 64) then . - 55 else . - 48)
    return 16 * $digits[1] + $digits[2]
  let $lead := $bytes[1] mod (128, 32, 16, 8)[count($bytes)]
  return codepoints-to-string(sum(
    for $bits at $n in reverse(($lead, tail($bytes) ! (. mod 64)))
    return $bits * (1, 64, 4096, 262144)[$n]
  ))
};

declare function local:encode-path($path as xs:string) as xs:string {
  let $name := if (ends-with($path, ".gz")) then substring($path, 1, string-length($path) - 3) else $path
  return local:encode($name, "[\t\n\r ""#%<>?\[\\\]^`{|}&#x7F;]")
};

(: A dot that starts the name starts no extension. :)
declare function local:without-extension($uri as xs:string) as xs:string {
  replace($uri, "([^/])\.[^./]*$", "$1")
};

(: Percent-encodes the characters of a class. :)
declare function local:encode($text as xs:string, $class as xs:string) as xs:string {
  if (not(matches($text, $class))) then $text
  else string-join(
    for $character in string-to-codepoints($text) ! codepoints-to-string(.)
    return if (matches($character, $class)) then encode-for-uri($character) else $character
  )
};
