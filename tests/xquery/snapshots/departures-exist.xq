(: XML { //act[.//stage]/speech[2]/text() {val ?t, identity ?_node} } :)

declare variable $documents := collection("corpus");

(: Helpers: local:field, local:row, local:texts, local:value :)

string-join(distinct-values(
  for $text in $documents//*:act[boolean(.//*:stage)]/subsequence(./*:speech, 2, 1)/local:texts(.)
  let $t := local:value($text)
  return local:row(local:field($t))
))
