package dev.banzhaf.cli;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Update;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says why a ranking tells little, and what to do about it. Each hint comes once at most. */
final class Hints {
  /** A fact dwarfs another whose share is less than its own by this factor. */
  private static final int DWARFS = 5;

  /** A join has a few such facts at most, like a nation and its region. */
  private static final int MAX_GIANTS = 8;

  private static final Pattern SHELL_WORD = Pattern.compile("[\\p{L}\\p{N}_.:,/@%+-]+");

  private final boolean byFact;
  private @Nullable String dominance;
  private boolean dominanceSaid;
  private boolean tied;
  private boolean tiesRuledOut;

  /**
   * For one run of a command.
   *
   * @param byFact whether its {@code --exogenous} takes a fact, and not only a table
   */
  Hints(boolean byFact) {
    this.byFact = byFact;
  }

  /** Takes an answer's last update, and all the events that led to it. */
  void see(Update update, Stream<Event> events) {
    if (update.status() == Update.Status.DELETED) {
      return;
    }
    tied |= update.factCount() > 1;
    tiesRuledOut |= update.clauseCount() != 1 || update.chanceCount() > 0;
    if (dominance == null) {
      dominance = dominance(update, events);
    }
  }

  /** What has not been said yet of the answers so far. */
  void say(Consumer<String> lines) {
    if (dominance != null && !dominanceSaid) {
      lines.accept(dominance);
      dominanceSaid = true;
    }
    if (tied && !tiesRuledOut) {
      lines.accept(
          "each answer above has one clause: it needs all of its facts alike, so they tie. Facts"
              + " differ where an answer can come about in several ways, as with DISTINCT or"
              + " GROUP BY on fewer columns");
      tiesRuledOut = true;
    }
  }

  private @Nullable String dominance(Update update, Stream<Event> events) {
    List<Update.Entry> facts = update.facts();
    int giants = giants(facts);
    if (giants == 0) {
      return null;
    }
    List<String> names = facts.stream().limit(giants).map(Update.Entry::fact).toList();
    if (!events.flatMap(Event::allClauses).allMatch(clause -> clause.containsAll(names))) {
      return null;
    }
    List<Update.Entry> dwarfed = facts.subList(giants, facts.size());
    List<String> movable =
        names.stream().filter(name -> byFact || !marking(name, dwarfed).equals(name)).toList();
    if (movable.isEmpty()) {
      return null;
    }
    String words =
        movable.size() == 1
            ? "%s is in every clause of %s, and dwarfs the other facts. To take it"
            : "%s are in every clause of %s, and dwarf the other facts. To take them";
    return words.formatted(String.join(" and ", movable), update.answer())
        + " as given and rank the rest, add"
        + movable.stream().map(name -> flag(marking(name, dwarfed))).distinct().collect(joining());
  }

  /** Its whole table, which helps in the other answers too, unless a dwarfed fact is of it. */
  private static String marking(String fact, List<Update.Entry> dwarfed) {
    String table = fact.substring(0, Math.max(0, fact.indexOf(':')));
    return table.isEmpty() || dwarfed.stream().anyMatch(f -> f.fact().startsWith(table + ":"))
        ? fact
        : table;
  }

  /** How many leading facts dwarf the next one, which must matter at all; or 0. */
  private static int giants(List<Update.Entry> facts) {
    for (int i = 1; i < Math.min(facts.size(), MAX_GIANTS + 1); i++) {
      Update.Entry next = facts.get(i);
      if (facts.get(i - 1).shareLower() > DWARFS * next.shareUpper()) {
        boolean matters =
            Stream.of(next.lower(), next.upper())
                .anyMatch(bound -> new BigDecimal(bound).signum() != 0);
        return matters ? i : 0;
      }
    }
    return 0;
  }

  /** As it can be pasted into a shell. */
  private static String flag(String name) {
    String word =
        SHELL_WORD.matcher(name).matches() ? name : "'" + name.replace("'", "'\\''") + "'";
    return " --exogenous" + (name.startsWith("-") ? "=" : " ") + word;
  }
}
