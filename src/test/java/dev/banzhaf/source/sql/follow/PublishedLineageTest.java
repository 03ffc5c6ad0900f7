package dev.banzhaf.source.sql.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Event.Op;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Settled;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Edits a database at random, and gives the engine only the differences. */
class PublishedLineageTest {
  @ParameterizedTest
  @ValueSource(strings = {"sum(v)", "count(DISTINCT v)", "min(v)", "max(iif(v = 3, 'text', v))"})
  void theDifferencesLeadToWhatTheWholeLineageGives(String aggregate) throws SQLException {
    assertThat(follow(aggregate)).containsOnly(Op.REPLACE, Op.ADD, Op.REMOVE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(v)", "count(DISTINCT v)", "max(iif(v = 3, 'text', v))", "max('x')"})
  void theyLeadToItsChancesTooAndToNoOthers(String aggregate) throws SQLException {
    assertThat(follow(aggregate, "r=p", "s=p")).containsOnly(Op.values());
  }

  @Test
  void aChangedChanceIsOneSmallEditAndARowThatLeavesTakesItsChance() throws SQLException {
    PublishedLineage published = new PublishedLineage();
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (id int PRIMARY KEY, p real)",
            "CREATE TABLE s (id int PRIMARY KEY)",
            "INSERT INTO r VALUES (1, 0.1), (2, 0.2), (3, NULL)",
            "INSERT INTO s VALUES (1), (2), (3)")) {
      database.chances = List.of("r=p");
      Function<String, List<String>> after =
          change -> {
            database.execute(change);
            // A row of this query has an identity, which its chance must not be part of.
            Event whole =
                database
                    .events("SELECT count(*) FROM r WHERE id IN (SELECT id FROM s)")
                    .get(0)
                    .event();
            List<Event> events = published.differences(whole);
            events.forEach(published::take);
            return events.stream()
                .map(e -> e.op() + " " + e.terms().size() + " " + e.facts() + " " + e.chances())
                .toList();
          };

      assertThat(after.apply("SELECT 1")).containsExactly("REPLACE 3 [] {r:1=0.1, r:2=0.2}");
      assertThat(after.apply("UPDATE r SET p = 0.9 WHERE id = 2"))
          .containsExactly("ADD 0 [] {r:2=0.9}");
      assertThat(after.apply("DELETE FROM r WHERE id = 1"))
          .containsExactly("DELETE_FACTS 0 [r:1] {}");
      assertThat(after.apply("INSERT INTO r VALUES (1, NULL)")).containsExactly("ADD 1 [] {}");
      assertThat(after.apply("UPDATE r SET p = NULL")).containsExactly("REPLACE 3 [] {}");
    }
  }

  @Test
  void aMeasureThatIsNoLongerAskedForIsTakenBack() {
    Event whole = Event.of(Op.REPLACE, List.of(List.of("r:1")));
    PublishedLineage published = new PublishedLineage();
    published.take(whole.withPolicy(new Event.OwnPolicy(null, null, null, Measure.SHAPLEY, 0.9)));
    List<Event> events = published.differences(whole);
    assertThat(events)
        .containsExactly(
            Event.of(Op.ADD, List.of()).withPolicy(new Event.OwnPolicy(null, null, null)));
    events.forEach(published::take);
    assertThat(published.differences(whole)).isEmpty();
  }

  /** Returns the ops that were sent. */
  private static List<Op> follow(String aggregate, String... chances) throws SQLException {
    String sql = "SELECT " + aggregate + " FROM r WHERE a IN (SELECT v FROM s)";
    Random random = new Random(1);
    PublishedLineage published = new PublishedLineage();
    List<KeyedEvent> sent = new ArrayList<>();
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (id int PRIMARY KEY, a int, v int, p real)",
            "CREATE TABLE s (id int PRIMARY KEY, a int, v int, p real)")) {
      database.chances = List.of(chances);
      Map<String, Double> held = new HashMap<>();
      for (int poll = 0; poll < 40; poll++) {
        for (int edits = random.nextInt(3); edits >= 0; edits--) {
          boolean inR = random.nextInt(3) > 0;
          database.execute(
              "REPLACE INTO %s VALUES (%s, %s, nullif(%s, 2), nullif(%s, 1.25))"
                  .formatted(
                      inR ? "r" : "s",
                      random.nextInt(5),
                      random.nextInt(2),
                      inR ? random.nextInt(-2, 4) : random.nextInt(3),
                      chances.length == 0 ? 0 : random.nextInt(6) / 4.0));
        }
        KeyedEvent whole = database.events(sql).get(0);
        for (Event event : published.differences(whole.event())) {
          published.take(event);
          held.keySet().removeIf(fact -> event.op() == Op.REPLACE || event.facts().contains(fact));
          held.putAll(event.chances());
          sent.add(new KeyedEvent(whole.answer(), event));
        }

        assertThat(published.differences(whole.event())).isEmpty();
        assertThat(held).isEqualTo(whole.event().chances());
        assertThat(summary(Settled.exactly(sent.toArray(KeyedEvent[]::new))))
            .as("poll %s", poll)
            .isEqualTo(summary(Settled.exactly(whole)));
      }
    }
    return sent.stream().map(keyed -> keyed.event().op()).toList();
  }

  /** Powers of so few facts are short binary fractions, which a float holds exactly. */
  private static List<Object> summary(Update update) {
    return List.of(
        String.valueOf(update.aggregated()),
        update.clauseCount(),
        update.facts().stream()
            .collect(Collectors.toMap(Update.Entry::fact, fact -> Float.valueOf(fact.lower()))));
  }
}
