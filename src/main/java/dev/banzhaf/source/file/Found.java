package dev.banzhaf.source.file;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.engine.Aggregate;
import java.util.List;
import java.util.Map;

/**
 * An event and where a file has it.
 *
 * @param whole whether the file gave a whole lineage, whose id the reader made
 */
record Found(long line, KeyedEvent event, boolean whole) {
  static Found lineage(
      long line,
      String answer,
      List<List<String>> clauses,
      List<String> exogenous,
      Map<String, Double> chances) {
    Event event = new Event(Event.Op.REPLACE, clauses, exogenous, List.of(), 1, false, null);
    return new Found(line, new KeyedEvent(answer, event.withChances(chances)), true);
  }

  static Found aggregate(long line, String answer, Aggregate aggregate, List<Event.Term> terms) {
    return new Found(
        line, new KeyedEvent(answer, Event.of(Event.Op.REPLACE, aggregate, terms)), true);
  }
}
