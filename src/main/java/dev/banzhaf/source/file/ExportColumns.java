package dev.banzhaf.source.file;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Tells what each column of an export is for, by its number from 0. In {@code town, sr_formula,
 * provsql}, the first names the answer, the second is its lineage, and the third is left out.
 */
record ExportColumns(ExportTable table) {
  /** Those whose cells make the id of a row's answer. */
  List<Integer> naming(int lineage) {
    int token = tokenColumn();
    int last = lastColumn();
    return columns(
        c ->
            c != lineage
                && c != token
                && (table.header().isEmpty()
                    ? c <= last
                    : !table.header().get(c).isEmpty() || !isEmpty(c)));
  }

  /**
   * The same beside an aggregate. Other aggregates and lineage are left out, since they change with
   * the data, and the answer's id must not.
   */
  List<Integer> namingAggregate(int aggregate) {
    Predicate<String> derived =
        cell -> cell.endsWith(" (*)") || Notation.FORMULA.marks(cell) || AggregateText.isSure(cell);
    return naming(aggregate).stream()
        .filter(c -> Notation.named(table.title(c)).isEmpty() && !has(c, derived))
        .toList();
  }

  /** ProvSQL's own column, or -1. It comes last, which is all that tells it with no header. */
  private int tokenColumn() {
    if (table.header().isEmpty()) {
      int last = lastColumn();
      return has(last, ProvSql::isToken) ? last : -1;
    }
    List<Integer> named =
        columns(c -> ProvSql.columnName(table.title(c)).equals(ProvSql.TOKEN_COLUMN));
    return named.isEmpty() ? -1 : named.get(0);
  }

  private int lastColumn() {
    int last = table.width() - 1;
    while (last > 0 && isEmpty(last)) {
      last--;
    }
    return last;
  }

  private boolean isEmpty(int column) {
    return table.rows().stream().allMatch(row -> row.cell(column).isEmpty());
  }

  /** The one that {@code --lineage-column} names. */
  int named(String wanted) throws Fault {
    List<Integer> named =
        columns(c -> ProvSql.columnName(table.title(c)).equals(ProvSql.columnName(wanted)));
    if (named.isEmpty()) {
      named = columns(c -> wanted.equals(Integer.toString(c + 1)));
    }
    if (named.size() != 1) {
      throw new Fault(
          "--lineage-column %s names %s of the columns %s; a number from 1 will do too"
              .formatted(
                  Fault.quote(wanted),
                  named.isEmpty() ? "none" : "several",
                  titles(columns(c -> true))));
    }
    return named.get(0);
  }

  /**
   * The one with the lineage: by its name, or else by the signs in its cells.
   *
   * @param aggregate whether the user says that it holds an aggregate
   */
  int lineage(boolean aggregate) throws Fault {
    List<Integer> found = columns(c -> aggregate && has(c, AggregateText::hasTerms));
    if (found.isEmpty()) {
      found = columns(c -> Notation.named(table.title(c)).isPresent());
    }
    if (found.isEmpty()) {
      found = columns(c -> has(c, Notation::isMarked));
      // Beside ProvSQL's token or another aggregate, one is known though its terms have no signs.
      if (found.isEmpty() ? tokenColumn() >= 0 : has(found.get(0), AggregateText::isSure)) {
        found = columns(c -> has(c, Notation::isMarked) || has(c, AggregateText::isSure));
      }
    }
    if (found.isEmpty() && tokenColumn() >= 0) {
      found = columns(c -> has(c, Notation::mayBePolynomial));
    }
    if (found.size() > 1) {
      throw new Fault(
          table.rows().get(0).line(),
          "the columns " + titles(found) + " all hold lineage; choose one with --lineage-column");
    }
    if (found.isEmpty()) {
      String cause =
          "no column holds the output of sr_why, sr_how, sr_formula or sr_boolexpr;"
              + " select one of them, or name its column with --lineage-column";
      Fault fault =
          table.header().isEmpty() || tokenColumn() < 0 ? Fault.foreign(cause) : new Fault(cause);
      throw PrintedAggregates.explain(fault, table.rows());
    }
    return found.get(0);
  }

  private boolean has(int column, Predicate<String> cell) {
    return table.column(column).stream().anyMatch(cell);
  }

  private List<Integer> columns(IntPredicate test) {
    return IntStream.range(0, table.width()).filter(test).boxed().toList();
  }

  private String titles(List<Integer> columns) {
    return columns.stream().limit(20).map(c -> Fault.quote(table.title(c))).collect(joining(", "));
  }
}
