<?xml version="1.0" encoding="UTF-8"?>
<!-- The schema registry and Avro converter of the local stack, fetched only when Avro is asked for. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>trueup</groupId>
  <artifactId>local-stack-avro</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <properties>
    <registry.version>2.3.1.Final</registry.version>
    <converter.version>2.6.13.Final</converter.version>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.apicurio</groupId>
      <artifactId>apicurio-registry-utils-converter</artifactId>
      <version>${converter.version}</version>
      <!-- The worker has its own, and older copies break its plugin scan. -->
      <exclusions>
        <exclusion><groupId>org.apache.kafka</groupId><artifactId>*</artifactId></exclusion>
        <exclusion><groupId>org.slf4j</groupId><artifactId>slf4j-api</artifactId></exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <directory>${trueup.target}/work</directory>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <id>converter</id>
            <phase>validate</phase>
            <goals><goal>copy-dependencies</goal></goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${trueup.target}/plugins/apicurio-converter</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>registry</id>
            <phase>validate</phase>
            <goals><goal>unpack</goal></goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>io.apicurio</groupId>
                  <artifactId>apicurio-registry-app</artifactId>
                  <version>${registry.version}</version>
                  <type>tar.gz</type>
                  <classifier>all</classifier>
                </artifactItem>
              </artifactItems>
              <outputDirectory>${trueup.target}/registry</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The converter ships no service manifest. With one, Connect need not scan every class. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
        <executions>
          <execution>
            <id>manifest</id>
            <phase>validate</phase>
            <goals><goal>jar</goal></goals>
            <configuration>
              <classesDirectory>${project.basedir}/avro-manifest</classesDirectory>
              <classifier>manifest</classifier>
              <outputDirectory>${trueup.target}/plugins/apicurio-converter</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
