<?xml version="1.0" encoding="UTF-8"?>
<!-- The verbose flag raises every logger named here. -->
<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <charset>UTF-8</charset>
      <!-- Messages can hold users' text, which must not start a line or act on a terminal. -->
      <pattern>%d{HH:mm:ss} %-5level %replace(%msg){'\p{Cc}', ' '}%n%replace(%ex){'[\p{Cc}&amp;&amp;[^\n\t]]', ' '}%nopex</pattern>
    </encoder>
  </appender>

  <logger name="dev.banzhaf" level="INFO"/>

  <!-- Kafka warns on every retry. What matters reaches our own code, which says it once. -->
  <logger name="org.apache.kafka" level="ERROR"/>
  <logger name="org.apache.kafka.clients" level="OFF"/>
  <logger name="org.apache.kafka.streams" level="OFF"/>
  <logger name="org.apache.kafka.controller" level="OFF"/>
  <logger name="kafka" level="ERROR"/>
  <logger name="kafka.server.ReplicaManager" level="OFF"/>
  <logger name="state.change.logger" level="ERROR"/>
  <logger name="io.javalin" level="ERROR"/>

  <root level="WARN">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
