package dev.banzhaf.source.file;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Limits;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.engine.Aggregate;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The events of all files that are read together, checked against the limits and each other. */
final class Gathering {
  /** An event, and where it was read. The line is 0 if it is the whole file. */
  record Source(String file, long line, KeyedEvent keyed) {
    String place() {
      return file + (line > 0 ? ", line " + line : "");
    }
  }

  private final List<Source> sources = new ArrayList<>();
  private final Map<String, Source> wholeLineages = new HashMap<>();

  void add(String file, Found found) throws Fault {
    Source source = new Source(file, found.line(), found.event());
    String answer = found.event().answer();
    Event event = found.event().event();
    try {
      Limits.checkAnswerId(answer);
      if (event != null) {
        Limits.check(event);
      }
    } catch (RejectedException e) {
      throw new Fault(found.line(), e.reason());
    }
    Source earlier = found.whole() ? wholeLineages.putIfAbsent(answer, source) : null;
    // The later lineage would replace the earlier, and nobody would know.
    if (earlier != null && !Lineage.of(earlier).equals(Lineage.of(source))) {
      String where =
          earlier.file.equals(file)
              ? "on line "
                  + earlier.line
                  + "; group the query's rows, or select a column that tells them apart"
              : "in "
                  + earlier.file
                  + "; give the files different names, or read them one at a time";
      throw new Fault(
          found.line(), "the answer " + Fault.quote(answer) + " has another lineage " + where);
    }
    sources.add(source);
  }

  /** All of them in order, after a warning of any ids that look the same and are not. */
  List<KeyedEvent> events(Consumer<String> warnings) {
    Spellings.report(sources, warnings);
    return sources.stream().map(Source::keyed).toList();
  }

  /** All that a whole lineage says, in no order. Its terms' ids are only their places. */
  private record Lineage(
      Set<Set<String>> clauses,
      Set<String> exogenous,
      Map<String, Double> chances,
      @Nullable Aggregate aggregate,
      Map<Term, Long> terms) {
    static Lineage of(Source source) {
      Event event = Objects.requireNonNull(source.keyed.event());
      return new Lineage(
          unordered(event.clauses()),
          Set.copyOf(event.exogenous()),
          event.chances(),
          event.aggregate(),
          event.terms().stream()
              .collect(groupingBy(t -> new Term(t.weight(), unordered(t.clauses())), counting())));
    }
  }

  private record Term(@Nullable BigDecimal weight, Set<Set<String>> clauses) {}

  private static Set<Set<String>> unordered(List<List<String>> clauses) {
    return clauses.stream().<Set<String>>map(HashSet::new).collect(toSet());
  }
}
