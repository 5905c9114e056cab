<article>
  <body>
    <p id="p1">The hoard was buried under the bridge.<xref ref-type="bibr" rid="r1 r2"/></p>
    <p id="p2">The groat is a forgery.<xref ref-type="bibr" rid="r2"/></p>
    <p id="p3">The play names real coins.</p>
  </body>
  <back>
    <ref-list>
      <ref id="r1"><mixed-citation>Parish accounts, volume 2</mixed-citation></ref>
      <ref id="r2"><mixed-citation>Report of the first dig</mixed-citation></ref>
    </ref-list>
  </back>
</article>
