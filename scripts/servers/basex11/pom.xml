<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>xrqc</groupId><artifactId>servers</artifactId><version>1</version></parent>
  <artifactId>basex11</artifactId>
  <dependencies>
    <dependency>
      <groupId>org.basex</groupId>
      <artifactId>basex</artifactId>
      <version>11.8</version>
    </dependency>
    <!-- REST runs without the libraries for XQJ, XML:DB and WebDAV. -->
    <dependency>
      <groupId>org.basex</groupId>
      <artifactId>basex-api</artifactId>
      <version>11.8</version>
      <exclusions>
        <exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty.websocket</groupId>
      <artifactId>websocket-jetty-server</artifactId>
      <version>11.0.24</version>
    </dependency>
  </dependencies>
</project>
