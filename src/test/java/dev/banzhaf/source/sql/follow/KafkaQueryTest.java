package dev.banzhaf.source.sql.follow;

import static dev.banzhaf.TestProcessor.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.cli.Cli;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.TestPostgres;
import dev.banzhaf.source.sql.Tpch;
import dev.banzhaf.source.sql.lineage.LineageQuery;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.stream.AttributionService;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.stream.client.TopicReader;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.UnreadableException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** From a database through a real broker and processor. Each test has query names of its own. */
class KafkaQueryTest {
  private static final String PREFIX = TestBroker.newPrefix();
  private static final Topics TOPICS = Topics.of(PREFIX);
  private static final String JOIN = "SELECT DISTINCT city FROM shop JOIN sale ON shop = shop.id";

  private static KafkaSettings kafka;
  private static AttributionService processor;

  @BeforeAll
  static void startProcessor(@TempDir Path state) {
    kafka = KafkaSettings.of(TestBroker.bootstrapServers());
    processor = TestProcessor.start(TOPICS, Settings.DEFAULT, state);
  }

  @AfterAll
  static void stopProcessor() {
    processor.close();
  }

  @ParameterizedTest
  @EnumSource
  void tpchCoresSettleOnWhatExplainGives(Dialect dialect) throws Exception {
    try (TestDatabase database = Tpch.generate(dialect, 0.002)) {
      Map<String, String> expected = new TreeMap<>();
      for (Map.Entry<String, String> core : Tpch.CORES.entrySet()) {
        String name = dialect + "-tpch/" + core.getKey();
        Cli sent = database.query(core.getValue(), flags(name, "--publish"));
        Map<String, String> lists = explained(database, core.getValue(), name);

        assertThat(sent.exitCode()).as(sent.err()).isZero();
        try (ResultSet count =
            database
                .connection
                .createStatement()
                .executeQuery("SELECT count(*) FROM (" + core.getValue() + ") q")) {
          count.next();
          assertThat(lists).as(name).isNotEmpty().hasSize(count.getInt(1));
        }
        expected.putAll(lists);
      }

      assertThat(expected.values()).allMatch(list -> list.startsWith("SETTLED"));
      assertThat(topK(dialect + "-tpch%2F")).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  void followSendsDifferencesAndLeavesNothingStaleAfterARestart(Dialect dialect) throws Exception {
    String name = dialect + "-follow";
    try (TestDatabase database = shops(dialect)) {
      database.query(JOIN, flags(name + "2", "--publish"));
      try (Following following = new Following(database, name, JOIN)) {
        following.awaitEvents("Lyon REPLACE 1", "Oslo REPLACE 2");
        database.execute("INSERT INTO sale VALUES (4, 2)");
        following.awaitEvents("Oslo ADD 1");
        database.execute("DELETE FROM sale WHERE id = 1");
        following.awaitEvents("Oslo REMOVE 1");
        database.execute("DELETE FROM shop WHERE id = 3");
        following.awaitEvents("Lyon tombstone");
        database.execute("INSERT INTO shop VALUES (3, 'Graz')");
        following.awaitEvents("Graz REPLACE 1");
      }
      assertThat(topK(name + "/")).hasSize(2).isEqualTo(explained(database, JOIN, name));

      database.execute("DELETE FROM sale WHERE id IN (2, 3)", "INSERT INTO sale VALUES (5, 2)");
      try (Following following = new Following(database, name, JOIN)) {
        following.awaitEvents("Graz tombstone", "Oslo REMOVE 1", "Oslo ADD 1");
      }
      assertThat(topK(name + "/")).hasSize(1).isEqualTo(explained(database, JOIN, name));
      assertThat(topK(name + "2/")).as("another query's answers").hasSize(2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void followSendsOnlyTheTermsThatChanged(Dialect dialect) throws Exception {
    String name = dialect + "-sums";
    String sql =
        "SELECT city, sum(price) FROM shop JOIN sale ON shop = shop.id GROUP BY city HAVING sum(price) > 0";
    try (TestDatabase database = shops(dialect)) {
      database.execute("ALTER TABLE sale ADD price int DEFAULT 5");
      try (Following following = new Following(database, name, sql)) {
        following.awaitEvents("Lyon/sum REPLACE 1", "Oslo/sum REPLACE 2");
        database.execute("INSERT INTO sale VALUES (4, 2, -3)");
        following.awaitEvents("Oslo/sum ADD 1");
        database.execute("UPDATE sale SET price = 9 WHERE id = 1");
        following.awaitEvents("Oslo/sum ADD 1");
        database.execute("UPDATE sale SET price = -1 WHERE id = 3");
        following.awaitEvents("Lyon/sum tombstone");
      }
      database.execute("UPDATE sale SET price = NULL WHERE id = 2");
      try (Following following = new Following(database, name, sql)) {
        following.awaitEvents("Oslo/sum REMOVE 1");
      }
      assertThat(topK(name + "/")).hasSize(1).isEqualTo(explained(database, sql, name));
    }
  }

  @ParameterizedTest
  @EnumSource
  void followSendsAChangedChanceAloneAndLeavesNoStaleOne(Dialect dialect) throws Exception {
    String name = dialect + "-chances";
    String[] flags = {"--chance-column=sale=p", "--chance=0.75"};
    try (TestDatabase database = shops(dialect)) {
      database.execute("ALTER TABLE sale ADD p real DEFAULT 0.125");
      try (Following following = new Following(database, name, JOIN, flags)) {
        following.awaitEvents("Lyon REPLACE 1", "Oslo REPLACE 2");
        database.execute("UPDATE sale SET p = 0.25 WHERE id = 2");
        following.awaitEvents("Oslo ADD 0");
        database.execute("DELETE FROM sale WHERE id = 1");
        following.awaitEvents("Oslo DELETE_FACTS 0");
      }
      database.execute(
          "INSERT INTO sale VALUES (1, 1, NULL)", "UPDATE sale SET p = NULL WHERE id = 3");
      try (Following following = new Following(database, name, JOIN, flags)) {
        following.awaitEvents("Oslo ADD 1", "Lyon REPLACE 1");
      }
      assertThat(topK(name + "/")).hasSize(2).isEqualTo(explained(database, JOIN, name, flags));
    }
  }

  @Test
  void aRestartSendsOnlyWhatTheTopicLacks() throws Exception {
    try (TestDatabase database = shops(Dialect.SQLITE)) {
      assertThat(catchUp(database)).containsExactly("Lyon REPLACE 1", "Oslo REPLACE 2");
      assertThat(catchUp(database)).isEmpty();
      assertThat(catchUp(database, "shop")).containsExactly("Lyon ADD 0", "Oslo ADD 0");
      assertThat(topK("q/")).isEqualTo(explained(database, JOIN, "q", "--exogenous", "shop"));
      assertThat(catchUp(database)).containsExactly("Lyon REPLACE 1", "Oslo REPLACE 2");

      // A follower that was killed between two parts of an event
      try (Publisher publisher = new Publisher(kafka, TOPICS)) {
        List<List<String>> clause = List.of(List.of("sale:1", "shop:1"));
        Event part = new Event(Event.Op.REMOVE, clause, List.of(), List.of(), 1, true, null);
        publisher.send(new KeyedEvent("q/Oslo", part));
      }
      database.execute("DELETE FROM sale WHERE id = 1");
      assertThat(catchUp(database)).containsExactly("Oslo REPLACE 1");
      assertThat(topK("q/")).isEqualTo(explained(database, JOIN, "q"));

      expireAllEvents();
      database.execute("DELETE FROM shop WHERE id = 3");
      assertThat(catchUp(database)).containsExactly("Oslo REPLACE 1", "Lyon tombstone");
      assertThat(topK("q/")).isEqualTo(explained(database, JOIN, "q"));
    }
  }

  @Test
  void followOutlastsADatabaseThatIsAway() throws Exception {
    try (TestDatabase database = shops(Dialect.POSTGRESQL);
        Following following = new Following(database, "outage", JOIN)) {
      following.awaitEvents("Lyon REPLACE 1", "Oslo REPLACE 2");
      database.connection.setAutoCommit(false);
      database.execute("LOCK TABLE sale", "DELETE FROM sale WHERE id = 3");
      String endTheWaitingPoll =
          "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE relation = 'sale'::regclass AND NOT granted";
      await()
          .atMost(PATIENCE)
          .until(
              () -> database.connection.createStatement().executeQuery(endTheWaitingPoll).next());
      database.connection.setAutoCommit(true);

      following.awaitEvents("Lyon tombstone");
      assertThat(following.stop().err())
          .contains("trying again", "the database is back")
          .doesNotContain(TestPostgres.PASSWORD);
    }
  }

  private static TestDatabase shops(Dialect dialect) {
    return new TestDatabase(
        dialect,
        "CREATE TABLE shop (id int PRIMARY KEY, city text)",
        "CREATE TABLE sale (id int PRIMARY KEY, shop int)",
        "INSERT INTO shop VALUES (1, 'Oslo'), (2, 'Oslo'), (3, 'Lyon')",
        "INSERT INTO sale VALUES (1, 1), (2, 1), (3, 3)");
  }

  private static Object[] flags(String name, Object... more) {
    List<Object> flags = new ArrayList<>(List.of(more));
    flags.addAll(List.of("--name", name, "--topic-prefix", PREFIX));
    flags.addAll(List.of("--bootstrap-servers", TestBroker.bootstrapServers()));
    return flags.toArray();
  }

  /** One poll of a follower that has just been started. */
  private static List<String> catchUp(TestDatabase database, String... exogenous) {
    LineageQuery query = database.lineageQuery(JOIN, exogenous);
    try (QueryAnswers answers = query.open();
        Publisher publisher = new Publisher(kafka, TOPICS)) {
      List<KeyedEvent> changes = new PublishedAnswers(query, kafka, TOPICS).advance(answers);
      publisher.sendAll(changes);
      return changes.stream().map(KafkaQueryTest::summary).toList();
    }
  }

  private static String summary(KeyedEvent keyed) {
    Event event = keyed.event();
    return keyed.answer().replaceFirst(".*?/", "")
        + (event == null
            ? " tombstone"
            : " " + event.op() + " " + (event.clauses().size() + event.terms().size()));
  }

  private static void expireAllEvents() throws Exception {
    try (Admin admin = Admin.create(kafka.admin());
        TopicReader reader = new TopicReader(kafka)) {
      Map<TopicPartition, RecordsToDelete> all = new HashMap<>();
      reader
          .endOffsets(reader.partitions(TOPICS.events()))
          .forEach((partition, end) -> all.put(partition, RecordsToDelete.beforeOffset(end)));
      admin.deleteRecords(all).all().get();
    }
  }

  private static Map<String, String> explained(
      TestDatabase database, String sql, String name, String... more) {
    List<String> flags = new ArrayList<>(List.of("--explain", "--json", "--name", name));
    flags.addAll(List.of(more));
    return lists(database.query(sql, flags.toArray()), "");
  }

  private static Map<String, String> topK(String idPrefix) {
    return lists(
        Cli.run(
            "watch",
            "--until-settled",
            "--json",
            "--topic-prefix",
            PREFIX,
            "--bootstrap-servers",
            TestBroker.bootstrapServers()),
        idPrefix);
  }

  /** Each answer's last status and size, and its facts with their ranks and powers. */
  private static Map<String, String> lists(Cli run, String idPrefix) {
    assertThat(run.exitCode()).as(run.err()).isZero();
    Map<String, String> lists = new TreeMap<>();
    for (JsonNode update : run.json()) {
      String id = update.get("answer").asText();
      String status = update.get("status").asText();
      if (status.equals("DELETED")) {
        lists.remove(id);
      } else if (id.startsWith(idPrefix)) {
        StringBuilder list =
            new StringBuilder(
                status + " " + update.get("clauseCount") + " " + update.get("result"));
        for (JsonNode fact : update.get("facts")) {
          double power = fact.get("lower").asDouble();
          list.append(" %s %s %.9e".formatted(fact.get("rank"), fact.get("fact"), power));
        }
        lists.put(id, list.toString());
      }
    }
    return lists;
  }

  /** {@code query --publish --follow} on a thread of its own, and a reader of what it sends. */
  private static final class Following implements AutoCloseable {
    private final TopicReader reader = new TopicReader(kafka);
    private final String name;
    private final FutureTask<Cli> command;
    private final Thread thread;

    Following(TestDatabase database, String name, String sql, String... more) {
      this.name = name;
      reader.follow(reader.endOffsets(reader.partitions(TOPICS.events())));
      List<String> flags = new ArrayList<>(List.of("--publish", "--follow", "--interval=0.1"));
      flags.addAll(List.of(more));
      command = new FutureTask<>(() -> database.query(sql, flags(name, flags.toArray())));
      thread = new Thread(command);
      thread.start();
    }

    void awaitEvents(String... expected) {
      List<String> seen = new ArrayList<>();
      await()
          .atMost(PATIENCE)
          .pollInSameThread()
          .until(() -> read(seen) >= expected.length || command.isDone());
      assertThat(seen).containsExactlyInAnyOrder(expected);
    }

    private int read(List<String> seen) throws UnreadableException {
      for (var record : reader.poll(Duration.ofMillis(50))) {
        String id = new String(record.key(), UTF_8);
        assertThat(id).startsWith(name + "/");
        Event event = record.value() == null ? null : kafka.wire().decodeEvent(record.value());
        seen.add(summary(new KeyedEvent(id, event)));
      }
      return seen.size();
    }

    Cli stop() throws Exception {
      thread.interrupt();
      return command.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    @Override
    public void close() throws Exception {
      reader.close();
      Cli run = stop();
      assertThat(run.exitCode()).as(run.err()).isZero();
    }
  }
}
