<record patient="p1" sex="F">
  <admission date="2012-02-11">
    <note>Presents with <term>palpitations</term>. Known <term>type 2 diabetes</term>.</note>
    <given>metformin</given>
    <given>lisdexamfetamine</given>
  </admission>
  <admission date="2012-10-30">
    <note><term>Sprained ankle</term> after a fall.</note>
  </admission>
</record>
