(: XML { //act[@n {val ?n}]/speech {uri ?u}/line {norm ?line, identity ?_node} } :)

declare variable $base := "http://example.org/c/";
declare variable $u-paths := map { "http://example.org/c/play.xml": "play/act(2)/speech(7)" };
declare variable $u-ids := map { "http://example.org/c/play.xml": "s12" };

(: Helpers: local:by-id, local:by-path, local:document-uri, local:each-once, local:field, local:nodes, local:row :)

for $document in db:open("corpus", "play.xml")
let $document-uri := local:document-uri($document)
where map:contains($u-paths, $document-uri) or map:contains($u-ids, $document-uri)
let $speech-targets := (
  local:by-path($document, $document-uri, $u-paths($document-uri)),
  local:by-id($document//*[@xml:id], $document-uri, $u-ids($document-uri))
)
let $act-nodes := local:each-once(local:nodes($speech-targets)/parent::*:act)[@n]
let $act-by-node := map:merge(
  for $act in $act-nodes
  group by $act-key := db:node-pre($act)
  return map:entry($act-key, true())
)
for $speech-target in $speech-targets
for $speech in local:nodes($speech-target)[self::*:speech]
let $u := $speech-target?uri
for $line-element in $speech/*:line
let $line := normalize-space($line-element)
where $speech/parent::*:act[$act-by-node(db:node-pre(.))]
return local:row(($u, local:field($line)))
