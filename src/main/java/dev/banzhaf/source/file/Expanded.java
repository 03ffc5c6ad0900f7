package dev.banzhaf.source.file;

import java.util.ArrayList;
import java.util.List;

/** psql's expanded output ({@code -x}), where each line is a column's name and its value. */
final class Expanded {
  private Expanded() {}

  /** Whether these rows are such lines, though no heading of a record says so. */
  static boolean areFields(List<Row> rows) {
    return rows.stream()
        .anyMatch(
            row ->
                row.width() == 2
                    && ProvSql.isOwnColumn(row.cell(0))
                    && (ProvSql.isToken(row.cell(1)) || Notation.isMarked(row.cell(1))));
  }

  /** A header, and a row for each record. */
  static List<Row> pivot(List<Row> lines) throws Fault {
    List<Row> fields = lines.stream().filter(row -> !ExportTable.isNoise(row)).toList();
    List<String> names = new ArrayList<>();
    for (Row field : fields) {
      if (!names.isEmpty() && field.cell(0).equals(names.get(0))) {
        break;
      }
      names.add(field.cell(0));
    }
    List<Row> rows = new ArrayList<>();
    for (int first = 0; first < fields.size(); first += names.size()) {
      List<String> values = new ArrayList<>();
      for (String name : names) {
        int at = first + values.size();
        Row field = fields.get(Math.min(at, fields.size() - 1));
        if (at == fields.size() || field.width() != 2 || !field.cell(0).equals(name)) {
          throw new Fault(
              field.line(), "expected the column " + Fault.quote(name) + " and a value");
        }
        values.add(field.cell(1));
      }
      rows.add(new Row(fields.get(first).line(), values));
    }
    if (!rows.isEmpty()) {
      rows.add(0, new Row(rows.get(0).line(), names));
    }
    return rows;
  }
}
