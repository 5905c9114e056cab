<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>xrqc</groupId><artifactId>servers</artifactId><version>1</version></parent>
  <artifactId>basex10</artifactId>
  <dependencies>
    <dependency>
      <groupId>org.basex</groupId>
      <artifactId>basex</artifactId>
      <version>10.7</version>
    </dependency>
    <!-- REST runs without the libraries for XQJ, XML:DB and WebDAV. -->
    <dependency>
      <groupId>org.basex</groupId>
      <artifactId>basex-api</artifactId>
      <version>10.7</version>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-webapp</artifactId>
      <version>9.4.54.v20240208</version>
    </dependency>
  </dependencies>
</project>
