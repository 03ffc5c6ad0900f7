package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.banzhaf.answer.KeyedEvent;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;

/** One call of the reader, with what it gave and what it warned of. */
record Reading(List<KeyedEvent> events, List<String> warnings) {
  static final ReadOptions NAMED_Q = new ReadOptions("q", null, null);

  static Reading of(String text) throws UnreadableFileException {
    return of(text.getBytes(UTF_8), NAMED_Q);
  }

  static Reading of(byte[] bytes, ReadOptions options) throws UnreadableFileException {
    return of(List.of("-"), bytes, options);
  }

  static Reading ofPath(Object path, ReadOptions options) throws UnreadableFileException {
    return of(List.of(path.toString()), new byte[0], options);
  }

  private static Reading of(List<String> paths, byte[] input, ReadOptions options)
      throws UnreadableFileException {
    List<String> warnings = new ArrayList<>();
    return new Reading(
        LineageFiles.read(paths, new ByteArrayInputStream(input), options, warnings::add),
        warnings);
  }

  static String refusal(String text) {
    return refusal(text.getBytes(UTF_8));
  }

  static String refusal(byte[] bytes) {
    return assertThrows(UnreadableFileException.class, () -> of(bytes, NAMED_Q)).getMessage();
  }

  /** Each event as text such as {@code q/Lyon = a b | c}, with clauses and facts sorted. */
  List<String> lineages() {
    return events.stream().map(e -> e.answer() + " = " + text(e.event().clauses())).toList();
  }

  /** Each event as text such as {@code q/Lyon = SUM 2: a b | c, 1: d}. */
  List<String> aggregates() {
    return events.stream()
        .map(
            e ->
                e.event().terms().stream()
                    .map(term -> term.weight() + ": " + text(term.clauses()))
                    .collect(joining(", ", e.answer() + " = " + e.event().aggregate() + " ", ""))
                    .strip())
        .toList();
  }

  static String text(Collection<? extends Collection<String>> clauses) {
    return clauses.stream()
        .map(clause -> clause.isEmpty() ? "true" : String.join(" ", new TreeSet<>(clause)))
        .sorted()
        .distinct()
        .collect(joining(" | "));
  }
}
