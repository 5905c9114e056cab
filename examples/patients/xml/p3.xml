<record patient="p3" sex="F">
  <admission date="2012-07-19">
    <note>Suspected <term>angina</term>.</note>
    <given>fluoxetine</given>
  </admission>
</record>
