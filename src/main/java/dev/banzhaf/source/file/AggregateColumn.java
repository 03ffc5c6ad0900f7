package dev.banzhaf.source.file;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.answer.Weights;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.source.file.ReadOptions.SqlAggregate;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An export's column in which every row is the value of one aggregate.
 *
 * @param marked whether any cell shows the signs of {@code sr_formula}
 */
record AggregateColumn(SqlAggregate function, boolean marked) {
  /**
   * Empty if these cells are lineage, or may be.
   *
   * @param given what the user says they are
   */
  static Optional<AggregateColumn> of(
      String title, List<String> cells, @Nullable SqlAggregate given) {
    boolean marked = cells.stream().anyMatch(Notation.FORMULA::marks);
    if (given != null) {
      return Optional.of(new AggregateColumn(given, marked));
    }
    // ProvSQL's other functions print no aggregates.
    if (Notation.named(title).orElse(Notation.FORMULA) != Notation.FORMULA) {
      return Optional.empty();
    }
    SqlAggregate function = null;
    boolean sure = false;
    for (String cell : cells) {
      AggregateText text = AggregateText.parse(cell).orElse(null);
      if (text != null) {
        sure |= text.isSure();
        function = function == null ? text.function() : function;
      } else if (PrintedAggregates.isLineage(cell) && !Lookalikes.isMissing(cell)) {
        return Optional.empty();
      }
    }
    // Of a single term, the sum is the least and the greatest too.
    return sure
        ? Optional.of(
            new AggregateColumn(Objects.requireNonNullElse(function, SqlAggregate.SUM), marked))
        : Optional.empty();
  }

  /** One answer, or for an average its sum and its count. */
  List<Found> answers(long line, String answer, String cell, Multiplier multiplier) throws Fault {
    List<Event.Term> terms = Lookalikes.isNull(cell) ? List.of() : terms(cell, multiplier);
    if (function != SqlAggregate.AVG) {
      Aggregate aggregate = Aggregate.valueOf(summed(function).name());
      return List.of(Found.aggregate(line, answer, aggregate, terms));
    }
    List<Event.Term> ones =
        terms.stream().map(t -> new Event.Term(t.id(), BigDecimal.ONE, t.clauses())).toList();
    return List.of(
        Found.aggregate(line, answer + "/sum", Aggregate.SUM, terms),
        Found.aggregate(line, answer + "/count", Aggregate.SUM, ones));
  }

  /** Numbered from 1, since equal terms are rows of their own, and each counts. */
  private List<Event.Term> terms(String cell, Multiplier multiplier) throws Fault {
    AggregateText text =
        AggregateText.parse(cell).orElseThrow(() -> PrintedAggregates.unreadable(cell));
    SqlAggregate own = text.function();
    if (own != null && own != summed(function)) {
      throw new Fault(
          "%s is a value of %s, and the column is read as %s; a column holds one aggregate"
              .formatted(Fault.quote(cell), word(own), word(function)));
    }
    List<Event.Term> terms = new ArrayList<>(text.terms().size());
    for (AggregateText.Term term : text.terms()) {
      String id = Integer.toString(terms.size() + 1);
      try {
        List<List<String>> clauses = Notation.FORMULA.clauses(term.lineage(), marked, multiplier);
        clauses.replaceAll(List::copyOf); // a list that can grow takes twice the room
        terms.add(new Event.Term(id, Weights.parse(term.weight()), List.copyOf(clauses)));
      } catch (Fault fault) {
        throw new Fault("term " + id + ": " + fault.getMessage());
      } catch (RejectedException e) {
        throw new Fault("term " + id + ": " + e.reason());
      }
    }
    return terms;
  }

  private static SqlAggregate summed(SqlAggregate function) {
    return function == SqlAggregate.COUNT ? SqlAggregate.SUM : function;
  }

  private static String word(SqlAggregate function) {
    return function.name().toLowerCase(Locale.ROOT);
  }
}
