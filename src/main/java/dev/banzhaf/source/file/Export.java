package dev.banzhaf.source.file;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A ProvSQL export: one whole lineage a row, named by the row's other cells. */
final class Export {
  /** Excel cuts a longer cell to this, and what is left of a polynomial is still one. */
  private static final int SPREADSHEET_CELL = 32_767;

  private static final Pattern TRACE =
      Pattern.compile("(?i)provsql|sr[_ ](why|how|formula|boolexpr)|\\{\\{");

  private static final String CUT =
      "the lineage has just the 32,767 characters at which a spreadsheet cuts a cell; use the export itself";

  private static final int ROUGH_ROWS = 100;
  private static final Pattern ANY_SEPARATOR = Pattern.compile("[\t|│;\"]");

  private Export() {}

  static List<Found> read(
      String text, String name, @Nullable String lineageColumn, Consumer<String> warnings)
      throws Fault {
    ExportTable table;
    try {
      table = ExportTable.of(Normalizer.normalize(text, Normalizer.Form.NFC), lineageColumn);
    } catch (Fault fault) {
      // A ragged table with no sign of lineage is about something else, and not a damaged export.
      boolean export =
          lineageColumn != null || TRACE.matcher(text).find() || Notation.isMarked(text);
      Fault verdict = export || fault.isForeign() ? fault : Fault.foreign(ExportTable.NO_EXPORT);
      throw verdict.isForeign() ? PrintedAggregates.explain(verdict, roughRows(text)) : verdict;
    }
    Spellings.joinedIn(text).ifPresent(warnings);
    if (table.rows().isEmpty()) {
      warnings.accept("has a header and no rows");
      return List.of();
    }
    ExportColumns columns = new ExportColumns(table);
    int column = lineageColumn == null ? columns.lineage() : columns.named(lineageColumn);
    if (table.column(column).stream().allMatch(cell -> cell.equals("1") || cell.equals("{{}}"))) {
      warnings.accept(
          "no lineage has a fact: the rows have no labels, or the query has an aggregate,"
              + " whose lineage only sr_formula keeps");
    }
    return lineages(columns, name, column, warnings);
  }

  /** The first lines of a table whose layout is not known, cut at anything that may part cells. */
  private static List<Row> roughRows(String text) {
    List<Row> rows = new ArrayList<>();
    for (String line : text.lines().limit(ROUGH_ROWS).toList()) {
      rows.add(new Row(rows.size() + 1L, List.of(ANY_SEPARATOR.split(line, -1))));
    }
    return rows;
  }

  private static List<Found> lineages(
      ExportColumns columns, String name, int column, Consumer<String> warnings) throws Fault {
    ExportTable table = columns.table();
    List<String> cells = table.column(column);
    Notation notation = Notation.of(table.title(column), cells);
    boolean marked = cells.stream().anyMatch(notation::marks);
    Lookalikes lookalikes = new Lookalikes(table.title(column), cells, notation);
    if (notation == Notation.FORMULA && cells.stream().allMatch("0"::equals)) {
      warnings.accept("0 is read as a fact's name, though an aggregate of no rows prints so too");
    }
    List<Integer> naming = columns.naming(column);
    Multiplier multiplier = new Multiplier();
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
        List<List<String>> clauses = notation.clauses(row.cell(column), marked, multiplier);
        found.add(Found.lineage(row.line(), answer.toString(), clauses, List.of()));
      } catch (Fault fault) {
        throw new Fault(
            row.line(), "row " + Fault.quote(answer.toString()) + ": " + fault.getMessage());
      }
    }
    return found;
  }
}
