(: The text of a subtree, as the `cont` binding asks. :)

(: Exclusive XML Canonicalization 1.0, with comments. :)
declare function local:content($node as node()) as xs:string {
  if (local:is-text($node)) then local:canonical-text(local:value($node))
  else string-join(local:canonical($node, map { "": "", "xml": "http://www.w3.org/XML/1998/namespace" }))
};

declare function local:canonical($node as node(), $declared as map(*)) as xs:string* {
  typeswitch ($node)
    case text() return local:canonical-text($node)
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
    case processing-instruction() return
      (: eXist-db takes a CDATA section for one without a name, and fails on fn:name of either. :)
      if (local-name($node)) then ("<?", local-name($node), string($node)[.] ! (" " || .), "?>")
      else local:canonical-text(string($node))
    default return local:canonical($node/*[1], $declared)
};

declare function local:canonical-text($text as xs:string) as xs:string {
  replace(local:markup($text), ">", "&amp;gt;")
};

declare function local:quoted($value as xs:string) as xs:string {
  '"' || (
    local:markup($value) => replace('"', "&amp;quot;") => replace("\t", "&amp;#x9;") => replace("\n", "&amp;#xA;")
  ) || '"'
};

declare function local:markup($text as xs:string) as xs:string {
  if (not(contains($text, "&amp;") or contains($text, "<") or contains($text, "&#13;"))) then $text
  else $text => replace("&amp;", "&amp;amp;") => replace("<", "&amp;lt;") => replace("\r", "&amp;#xD;")
};
