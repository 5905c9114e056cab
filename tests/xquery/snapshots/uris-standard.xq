(: XML { //act[@n {val ?n}]/speech {uri ?u}/line {norm ?line, identity ?_node} } :)

declare variable $documents := collection("corpus");
declare variable $base := "http://example.org/c/";

(: Helpers: local:document-uri, local:element-uri, local:field, local:positions, local:row, local:value :)

for $document in $documents
let $speech-nodes := $document//*:act[boolean(@n)]/*:speech
where exists($speech-nodes)
let $document-uri := local:document-uri($document)
let $positions := local:positions($speech-nodes)
for $speech in $speech-nodes
let $u := local:element-uri($speech, $document-uri, $positions)
for $line-element in $speech/*:line
let $line := normalize-space(local:value($line-element))
return local:row(($u, local:field($line)))
