<letters xmlns:x="urn:x">
  <letter key="first" x:to="#second">Dear <name>Zoë</name><!-- sic --></letter>
  <letter key="second">Thanks</letter>
  <letter key="second">Again</letter>
  <days><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d/><d>last</d></days>
</letters>
