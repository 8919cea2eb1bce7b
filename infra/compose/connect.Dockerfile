# Debezium's image has no Confluent converter, and its Apicurio converter is a major version newer
# than the settings that `trueup connector apply` writes. This adds the one that the tests use.
FROM maven:3.9.11-eclipse-temurin-17 AS converter
WORKDIR /build
COPY infra/local-stack ./
RUN mvn -B -q -f avro.pom.xml -Dtrueup.target=$PWD/fetched validate

FROM quay.io/debezium/connect:3.7.1.Final
COPY --from=converter --chown=kafka:kafka /build/fetched/plugins/ /kafka/connect/
