<speeches by="Joe">
  <speech date="2012-06-14">
    <p>Our partners in <place ref="http://example.org/Japan">Japan</place> are hiring, while
      <figure xml:id="f1">8.2</figure>% of our people look for work.</p>
  </speech>
  <speech date="2012-08-09">
    <p>Last month it was <figure xml:id="f2">9.5</figure>%. In <place ref="http://example.org/Peru">Peru</place>
      they would not stand for it.</p>
  </speech>
  <speech date="2012-09-20">
    <p>From <place ref="http://example.org/Turkey">Turkey</place> to
      <place ref="http://example.org/Japan">Tokyo</place> they know that August came in at
      <figure xml:id="f3">7</figure>%.</p>
  </speech>
</speeches>
