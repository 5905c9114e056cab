<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent><groupId>xrqc</groupId><artifactId>servers</artifactId><version>1</version></parent>
  <artifactId>basex12</artifactId>
  <properties>
    <!-- The jar needs no other, and its parent POM may not be served. This version of the plugin reads no POM. -->
    <dependency-plugin.version>2.8</dependency-plugin.version>
    <artifact>org.basex:basex:12.4</artifact>
  </properties>
  <build>
    <defaultGoal>dependency:copy</defaultGoal>
  </build>
</project>
