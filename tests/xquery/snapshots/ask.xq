xquery version "3.1";

declare option output:method "text";
declare option output:item-separator "";

declare function local:row($fields as xs:string*) as xs:string {
  string-join($fields, "&#9;") || "&#10;"
};

head(
  for $root in db:open("corpus")[.//*:speech/*:line]
  return local:row(())
)
