package dev.banzhaf.source.file;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An export's table, without the titles above it and psql's remarks around it.
 *
 * <p>Nothing marks where a table begins, so the search starts from a row that must be data, as it
 * has a lineage or a token, and looks upward for a header:
 *
 * <pre>
 * Sales by town      a title, since it is narrower than the rows
 * town,sr_formula    the header, by its name
 * Lyon,a             data, since it is below the header
 * Oslo,b ⊗ c         the first sure row
 * (2 rows)           noise
 * </pre>
 *
 * @param header the columns' names; none when the export has no header
 */
record ExportTable(List<String> header, List<Row> rows, int width) {
  static final String NO_EXPORT = "neither JSON nor a table with a ProvSQL lineage column";

  private static final Pattern REMARK =
      Pattern.compile(
          "\\(\\d+\\h?\\p{L}[\\p{L} ]*\\)|Time: [\\d.,]+ ms.*|(COPY|SELECT) \\d+|\\w+[=-][*!]?[#>]( .*)?");
  private static final Pattern COLUMN_NAME = Pattern.compile("[\\p{L}_ ?]*");

  static ExportTable of(String text, ReadOptions options) throws Fault {
    Optional<List<Row>> aligned = Aligned.rows(text);
    if (aligned.isPresent()) {
      return find(aligned.get(), options);
    }
    Delimited delimited = Delimited.of(text);
    ExportTable table = find(delimited.rows(), options);
    if (delimited.hasTabs() && table.header.isEmpty()) {
      return new ExportTable(
          List.of(), table.rows.stream().map(Delimited::unescape).toList(), table.width);
    }
    return table;
  }

  /** Whether this is an empty row, a rule, or a remark of psql's. */
  static boolean isNoise(Row row) {
    String first = row.cell(0);
    return row.filled() == 0
        || (row.filled() == 1 && (Aligned.isRule(first) || REMARK.matcher(first).matches()));
  }

  List<String> column(int column) {
    return rows.stream().map(row -> row.cell(column)).toList();
  }

  /** The column's name, or its number where it has none. */
  String title(int column) {
    return header.isEmpty() || header.get(column).isEmpty()
        ? "" + (column + 1)
        : header.get(column);
  }

  private static ExportTable find(List<Row> lines, ReadOptions options) throws Fault {
    String lineageColumn = options.lineageColumn();
    // Any table may have a cell such as 2*3+4*5, so that counts only on the user's word.
    Predicate<String> lineage =
        cell ->
            Notation.isMarked(cell)
                || (options.aggregate() != null && AggregateText.hasTerms(cell));
    List<Row> all = lines.stream().filter(row -> !isNoise(row)).toList();
    if (Expanded.areFields(all)) {
      all = Expanded.pivot(all);
    }
    int first = firstSureRow(all, lineage);
    int header = namedHeader(all, first, lineageColumn);
    if (header < 0 && first < all.size()) {
      header = unnamedHeader(all, first, lineage);
    }
    if (header < 0 && first == all.size()) {
      throw Fault.foreign(
          all.isEmpty()
              ? "holds no rows"
              : NO_EXPORT + (lineageColumn == null ? "" : " named " + Fault.quote(lineageColumn)));
    }
    int start = header >= 0 ? header + 1 : runStart(all, first);
    Row model = all.get(header >= 0 ? header : first);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      Row row = all.get(i);
      boolean isData =
          i >= start ? header < 0 || !row.cells().equals(model.cells()) : row.has(lineage);
      if (isData) {
        checkWidth(row, model);
        rows.add(row);
      }
    }
    return new ExportTable(header >= 0 ? model.cells() : List.of(), rows, model.width());
  }

  /** The first row that must be data, as it has the usual width and a lineage or a token. */
  private static int firstSureRow(List<Row> all, Predicate<String> lineage) {
    Map<Integer, List<Integer>> byWidth = new TreeMap<>(Comparator.reverseOrder());
    for (int i = 0; i < all.size(); i++) {
      Row row = all.get(i);
      if (row.has(lineage) || row.has(ProvSql::isToken)) {
        byWidth.computeIfAbsent(row.width(), width -> new ArrayList<>()).add(i);
      }
    }
    return byWidth.isEmpty()
        ? all.size()
        : Collections.max(byWidth.values(), Comparator.comparingInt(List::size)).get(0);
  }

  private static int namedHeader(List<Row> all, int before, @Nullable String lineageColumn) {
    String wanted =
        lineageColumn == null || lineageColumn.matches("\\d+")
            ? "lineage"
            : ProvSql.columnName(lineageColumn);
    for (int i = before - 1; i >= 0; i--) {
      Row row = all.get(i);
      boolean isTitle = before < all.size() && row.filled() == 1 && all.get(before).filled() > 1;
      if (!isTitle
          && row.cells().stream()
              .anyMatch(c -> ProvSql.isOwnColumn(c) || ProvSql.columnName(c).equals(wanted))) {
        return all.stream().map(Row::cells).toList().indexOf(row.cells()); // it may be repeated
      }
    }
    return -1;
  }

  /** Rows above the first sure one may still be data: a lineage of one fact has no operator. */
  private static int unnamedHeader(List<Row> all, int first, Predicate<String> lineage)
      throws Fault {
    Row sure = all.get(first);
    int top = runStart(all, first);
    if (sure.has(cell -> ProvSql.isToken(cell) || Notation.WHY.marks(cell))) {
      return top < first ? first - 1 : -1;
    }
    int column = 0;
    while (!lineage.test(sure.cell(column))) {
      column++;
    }
    int header = -1;
    for (int i = top; i < first; i++) {
      if (COLUMN_NAME.matcher(all.get(i).cell(column)).matches()) {
        if (i > top) {
          throw new Fault(
              all.get(i).line(),
              "this could be the header or a row; name the lineage column with --lineage-column");
        }
        header = i;
      }
    }
    return header;
  }

  /** Where the rows of this one's shape begin. A spreadsheet pads a title to the table's width. */
  private static int runStart(List<Row> all, int last) {
    Row model = all.get(last);
    int start = last;
    while (start > 0
        && all.get(start - 1).width() == model.width()
        && all.get(start - 1).filled() >= Math.min(2, model.filled())) {
      start--;
    }
    return start;
  }

  private static void checkWidth(Row row, Row model) throws Fault {
    for (int c = Math.min(row.width(), model.width());
        c < Math.max(row.width(), model.width());
        c++) {
      if (!row.cell(c).isEmpty() || !model.cell(c).isEmpty()) {
        throw new Fault(
            row.line(),
            "%d cell%s where line %d has %d; the row is cut off, or a value holds the separator"
                .formatted(row.width(), row.width() == 1 ? "" : "s", model.line(), model.width()));
      }
    }
  }
}
