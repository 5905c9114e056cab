<NewsFeed>
  <Article>
    <Title>Harbour bridge reopens</Title>
    <Story>Traffic is back, under the eye of <NamedEntity>Northwind</NamedEntity>.</Story>
    <Date>02-04-2011</Date>
  </Article>
  <Article>
    <Title>Rise and Fall of Phone Carrier</Title>
    <Story>It began in a garage, and <NamedEntity>ACME</NamedEntity> never quite left it.</Story>
    <Date>03-04-2011</Date>
  </Article>
  <Article>
    <Title>Markets shrug</Title>
    <Story>Telecom shares closed flat.</Story>
    <Date>03-04-2011</Date>
  </Article>
</NewsFeed>
