<feed xmlns="http://www.w3.org/2005/Atom">
  <entry>
    <author><name>Dana</name></author>
    <published>2012-07-03T09:00:00Z</published>
    <title>A week with the new kettle</title>
    <content>The <product>Prod1 mark II</product> boils in a minute.</content>
  </entry>
  <entry>
    <author><name>Emil</name></author>
    <published>2012-07-21T18:30:00Z</published>
    <title>Old faithful</title>
    <content>My <product>first Prod1</product> has outlived the <product>toaster</product>.</content>
  </entry>
  <entry>
    <author><name>Dana</name></author>
    <published>2012-08-02T07:15:00Z</published>
    <title>Limescale</title>
    <content>A month on, the <product>mark II</product> needs vinegar.</content>
  </entry>
</feed>
