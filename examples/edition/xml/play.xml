<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>The Toll Bridge</title></titleStmt>
      <publicationStmt><p>Made up for xrqc's manual.</p></publicationStmt>
      <sourceDesc><p>There is no source.</p></sourceDesc>
    </fileDesc>
    <encodingDesc>
      <listPrefixDef>
        <prefixDef ident="coin" matchPattern="([0-9]+)" replacementPattern="coins.xml#c$1"/>
      </listPrefixDef>
    </encodingDesc>
  </teiHeader>
  <text>
    <body>
      <pb n="7"/>
      <div type="act">
        <head>Act I</head>
        <div type="scene">
          <head>The bridge</head>
          <sp who="#keeper">
            <l xml:id="l1"><w>None</w> <w>cross</w> <w>before</w> <w>they</w> <w>pay</w>.</l>
            <l xml:id="l2">One <rs ref="coin:1">penny</rs>, <stage>holding out a hand</stage> and no less.</l>
          </sp>
          <sp who="#pedlar">
            <l xml:id="l3">I paid the Toll at Easter.</l>
            <pb n="8"/>
            <l xml:id="l4">Take this <rs ref="coin:3">groat</rs> instead.<note>A later hand has "goat".</note></l>
          </sp>
        </div>
      </div>
      <pb n="9"/>
      <div type="act">
        <head>Act II</head>
        <div type="scene">
          <head>The ford</head>
          <sp who="#pedlar #keeper">
            <l xml:id="l5">The river asks no toll of us,</l>
            <l xml:id="l6">though <stage>a bell rings</stage> bells are tolling.</l>
          </sp>
        </div>
        <pb n="10"/>
        <div type="scene">
          <head>A far bank</head>
          <stage>They wring out their coats.</stage>
        </div>
      </div>
    </body>
  </text>
</TEI>
