<r xmlns:x="urn:x" xml:lang="en"><?note first?>
  <a k="1"><b x:to="#d1 b.xml">1</b> and <b>Zoë 𝄞</b><!-- sic --></a>
  <a k="2" xml:id="d1"><b>2.5</b><c><a><b>x</b></a></c><x:b/></a>
  <c xml:id="twice">x</c><c xml:id="twice">y</c>
</r>
