package dev.banzhaf.source.file;

import dev.banzhaf.source.file.ReadOptions.SqlAggregate;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A ProvSQL export: one whole lineage or aggregate a row, named by the row's other cells. */
final class Export {
  /** Excel cuts a longer cell to this, and what is left of a polynomial is still one. */
  private static final int SPREADSHEET_CELL = 32_767;

  private static final Pattern TRACE =
      Pattern.compile("(?i)provsql|sr[_ ](why|how|formula|boolexpr)|\\{\\{");

  private static final String CUT =
      "the lineage has just the 32,767 characters at which a spreadsheet cuts a cell; use the export itself";

  private static final int ROUGH_ROWS = 100;
  private static final Pattern ANY_SEPARATOR = Pattern.compile("[\t|│;\"]");

  private interface CellReader {
    List<Found> read(long line, String answer, String cell) throws Fault;
  }

  private Export() {}

  static List<Found> read(String text, String name, ReadOptions options, Consumer<String> warnings)
      throws Fault {
    String lineageColumn = options.lineageColumn();
    ExportTable table;
    try {
      table = ExportTable.of(Normalizer.normalize(text, Normalizer.Form.NFC), options);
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
    int column =
        lineageColumn == null
            ? columns.lineage(options.aggregate() != null)
            : columns.named(lineageColumn);
    Lookalikes.checkColumn(table.title(column), table.column(column));
    Optional<AggregateColumn> aggregate =
        AggregateColumn.of(table.title(column), table.column(column), options.aggregate());
    if (aggregate.isPresent()) {
      warnOfNulls(table, column, warnings);
      CellReader reader =
          aggregates(aggregate.get(), table.title(column), options.aggregate() != null, warnings);
      return answers(table, name, columns.namingAggregate(column), column, reader);
    }
    return answers(table, name, columns.naming(column), column, lineages(table, column, warnings));
  }

  /** The first lines of a table whose layout is not known, cut at anything that may part cells. */
  private static List<Row> roughRows(String text) {
    List<Row> rows = new ArrayList<>();
    for (String line : text.lines().limit(ROUGH_ROWS).toList()) {
      rows.add(new Row(rows.size() + 1L, List.of(ANY_SEPARATOR.split(line, -1))));
    }
    return rows;
  }

  private static CellReader lineages(ExportTable table, int column, Consumer<String> warnings) {
    List<String> cells = table.column(column);
    Notation notation = Notation.of(table.title(column), cells);
    boolean marked = cells.stream().anyMatch(notation::marks);
    Lookalikes lookalikes = new Lookalikes(table.title(column), cells, notation);
    if (cells.stream().allMatch(cell -> cell.equals("1") || cell.equals("{{}}"))) {
      warnings.accept(
          "no lineage has a fact: the rows have no labels, or the query has an aggregate,"
              + " whose lineage only sr_formula keeps");
    }
    if (notation == Notation.FORMULA && cells.stream().allMatch("0"::equals)) {
      warnings.accept(
          "0 is read as a fact's name; if it is an aggregate of no rows, give --aggregate");
    }
    Multiplier multiplier = new Multiplier();
    return (line, answer, cell) -> {
      Lookalikes.checkPresent(table.title(column), cell);
      lookalikes.check(cell);
      if (notation != Notation.WHY && cell.length() == SPREADSHEET_CELL) {
        if (notation == Notation.HOW) {
          throw new Fault(CUT + ", or sr_formula");
        }
        warnings.accept("on line " + line + ", " + CUT);
      }
      List<List<String>> clauses = notation.clauses(cell, marked, multiplier);
      return List.of(Found.lineage(line, answer, clauses, List.of(), Map.of()));
    };
  }

  /** ProvSQL prints NULL for a group whose values all are, but a lost cell looks the same. */
  private static void warnOfNulls(ExportTable table, int column, Consumer<String> warnings) {
    List<Row> nulls = table.rows().stream().filter(r -> Lookalikes.isNull(r.cell(column))).toList();
    if (!nulls.isEmpty()) {
      warnings.accept(
          "on line %s%s, the aggregate is empty or NULL, and is read as having no terms"
              .formatted(
                  nulls.get(0).line(),
                  nulls.size() > 1 ? " and " + (nulls.size() - 1) + " more" : ""));
    }
  }

  private static CellReader aggregates(
      AggregateColumn column, String title, boolean given, Consumer<String> warnings) {
    if (column.function() == SqlAggregate.AVG) {
      warnings.accept("an average is explained as two answers, its sum and its count");
    }
    Multiplier multiplier = new Multiplier();
    return (line, answer, cell) -> {
      if (!Lookalikes.isNull(cell)) {
        Lookalikes.checkPresent(title, cell);
      }
      if (cell.length() == SPREADSHEET_CELL) {
        if (!given) {
          throw new Fault(CUT + ", or give --aggregate if it is whole");
        }
        warnings.accept("on line " + line + ", " + CUT);
      }
      return column.answers(line, answer, cell, multiplier);
    };
  }

  private static List<Found> answers(
      ExportTable table, String name, List<Integer> naming, int column, CellReader reader)
      throws Fault {
    List<Found> found = new ArrayList<>();
    for (Row row : table.rows()) {
      StringBuilder answer = new StringBuilder(name);
      naming.forEach(
          c -> answer.append('/').append(row.cell(c).replace("%", "%25").replace("/", "%2F")));
      try {
        found.addAll(reader.read(row.line(), answer.toString(), row.cell(column)));
      } catch (Fault fault) {
        throw new Fault(
            row.line(), "row " + Fault.quote(answer.toString()) + ": " + fault.getMessage());
      }
    }
    return found;
  }
}
