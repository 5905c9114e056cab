<hoard>
  <coin xml:id="c1"><denomination>penny</denomination><weight>1.4</weight><struck>1279</struck></coin>
  <coin xml:id="c2"><denomination>penny</denomination><weight>1.4</weight><struck>1302</struck></coin>
  <coin xml:id="c3"><denomination>groat</denomination><weight>4.6</weight><struck>1351</struck></coin>
  <coin xml:id="c4"><denomination>penny</denomination><weight>1.1</weight><struck>0991</struck></coin>
</hoard>
