<html xmlns="http://www.w3.org/1999/xhtml">
  <body>
    <div>
      <h2>Charlie's campaign</h2>
      <div>The candidate announced a stop in Iowa, on a day when Congress was sitting.</div>
    </div>
    <div>
      <h2>The week ahead</h2>
      <div>A close vote is expected on Friday.</div>
    </div>
  </body>
</html>
