package dev.banzhaf.source.file;

import static java.util.stream.Collectors.joining;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A ProvSQL export: one whole lineage a row, named by the row's other cells. */
final class Export {
  /** Excel cuts a longer cell to this, and what is left of a polynomial is still one. */
  private static final int SPREADSHEET_CELL = 32_767;

  private static final Pattern TRACE =
      Pattern.compile("(?i)provsql|sr[_ ](why|how|formula|boolexpr)|\\{\\{");

  private static final String CUT =
      "the lineage has just the 32,767 characters at which a spreadsheet cuts a cell; use the export itself";

  /** Enough to find an aggregate in a table whose layout is not known. */
  private static final Pattern ANY_SEPARATOR = Pattern.compile("[\t|│;\"]");

  private final Table table;
  private final Consumer<String> warnings;

  private Export(Table table, Consumer<String> warnings) {
    this.table = table;
    this.warnings = warnings;
  }

  static List<Found> read(
      String text, String name, @Nullable String lineageColumn, Consumer<String> warnings)
      throws Fault {
    Table table;
    try {
      table = Table.of(Normalizer.normalize(text, Normalizer.Form.NFC), lineageColumn);
    } catch (Fault fault) {
      // A ragged table with no sign of lineage is about something else, and not a damaged export.
      boolean export =
          lineageColumn != null || TRACE.matcher(text).find() || Notation.isMarked(text);
      Fault verdict = export || fault.isForeign() ? fault : Fault.foreign(Table.NO_EXPORT);
      throw verdict.isForeign() ? orAggregate(verdict, text) : verdict;
    }
    Spellings.joinedIn(text).ifPresent(warnings);
    if (table.rows().isEmpty()) {
      warnings.accept("has a header and no rows");
      return List.of();
    }
    Export export = new Export(table, warnings);
    int column = lineageColumn == null ? export.lineageColumn() : export.column(lineageColumn);
    if (table.column(column).stream().allMatch(cell -> cell.equals("1") || cell.equals("{{}}"))) {
      warnings.accept(
          "no lineage has a fact: the rows have no labels, or the query has an aggregate,"
              + " whose lineage only sr_formula keeps");
    }
    return export.lineages(name, column);
  }

  /** A file with no lineage may have an aggregate in its place, and its author needs to know. */
  private static Fault orAggregate(Fault noLineage, String text) {
    List<String> lines = text.lines().limit(100).toList();
    for (int i = 0; i < lines.size(); i++) {
      for (String cell : ANY_SEPARATOR.split(lines.get(i), -1)) {
        if (Aggregates.isOne(Row.trim(cell))) {
          return noLineage.and(i + 1, Aggregates.cause(Row.trim(cell)));
        }
      }
    }
    return noLineage;
  }

  private List<Found> lineages(String name, int column) throws Fault {
    List<String> cells = table.column(column);
    Notation notation = Notation.of(table.title(column), cells);
    boolean marked = cells.stream().anyMatch(notation::marks);
    Lookalikes lookalikes = new Lookalikes(table.title(column), cells, notation);
    if (notation == Notation.FORMULA && cells.stream().allMatch("0"::equals)) {
      warnings.accept("0 is read as a fact's name, though an aggregate of no rows prints so too");
    }
    List<Integer> naming = namingColumns(column);
    Expansion expansion = new Expansion();
    List<Found> found = new ArrayList<>();
    for (Row row : table.rows()) {
      StringBuilder answer = new StringBuilder(name);
      naming.forEach(
          c -> answer.append('/').append(row.cell(c).replace("%", "%25").replace("/", "%2F")));
      try {
        if (row.cell(column).isEmpty()) {
          throw new Fault("the lineage column " + Fault.quote(table.title(column)) + " is empty");
        }
        lookalikes.check(row.cell(column));
        if (notation != Notation.WHY && row.cell(column).length() == SPREADSHEET_CELL) {
          if (notation == Notation.HOW) {
            throw new Fault(CUT + ", or sr_formula");
          }
          warnings.accept("on line " + row.line() + ", " + CUT);
        }
        List<List<String>> clauses = notation.clauses(row.cell(column), marked, expansion);
        found.add(Found.lineage(row.line(), answer.toString(), clauses, List.of()));
      } catch (Fault fault) {
        throw new Fault(
            row.line(), "row " + Fault.quote(answer.toString()) + ": " + fault.getMessage());
      }
    }
    return found;
  }

  private List<Integer> namingColumns(int lineage) {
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

  /** ProvSQL's own column, or -1. It comes last, which is all that tells it with no header. */
  private int tokenColumn() {
    if (table.header().isEmpty()) {
      int last = lastColumn();
      return table.column(last).stream().anyMatch(Row::isToken) ? last : -1;
    }
    List<Integer> named = columns(c -> Row.columnName(table.title(c)).equals(Row.TOKEN_COLUMN));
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

  private int column(String wanted) throws Fault {
    List<Integer> named =
        columns(c -> Row.columnName(table.title(c)).equals(Row.columnName(wanted)));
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

  private int lineageColumn() throws Fault {
    List<Integer> found = columns(c -> Notation.named(table.title(c)).isPresent());
    if (found.isEmpty()) {
      found = columns(c -> table.column(c).stream().anyMatch(Notation::isMarked));
    }
    if (found.isEmpty() && tokenColumn() >= 0) {
      found = columns(c -> table.column(c).stream().anyMatch(Notation::mayBePolynomial));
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
      for (Row row : table.rows()) {
        for (String cell : row.cells()) {
          if (Aggregates.isOne(cell)) {
            throw fault.and(row.line(), Aggregates.cause(cell));
          }
        }
      }
      throw fault;
    }
    return found.get(0);
  }

  private List<Integer> columns(IntPredicate test) {
    return IntStream.range(0, table.width()).filter(test).boxed().toList();
  }

  private String titles(List<Integer> columns) {
    return columns.stream().limit(20).map(c -> Fault.quote(table.title(c))).collect(joining(", "));
  }
}
