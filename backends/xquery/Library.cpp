#include "backends/xquery/Library.h"

#include "backends/xquery/graph/GraphLibrary.h"
#include "ir/Views.h"

#include <llvm/ADT/StringExtras.h>

namespace xrqc::backends::xquery {
namespace {

/// A function comes before those that it calls. Words between percent signs depend on the target. None
/// uses an "or-self" axis, since BaseX 9.7 drops the self from it in a path that starts at a document. Its
/// "$" also matches before a final U+0085, U+2028 or U+2029, so none trusts that to find the end of a text.
constexpr std::string_view libraryFunctions[] = {
    R"xq((: The [node, URI] pairs for paths from a document. An element with an ID is not spelled by its path. :)
declare function local:by-path($document as node(), $uri as xs:string, $paths as xs:string*) as array(*)* {
  for $pair in local:descend($document, $uri || "#", $paths)
  where empty(local:id(if ($pair(1) instance of element()) then $pair(1) else $pair(1)/..))
  return $pair
};)xq",

    R"xq((: The [node, URI] pairs for paths that start with the ID of one of the elements. :)
declare function local:by-id($elements as element()*, $uri as xs:string, $paths as xs:string*) as array(*)* {
  let $below := map:merge(
    for $path in $paths
    group by $id := substring-before($path || "/", "/")
    return map:entry($id, $path ! substring-after(., "/"))
  )
  for $element in $elements
  for $id in local:id-value($element)[map:contains($below, .)]
  return local:descend($element, $uri || "#" || $id, $below($id))
};)xq",

