<letters xmlns:x="urn:x">
  <letter key="first" x:to="#second">From Ro<name>ma</name><!-- sic --></letter>
  <letter key="second">Thanks</letter>
  <letter key="second">Again</letter>
  <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e.org/">
    <rdf:Description rdf:about="#second" e:name="Zoë"/>
  </rdf:RDF>
</letters>
