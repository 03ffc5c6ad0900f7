package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.database.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the rows of a relation make answers. Rows with the same keys are a group. It has an answer
 * for each aggregation, or one plain answer if there is none.
 *
 * @param relation its items are the keys, and then the arguments of the aggregations
 * @param keys how many there are. With none, all rows are one group, even if there is no row
 * @param keysMerge whether keys that the database finds equal are the same, or only those that are
 *     spelled alike
 * @param namesMerge the same of printed rows
 * @param names the values in an answer's id
 */
public record Selection(
    Relation relation,
    int keys,
    boolean keysMerge,
    boolean namesMerge,
    List<Name> names,
    List<Aggregation> aggregations,
    @Nullable Choice choice) {

  /**
   * A value in an id.
   *
   * @param column its place in the rows of the choice
   * @param key which key it is. If none, only the choice has its value
   */
  public record Name(int column, int key, ValueType type) {
    public static final int NO_KEY = -1;

    public boolean isKey() {
      return key != NO_KEY;
    }
  }

  public enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX
  }

  /**
   * One aggregate.
   *
   * @param item which of the relation's items is its argument
   */
  public record Aggregation(String label, Kind kind, boolean distinct, int item) {
    public boolean isExtreme() {
      return kind == Kind.MIN || kind == Kind.MAX;
    }

    /** Whether each row is a term, and not each value. */
    public boolean countsRows() {
      return !distinct && !isExtreme();
    }
  }

  /**
   * The query as it was written, with the keys that it does not select added to its select list.
   * Only the groups that it gives have answers.
   *
   * @param width how many columns it then has
   * @param keyColumns the column of each key
   * @param ordered whether the order of its rows means anything
   * @param drops whether it may give fewer groups than there are
   * @param printed where one printed row can stand for several groups: the query with its LIMIT and
   *     DISTINCT ON, which {@code sql} then lacks
   */
  public record Choice(
      String sql,
      int width,
      List<Integer> keyColumns,
      boolean ordered,
      boolean drops,
      @Nullable String printed) {}

  /** Whether its rows need an identity, beyond their facts, to be counted. */
  public boolean needsIdentity() {
    return aggregations.stream().anyMatch(Aggregation::countsRows) && !relation.isOneJoin();
  }
}
