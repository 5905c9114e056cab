<record patient="p2" sex="M">
  <admission date="2012-03-05">
    <note><term>Chest pain</term> on exertion. <term>Diabetic</term> since childhood.</note>
    <given>fluoxetine</given>
    <given>lisdexamfetamine</given>
  </admission>
</record>
