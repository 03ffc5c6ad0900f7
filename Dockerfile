FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY pom.xml ./
COPY bin bin
COPY schemas schemas
COPY src/assembly src/assembly
COPY src/main src/main
RUN mvn --batch-mode --no-transfer-progress -Dquick -Dmaven.test.skip package \
 && mkdir /opt/banzhaf \
 && tar -xzf target/banzhaf-streams-*.tar.gz -C /opt/banzhaf --strip-components=1

FROM eclipse-temurin:17-jre-noble
# curl is for health checks.
RUN apt-get update \
 && apt-get install -y --no-install-recommends curl \
 && rm -rf /var/lib/apt/lists/* \
 && mkdir /plugins \
 && useradd --uid 10001 --home-dir /data --create-home banzhaf
COPY --from=build /opt/banzhaf /opt/banzhaf
# Half of the container's memory is left to RocksDB, which lives outside the heap.
ENV PATH=/opt/banzhaf/bin:$PATH \
    BANZHAF_PLUGINS=/plugins \
    JAVA_OPTS=-XX:MaxRAMPercentage=50
USER 10001
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["banzhaf"]
CMD ["--help"]
