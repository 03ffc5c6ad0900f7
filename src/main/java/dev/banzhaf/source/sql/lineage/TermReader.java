package dev.banzhaf.source.sql.lineage;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.answer.RejectedException;
import dev.banzhaf.answer.Weights;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.source.sql.Ids;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.algebra.Selection;
import dev.banzhaf.source.sql.algebra.Selection.Aggregation;
import dev.banzhaf.source.sql.database.ValueType;
import dev.banzhaf.source.sql.lineage.AnswerQueue.Fact;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/**
 * Makes one aggregate's terms of the rows of each group: one for each row under COUNT and SUM, and
 * one for each value under DISTINCT, MIN and MAX.
 */
final class TermReader {
  private static final Set<String> NO_NUMBERS = Set.of("", "NaN", "Infinity", "-Infinity");

  private final Aggregation aggregation;
  private final boolean numeric;
  private final int column;
  private final AnswerQueue queue;
  private final Set<String> differences;

  // What the group at hand has shown.
  private boolean weighed;
  private boolean skipped;
  private boolean extremeIsNoNumber;

  /**
   * @param numeric whether its argument's type is one of numbers, which decides where no row does
   * @param column that of its weight, which its mark follows
   */
  TermReader(
      Aggregation aggregation,
      boolean numeric,
      int column,
      AnswerQueue queue,
      Set<String> differences) {
    this.aggregation = aggregation;
    this.numeric = numeric;
    this.column = column;
    this.queue = queue;
    this.differences = differences;
  }

  void begin(String id) {
    queue.begin(id);
    weighed = false;
    skipped = false;
    extremeIsNoNumber = false;
  }

  /** Takes a clause of the row that has this term's id. */
  void read(ResultSet row, String rowTerm, List<Fact> facts) throws SQLException {
    Object value = row.getObject(column);
    if (value == null) {
      return;
    }
    String weight = value instanceof Double real ? ValueSpelling.real(real) : value.toString();
    if (aggregation.isExtreme() && NO_NUMBERS.contains(weight)) {
      if (row.getObject(column + 1) == null) {
        skipped = true;
      } else {
        extremeIsNoNumber = true;
        queue.addPlain(facts);
      }
      return;
    }
    BigDecimal number = number(weight, facts);
    weighed = true;
    if (aggregation.countsRows()) {
      queue.add(rowTerm, number.toString(), facts);
      return;
    }
    // Rows that share a term may spell its weight differently.
    BigDecimal shortest = number.stripTrailingZeros();
    String text = (shortest.scale() < 0 ? shortest.setScale(0) : shortest).toString();
    queue.add(
        Ids.term(
            List.of(
                aggregation.isExtreme()
                    ? text
                    : ValueSpelling.of(row, column + 1, ValueType.UNKNOWN))),
        text,
        facts);
  }

  private BigDecimal number(String weight, List<Fact> facts) {
    try {
      return Weights.parse(weight);
    } catch (RejectedException e) {
      String from = Refusals.shortened(facts.stream().map(Fact::id).collect(joining(", ")));
      throw QueryException.refused(
          "the aggregate " + aggregation.label() + (from.isEmpty() ? "" : " at " + from),
          e.reason() + "; leave such rows out with FILTER or WHERE");
    }
  }

  void end(String id) {
    String label = Refusals.shortened(aggregation.label());
    if (aggregation.isExtreme() && (extremeIsNoNumber || !(weighed || numeric))) {
      differences.add(
          label + " is no number, so it is explained as whether some row has that value");
      queue.end(id, Aggregate.ANY);
      return;
    } else if (skipped) {
      differences.add(label + " leaves out the values that are no finite numbers");
    } else if (!weighed && aggregation.kind() != Selection.Kind.COUNT) {
      differences.add("an aggregate of no values is explained as 0, not NULL");
    }
    queue.end(
        id,
        switch (aggregation.kind()) {
          case COUNT, SUM -> Aggregate.SUM;
          case MIN -> Aggregate.MIN;
          case MAX -> Aggregate.MAX;
        });
  }
}
