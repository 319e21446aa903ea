<!-- The jars of the one-machine cluster. cluster.sh copies them from Maven Central. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>mces</groupId>
  <artifactId>one-machine-hadoop</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <!-- Every daemon. This is the first release with full support for Java 17. -->
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-minicluster</artifactId>
      <version>3.5.0</version>
    </dependency>
    <!-- Its 3.5.0 does not resolve from Maven Central. -->
    <dependency>
      <groupId>org.apache.hadoop</groupId>
      <artifactId>hadoop-streaming</artifactId>
      <version>3.4.2</version>
    </dependency>
  </dependencies>
</project>
