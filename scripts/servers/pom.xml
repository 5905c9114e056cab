<!-- What the servers share. scripts/install runs a server's default goal, which fills ${into}/dependency. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>xrqc</groupId>
  <artifactId>servers</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <properties>
    <dependency-plugin.version>3.6.1</dependency-plugin.version>
    <includeScope>runtime</includeScope>
  </properties>
  <build>
    <defaultGoal>dependency:copy-dependencies</defaultGoal>
    <directory>${into}</directory>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>${dependency-plugin.version}</version>
      </plugin>
    </plugins>
  </build>
</project>
