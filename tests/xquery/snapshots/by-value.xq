(: XML { //act[@n {val ?n}]/speech {uri ?u}/line {norm ?line, identity ?_node} } :)

declare variable $base := "http://example.org/c/";
declare variable $u-keys := local:set((
  "http://example.org/c/play.xml#/play/act(2)/speech(7)",
  "http://example.org/c/play.xml#s12"
));

(: Helpers: local:document-uri, local:element-uri, local:field, local:positions, local:row, local:set :)

for $document in db:open("corpus")
let $speech-nodes := $document//*:act[@n]/*:speech
where exists($speech-nodes)
let $document-uri := local:document-uri($document)
let $positions := local:positions($speech-nodes)
for $speech in $speech-nodes
let $u := local:element-uri($speech, $document-uri, $positions)
where map:contains($u-keys, $u)
for $line-element in $speech/*:line
let $line := normalize-space($line-element)
return local:row(($u, local:field($line)))
