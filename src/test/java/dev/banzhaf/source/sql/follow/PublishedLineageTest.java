package dev.banzhaf.source.sql.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Settled;
import dev.banzhaf.source.sql.TestDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Edits a database at random, and gives the engine only the differences. */
class PublishedLineageTest {
  @ParameterizedTest
  @ValueSource(strings = {"sum(v)", "count(DISTINCT v)", "min(v)", "max(iif(v = 3, 'text', v))"})
  void theDifferencesLeadToWhatTheWholeLineageGives(String aggregate) throws SQLException {
    String sql = "SELECT " + aggregate + " FROM r WHERE a IN (SELECT v FROM s)";
    Random random = new Random(1);
    PublishedLineage published = new PublishedLineage();
    List<KeyedEvent> sent = new ArrayList<>();
    try (TestDatabase database =
        new TestDatabase(
            Dialect.SQLITE,
            "CREATE TABLE r (id int PRIMARY KEY, a int, v int)",
            "CREATE TABLE s (id int PRIMARY KEY, a int, v int)")) {
      for (int poll = 0; poll < 40; poll++) {
        for (int edits = random.nextInt(3); edits >= 0; edits--) {
          boolean inR = random.nextInt(3) > 0;
          database.execute(
              "REPLACE INTO %s VALUES (%s, %s, nullif(%s, 2))"
                  .formatted(
                      inR ? "r" : "s",
                      random.nextInt(5),
                      random.nextInt(2),
                      inR ? random.nextInt(-2, 4) : random.nextInt(3)));
        }
        KeyedEvent whole = database.events(sql).get(0);
        for (Event event : published.differences(whole.event())) {
          published.take(event);
          sent.add(new KeyedEvent(whole.answer(), event));
        }

        assertThat(published.differences(whole.event())).isEmpty();
        assertThat(summary(Settled.exactly(sent.toArray(KeyedEvent[]::new))))
            .as("poll %s", poll)
            .isEqualTo(summary(Settled.exactly(whole)));
      }
    }
    assertThat(sent.stream().map(keyed -> keyed.event().op()))
        .contains(Event.Op.REPLACE, Event.Op.ADD, Event.Op.REMOVE);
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