    R"xq((: Follows all the paths in one descent, and lists the siblings of one name once. :)
declare function local:descend($node as node(), $uri as xs:string, $paths as xs:string*) as array(*)* {
  for $path in $paths
  group by $step := substring-before($path || "/", "/")
  let $branch := [$step, $path ! substring-after(., "/")]
  group by $name := if (starts-with($step, "text()")) then "text()" else substring-before($step || "(", "(")
  return
    if ($name = "") then [$node, $uri]
    else if (starts-with($name, "@")) then $node/@*[name() = substring($name, 2)] ! [., $uri || "/" || $name]
    else
      let $siblings := if ($name = "text()") then $node/text() else $node/*[local-name() = $name]
      for $next in $branch
      let $position := translate(substring-after($next(1), $name), "()", "")
      for $child in $siblings[if ($position) then xs:integer($position) else 1]
      return local:descend($child, $uri || "/" || $next(1), $next(2))
};)xq",

    R"xq(declare function local:uri($node as node(), $document as xs:string, $positions as map(*)) as xs:string {
  typeswitch ($node)
    case element() return local:element-uri($node, $document, $positions)
    case attribute() return local:attribute-uri($node, $document, $positions)
    case text() return local:text-uri($node, $document, $positions)
    default return $document
};)xq",

    R"xq(declare function local:attribute-uri($node as node(), $document as xs:string, $positions as map(*)) {
  local:element-uri($node/.., $document, $positions) || "/@" || name($node)
};)xq",

    R"xq(declare function local:text-uri($node as node(), $document as xs:string, $positions as map(*)) {
  local:element-uri($node/.., $document, $positions) || "/text()" || $positions(%identity%($node))
};)xq",

    R"xq(declare function local:element-uri($node as node(), $document as xs:string, $positions as map(*)) {
  let $id := local:id($node)
  return $document || "#" || (
    if ($id) then $id
    else string-join(($node/ancestor::*, $node) ! ("/" || local-name() || $positions(%identity%(.))))
  )
};)xq",

    R"xq((: The "(n)" of the nodes and their ancestors. Siblings are numbered once, not once for each node. :)
declare function local:positions($nodes as node()*) as map(*) {
  map:merge(
    for $node in ($nodes/ancestor::*, $nodes[not(. instance of attribute())])[parent::*]
    group by $parent := %identity%($node/..), $name := local-name($node)
    let $above := $node[1]/..
    for $sibling at $n in if ($name) then $above/*[local-name() = $name] else $above/text()
    where $n > 1
    return map:entry(%identity%($sibling), "(" || $n || ")")
  )
};)xq",

    R"xq((: Only a value of XML name characters is an ID. :)
declare function local:id($element as node()) as xs:string? {
  local:id-value($element)[. != "" and not(matches(., concat(
    "[^\-.0-9:A-Z_a-z&#xB7;&#xC0;-&#xD6;&#xD8;-&#xF6;&#xF8;-&#x37D;&#x37F;-&#x1FFF;&#x200C;&#x200D;&#x203F;",
    "&#x2040;&#x2070;-&#x218F;&#x2C00;-&#x2FEF;&#x3001;-&#xD7FF;&#xF900;-&#xFDCF;&#xFDF0;-&#xFFFD;",
    "&#x10000;-&#xEFFFF;]"
  )))]
};)xq",

    R"xq(declare function local:id-value($element as node()) as xs:string? {
  %id-attribute% ! string()
};)xq",

    R"xq((: Without repeats, so that what follows is done once for each node. :)
declare function local:each-once($nodes as node()*) as node()* {
  for $node in $nodes
  group by $identity := %identity%($node)
  return $node[1]
};)xq",

    R"xq((: Each token of the node's value, resolved against the document's URI. :)
declare function local:references($node as node(), $document as xs:string) as xs:string* {
  for $token in tokenize(string($node))
  let $reference := local:encode($token, "[<>""{}|^`\\]")
  return
    if (starts-with($reference, "#")) then $document || $reference
    else if (matches($reference, "^[A-Za-z][A-Za-z0-9+.\-]*:")) then $reference
    else local:resolve(local:iri-parts($reference), local:iri-parts($document))
};)xq",

    R"xq((: RFC 3986, section 5.2. resolve-uri refuses some references, and engines differ on others. :)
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
};)xq",

    R"xq(declare function local:iri-parts($iri as xs:string) as map(*) {
  let $parts := tokenize(
    replace("!" || $iri, "^!([A-Za-z][A-Za-z0-9+.\-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?", "$1&#9;$2&#9;$3&#9;$4&#9;"),
    "&#9;"
  )
  return map {
    "scheme": $parts[1], "authority": $parts[2], "path": $parts[3], "query": $parts[4], "fragment": $parts[5]
  }
};)xq",

    R"xq(declare function local:without-dots($kept as xs:string*, $rest as xs:string*) as xs:string* {
  if (not($rest = (".", ".."))) then ($kept, $rest)
  else local:without-dots(
    if (head($rest) = ".." and count($kept) > 1) then remove($kept, count($kept))
    else ($kept, head($rest)[not(. = (".", ".."))]),
    tail($rest)
  )
};)xq",

    R"xq(declare function local:document-uri($document as node()) as xs:string {
  %document-uri%
};)xq",

    R"xq((: An engine's URI for a file, in the spelling of node URIs. :)
declare function local:location($uri as xs:string) as xs:string {
  local:encode-path(string-join(
    for $part in analyze-string(replace($uri, "^file:/+", "file:///"), "%[0-7].|%[C-Fc-f].(%[89ABab].)+")/*
    return if (local-name($part) = "match") then local:decode($part) else string($part)
  ))
};)xq",

    R"xq((: One character from its percent-encoded UTF-8. :)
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
};)xq",

    R"xq(declare function local:encode-path($path as xs:string) as xs:string {
  let $name := if (ends-with($path, ".gz")) then substring($path, 1, string-length($path) - 3) else $path
  return local:encode($name, "[\t\n\r ""#%<>?\[\\\]^`{|}&#x7F;]")
};)xq",

    R"xq((: Percent-encodes the characters of a class. :)
declare function local:encode($text as xs:string, $class as xs:string) as xs:string {
  if (not(matches($text, $class))) then $text
  else string-join(
    for $character in string-to-codepoints($text) ! codepoints-to-string(.)
    return if (matches($character, $class)) then encode-for-uri($character) else $character
  )
};)xq",

    R"xq((: Exclusive XML Canonicalization 1.0, with comments. :)
declare function local:content($node as node()) as xs:string {
  string-join(local:canonical($node, map { "": "", "xml": "http://www.w3.org/XML/1998/namespace" }))
};)xq",

    R"xq(declare function local:canonical($node as node(), $declared as map(*)) as xs:string* {
  typeswitch ($node)
    case text() return replace(local:markup($node), ">", "&amp;gt;")
    case element() return
      let $new :=
        for $user in ($node, $node/@*[contains(name(), ":")])
        let $prefix := substring-before(name($user), ":")
        where $declared($prefix) != string(namespace-uri($user))
           or not(map:contains($declared, $prefix))
        group by $prefix
        order by $prefix
        return [$prefix, string(namespace-uri($user[1]))]
      let $inside :=
        if (empty($new)) then $declared
        else map:merge(($new ! map:entry(.(1), .(2)), map:remove($declared, $new ! .(1))))
      return (
        "<", name($node),
        $new ! (" xmlns", .(1)[.] ! (":" || .), "=", local:quoted(.(2))),
        for $attribute in $node/@*
        order by string(namespace-uri($attribute)), local-name($attribute)
        return (" ", name($attribute), "=", local:quoted($attribute)),
        ">", $node/node() ! local:canonical(., $inside), "</", name($node), ">"
      )
    case attribute() return (name($node), "=", local:quoted($node))
    case comment() return ("<!--", string($node), "-->")
    case processing-instruction() return ("<?", name($node), string($node)[.] ! (" " || .), "?>")
    default return local:canonical($node/*[1], $declared)
};)xq",

    R"xq(declare function local:quoted($value as xs:string) as xs:string {
  '"' || (
    local:markup($value) => replace('"', "&amp;quot;") => replace("\t", "&amp;#x9;") => replace("\n", "&amp;#xA;")
  ) || '"'
};)xq",

    R"xq(declare function local:markup($text as xs:string) as xs:string {
  if (not(contains($text, "&amp;") or contains($text, "<") or contains($text, "&#13;"))) then $text
  else $text => replace("&amp;", "&amp;amp;") => replace("<", "&amp;lt;") => replace("\r", "&amp;#xD;")
};)xq",

    R"xq((: Empty for a value that is no number, so that it fails every comparison. :)
declare function local:number($value as xs:string) as xs:double? {
  if (matches($value || "!", "^\s*[+\-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+\-]?[0-9]+)?\s*!$")) then number($value)
  else if (normalize-space($value) = ("INF", "+INF")) then xs:double("INF")
  else if (normalize-space($value) = "-INF") then xs:double("-INF")
  else ()
};)xq",

    R"xq(declare function local:set($values as xs:string*) as map(*) {
  map:merge($values ! map:entry(., true()))
};)xq",

    R"xq(declare function local:row($fields as xs:string*) as xs:string {
  string-join($fields, "&#9;") || "&#10;"
};)xq",

    R"xq((: Keeps tabs and line ends out of a row's field. :)
declare function local:field($text as xs:string) as xs:string {
  if (contains($text, "&#10;") or contains($text, "&#9;") or contains($text, "\") or contains($text, "&#13;"))
  then $text => replace("\\", "\\\\") => replace("\t", "\\t") => replace("\n", "\\n") => replace("\r", "\\r")
  else $text
};)xq",
};

constexpr llvm::StringLiteral localPrefix = "local:";

/// The name of the first `local:` function in the text, which then starts after that name.
llvm::StringRef takeFunctionName(llvm::StringRef &text) {
  text = text.split(localPrefix).second;
  return text.take_until([](char c) { return c == '('; });
}

void fillIn(std::string &text, std::string_view word, const std::string &replacement) {
  for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + replacement.size()))
    text.replace(at, word.size(), replacement);
}

std::string firstIdAttribute(const Target &target) {
  std::vector<Expr> attributes = idAttributeSteps(target);
  for (Expr &attribute : attributes)
    attribute = chain(atom("$element/"), std::move(attribute));
  return print(attributes.size() == 1 ? attributes[0] : call("head", {sequence(attributes)}));
}

} // namespace

std::string declareFunctions(const llvm::StringSet<> &names, const Target &target, const Dialect &dialect) {
  llvm::StringSet<> wanted = names;
  std::string out;
  std::vector<std::string_view> functions = graphFunctions();
  llvm::append_range(functions, ir::viewOf(libraryFunctions));
  for (llvm::StringRef function : functions) {
    llvm::StringRef rest = function;
    if (!wanted.contains(takeFunctionName(rest)))
      continue;
    // A function has at most one kind of these words, so users' text is never searched for one.
    std::string text = function.str();
    if (function.contains("%identity%"))
      fillIn(text, "%identity%", dialect.identityFunction());
    else if (function.contains("%id-attribute%"))
      fillIn(text, "%id-attribute%", firstIdAttribute(target));
    else if (function.contains("%document-uri%"))
      fillIn(text, "%document-uri%", dialect.documentUriBody());
    for (rest = text; !rest.empty();)
      wanted.insert(takeFunctionName(rest));
    out.append(text).append("\n\n");
  }
  return out;
}

std::vector<Expr> idAttributeSteps(const Target &target) {
  std::vector<Expr> steps = {atom("@xml:id")};
  for (const std::string &name : target.idAttributes) {
    if (!name.empty() && llvm::all_of(name, llvm::isAlpha))
      steps.push_back(atom("@" + name));
    else
      steps.push_back(filter(atom("@*"), {infix("=", {call("name", {}), literal(name)})}));
  }
  return steps;
}

} // namespace xrqc::backends::xquery
