package dev.banzhaf.stream;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.policy;
import static dev.banzhaf.answer.Events.settings;
import static dev.banzhaf.answer.Events.tangle;
import static dev.banzhaf.stream.Driver.TOPICS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.banzhaf.FirstDeployment;
import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.RandomInputs;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import dev.banzhaf.answer.Update.Entry;
import dev.banzhaf.answer.Update.Status;
import dev.banzhaf.crash.RandomAggregates;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.stream.continuity.Bookmark;
import dev.banzhaf.stream.store.KeyKind;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopologyTest {
  private static final Settings EXACT = settings(Goal.EXACT, 10_000_000, 10_000);
  private static final Settings SLOW = settings(Goal.EXACT, 2_000, 10_000);
  private static final Event HARD = tangle(1, 200, 600);

  @TempDir Path folder;

  @Test
  void anEventGivesOneUpdateAndOneTopKRecord() {
    try (Driver driver = new Driver(folder, EXACT)) {
      driver.send("q/ä", add("x y | x z"));

      Update update = only(driver.updates());
      assertThat(update.status()).isEqualTo(Status.SETTLED);
      assertThat(update.facts())
          .extracting(Entry::fact, Entry::rank, Entry::value)
          .containsExactly(tuple("x", 1, "3"), tuple("y", 2, "1"), tuple("z", 2, "1"));
      TestRecord<byte[], byte[]> top = only(driver.read(TOPICS.topK()));
      assertThat(top.key()).isEqualTo(Records.utf8("q/ä"));
      assertThat(Records.update(top.value())).isEqualTo(update);
    }
  }

  @Test
  void anEventThatChangesNothingWritesNoTopKRecord() {
    try (Driver driver = new Driver(folder, EXACT)) {
      driver.send("a", add("x y"));
      driver.send("a", add("y x"));

      assertThat(driver.updates())
          .extracting(Update::sequence, Update::offset)
          .containsExactly(tuple(1L, 0L), tuple(2L, 1L));
      assertThat(driver.read(TOPICS.topK())).hasSize(1);
    }
  }

  @Test
  void furtherRoundsNeedNoInputAndEndAtTheLimit() {
    try (Driver driver = new Driver(folder, settings(Goal.EXACT, 2_000, 4))) {
      driver.send("a", HARD);
      assertThat(driver.topology.meters().refining).hasValue(1);
      driver.tick(20);

      assertThat(driver.updates())
          .extracting(Update::sequence, Update::offset, Update::status)
          .containsExactly(
              tuple(1L, 0L, Status.REFINING),
              tuple(2L, 0L, Status.REFINING),
              tuple(3L, 0L, Status.REFINING),
              tuple(4L, 0L, Status.LIMIT));
      assertThat(driver.topology.meters().refining).hasValue(0);
      assertThat(driver.topology.turns().get().roundsWaiting()).isFalse();
    }
  }

  @Test
  void refiningAnswersTakeTurnsWhichTheirOwnEventsDoNotChange() {
    try (Driver driver = new Driver(folder, SLOW)) {
      List.of("a", "b", "c").forEach(id -> driver.send(id, HARD));
      driver.tick(4);
      driver.send("b", add("f1 f2 f3 f4"));
      driver.send("d", HARD);
      driver.tick(5);

      assertThat(driver.updates())
          .extracting(Update::answer)
          .containsExactly("a b c a b c a b d b c a d b".split(" "));
    }
  }

  @Test
  void aTombstoneLeavesNoKey() {
    try (Driver driver = new Driver(folder, SLOW)) {
      driver.send("large", Event.of(Event.Op.ADD, Records.orders(20_000)));
      driver.send("hard", HARD);
      driver.send("hard", part(1, true, Event.of(Event.Op.ADD, Records.orders(20_000))));
      driver.send("held", part(1, true, add("x")));
      driver.tick(5);
      assertThat(driver.stored().stream().map(entry -> entry.key.get()[0]).distinct())
          .as("every kind of key")
          .hasSize(KeyKind.values().length);

      List.of("large", "hard", "held", "unknown").forEach(id -> driver.send(id, null));

      assertThat(driver.stored()).extracting(entry -> entry.key).containsExactly(Bookmark.KEY);
      assertThat(driver.topology.cache().bytes()).isZero();
      assertThat(driver.updates()).filteredOn(u -> u.status() == Status.DELETED).hasSize(4);
      assertThat(driver.read(TOPICS.topK())).filteredOn(top -> top.value() == null).hasSize(4);
      driver.send("hard", add("x"));
      assertThat(only(driver.updates()).sequence()).isOne();
    }
  }

  @Test
  void theSizeOfTheCacheChangesNoByte() {
    List<Bytes> uncached = outputOfASeededRun(0);

    assertThat(uncached).hasSizeGreaterThan(400);
    assertThat(outputOfASeededRun(20_000)).isEqualTo(uncached);
    assertThat(outputOfASeededRun(Driver.AMPLE_CACHE)).isEqualTo(uncached);
  }

  private List<Bytes> outputOfASeededRun(long cacheBytes) {
    Random random = new Random(7);
    List<RandomInputs> answers =
        Stream.generate(() -> new RandomInputs(random, 12)).limit(6).toList();
    RandomAggregates sums = new RandomAggregates(random, 12);
    try (Driver driver = new Driver(folder, Driver.topology(SLOW, cacheBytes, 1))) {
      driver.send("hard", HARD);
      for (int i = 0; i < 150; i++) {
        int answer = random.nextInt(answers.size());
        driver.events.pipeInput(
            Records.utf8("a" + answer), Records.value(answers.get(answer).next()));
        driver.events.pipeInput(Records.utf8("sum"), Records.value(sums.next()));
        driver.tick(random.nextInt(4));
        assertThat(driver.topology.cache().bytes()).isLessThanOrEqualTo(cacheBytes);
      }
      List<Bytes> output = new ArrayList<>();
      for (String topic : List.of(TOPICS.updates(), TOPICS.topK(), TOPICS.rejects())) {
        driver.read(topic).forEach(record -> output.add(Bytes.wrap(record.value())));
      }
      return output;
    }
  }

  @Test
  void theFirstReleasesStateGoesOnWithPlainEventsAndWithAggregates() throws IOException {
    try (Driver driver = new Driver(folder, EXACT)) {
      FirstDeployment.read(TOPICS.changelog()).forEach(s -> driver.restore(s.key(), s.value()));
      Event.Term term = new Event.Term("t", new BigDecimal("-1.5"), List.of(List.of("a")));

      driver.send("plain", Event.of(Event.Op.ADD, Aggregate.SUM, List.of(term)));
      driver.send("plain", add("w"));
      driver.send("held", part(2, false, add("v")));
      driver.send("turns", Event.of(Event.Op.REPLACE, Aggregate.MIN, List.of(term)));
      driver.send("json", Event.of(Event.Op.ADD, Aggregate.MAX, List.of(term)));

      assertThat(driver.read(TOPICS.rejects())).hasSize(1);
      assertThat(driver.updates())
          .extracting(Update::answer, Update::sequence, Update::factCount, Update::aggregated)
          .containsExactly(
              tuple("plain", 2L, 4, null),
              tuple("held", 1L, 2, null),
              tuple("turns", 3L, 1, new Update.Aggregated(Aggregate.MIN, 1, "-1.5")),
              tuple("json", 1L, 1, new Update.Aggregated(Aggregate.MAX, 1, "-1.5")));
    }
  }

  @Test
  void aLongListGoesOutInPagesAndIsCutForTheTopKTopic() {
    List<List<String>> clauses =
        IntStream.range(0, 400).mapToObj(i -> List.of("x".repeat(4_000) + i)).toList();
    try (Driver driver = new Driver(folder, EXACT)) {
      driver.send("a", policy(Goal.RANK, 3, null, Event.of(Event.Op.ADD, clauses)));
      driver.tick(20);

      List<Update> pages =
          driver.updates().stream().filter(u -> u.status() == Status.SETTLED).toList();
      assertThat(pages).hasSizeGreaterThan(3).hasSize(pages.get(0).pages());
      assertThat(pages).extracting(Update::sequence).containsOnly(pages.get(0).sequence());
      assertThat(Paging.join(pages).facts())
          .extracting(Entry::fact)
          .doesNotHaveDuplicates()
          .hasSize(400);
      List<TestRecord<byte[], byte[]>> tops = driver.read(TOPICS.topK());
      assertThat(Records.update(tops.get(tops.size() - 1).value()).facts()).hasSize(3);
      assertThat(driver.stored()).allMatch(entry -> entry.value.length < 300_000);
    }
  }

  @Test
  void aProducersTimestampAndHeadersAreNotPassedOn() {
    Instant tomorrow = Instant.now().plus(1, ChronoUnit.DAYS);
    TestRecord<byte[], byte[]> event =
        new TestRecord<>(Records.utf8("a"), Records.utf8("{}"), tomorrow);
    event.headers().add("trace", new byte[1]);
    try (Driver driver = new Driver(folder, EXACT)) {
      driver.events.pipeInput(event);

      TestRecord<byte[], byte[]> update = only(driver.read(TOPICS.updates()));
      assertThat(update.getRecordTime()).isBefore(tomorrow.minus(23, ChronoUnit.HOURS));
      assertThat(update.headers()).isEmpty();
    }
  }

  private static <T> T only(List<T> list) {
    assertThat(list).hasSize(1);
    return list.get(0);
  }
}
