<blog>
  <title>Alice on the trail</title>
  <post>
    <date>2012-09-06</date>
    <text>Another day away from Washington for Charlie. Bob has the story.</text>
  </post>
</blog>
