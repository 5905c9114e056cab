(: XML { //speech {uri ?unused}/line {cont ?also, identity ?_node} } :)

(: Helpers: local:row :)

head(
  for $root in db:open("corpus")[.//*:speech/*:line]
  return local:row(())
)
