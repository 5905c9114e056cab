<microblog>
  <blogtitle>Charlie's campaign</blogtitle>
  <message>
    <entry><body>Visiting Iowa today</body></entry>
  </message>
  <message>
    <entry><body>Back in Washington for the vote</body></entry>
  </message>
</microblog>
