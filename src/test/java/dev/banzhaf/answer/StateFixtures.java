package dev.banzhaf.answer;

import static dev.banzhaf.answer.Events.add;
import static dev.banzhaf.answer.Events.chance;
import static dev.banzhaf.answer.Events.measure;
import static dev.banzhaf.answer.Events.part;
import static dev.banzhaf.answer.Events.term;
import static dev.banzhaf.answer.Events.terms;

import dev.banzhaf.answer.Event.Op;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * Saved states that every later build must read. {@link #main} writes those of the current format
 * version, once, when that version is new: a released version's files never change.
 */
final class StateFixtures {
  static final Settings SETTINGS = Events.settings(Goal.EXACT, 10_000_000, 1_000);

  /** The records that lead to each state, one round for each. */
  enum Fixture {
    SMALL(
        SETTINGS,
        List.of(Events.policy(Goal.EXACT, 2, 0.5, add("x y | x é w")), Events.mark("w v"))),
    REFINING(Events.settings(Goal.EXACT, 500, 1_000), List.of(Events.tangle(1, 16, 40))),
    HELD(SETTINGS, List.of(add("x y"), part(1, true, Events.replace("x z")))),
    PAGED(SETTINGS, List.of(star())),
    SUM(
        SETTINGS,
        List.of(
            terms(Op.ADD, Aggregate.SUM, term("a", "-2.5", "x y | w"), term("b", null, "x v")),
            Events.mark("v"))),
    HELD_TERMS(
        SETTINGS,
        List.of(
            add("x y"), part(1, true, terms(Op.REPLACE, Aggregate.MIN, term("a", "3", "x z"))))),
    LEVELS(Events.settings(Goal.EXACT, 30_000, 1_000), List.of(maximum(16, 40))),
    SWEPT(SETTINGS, List.of(maximum(400, 150))),
    CHANCES(
        Events.settings(Goal.EXACT, 500, 1_000),
        List.of(chance("f1", 0.25, chance("v", 1, measure(null, 0.9, Events.tangle(1, 16, 40)))))),
    SHAPLEY(
        Events.settings(Goal.EXACT, 5_000, 1_000),
        List.of(measure(Measure.SHAPLEY, null, Events.tangle(1, 12, 20)))),
    SHAPLEY_SUM(
        SETTINGS,
        List.of(
            terms(
                Op.ADD,
                Aggregate.SUM,
                term("a", "-2.5", "x y | w y | x w"),
                term("b", null, "x v")),
            chance("x", 0.1, measure(Measure.SHAPLEY, 0.75, add(""))))),
    HELD_CHANCES(
        SETTINGS,
        List.of(
            add("x y"),
            part(1, true, chance("x", 0.1, measure(Measure.SHAPLEY, 0.5, add("x z"))))));

    final Settings settings;
    final List<Event> events;

    Fixture(Settings settings, List<Event> events) {
      this.settings = settings;
      this.events = events;
    }

    /** The first format version that can hold it. */
    int version() {
      return events.stream().allMatch(Event::isPlain) ? 1 : 2;
    }

    /** An event that adds this clause, and ends any parts that are held. */
    Event next(String clause) {
      boolean any = events.stream().allMatch(event -> event.terms().isEmpty());
      Event event = any ? add(clause) : terms(Op.ADD, null, term("a", null, clause));
      return part(events.get(events.size() - 1).more() ? 2 : 1, false, event);
    }

    StoredAnswer build() {
      StoredAnswer answer = new StoredAnswer(settings);
      events.forEach(answer::send);
      answer.settings = SETTINGS;
      return answer;
    }

    StoredAnswer read() throws IOException {
      StoredAnswer answer = new StoredAnswer(SETTINGS);
      answer.offset = events.size();
      try (DataInputStream in =
          new DataInputStream(new GZIPInputStream(Files.newInputStream(file())))) {
        answer.header = in.readNBytes(in.readInt());
        for (int left = in.readInt(); left > 0; left--) {
          answer.put(in.readLong(), in.readNBytes(in.readInt()));
        }
      }
      return answer;
    }

    private Path file() {
      return Path.of("src/test/resources/state/v" + version(), name().toLowerCase() + ".bin.gz");
    }
  }

  private StateFixtures() {}

  /** Too many bytes of names for one store value. */
  private static Event star() {
    return Event.of(
        Op.ADD,
        IntStream.range(0, 800).mapToObj(i -> List.of("hub", "-".repeat(100) + i)).toList());
  }

  private static Event maximum(int facts, int terms) {
    List<List<String>> clauses = Events.tangle(1, facts, terms).clauses();
    return Event.of(
        Op.ADD,
        Aggregate.MAX,
        IntStream.range(0, terms)
            .mapToObj(
                i ->
                    new Event.Term(
                        "t" + i,
                        BigDecimal.valueOf(i - 9),
                        List.of(clauses.get(i).subList(0, facts > terms ? 2 : 3))))
            .toList());
  }

  public static void main(String[] args) throws IOException {
    for (Fixture fixture : Fixture.values()) {
      if (fixture.version() < Answer.FORMAT_VERSION) {
        continue;
      }
      StoredAnswer answer = fixture.build();
      Path file = fixture.file();
      Files.createDirectories(file.getParent());
      try (DataOutputStream out =
          new DataOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
        out.writeInt(answer.header.length);
        out.write(answer.header);
        out.writeInt(answer.pages.size());
        for (Map.Entry<Long, byte[]> page : answer.pages.entrySet()) {
          out.writeLong(page.getKey());
          out.writeInt(page.getValue().length);
          out.write(page.getValue());
        }
      }
    }
  }
}
