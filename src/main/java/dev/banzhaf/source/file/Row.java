package dev.banzhaf.source.file;

import java.util.List;
import java.util.function.Predicate;

/**
 * One row of a table, with no space around its cells.
 *
 * @param line where it starts in the file
 */
record Row(long line, List<String> cells) {
  Row {
    cells = cells.stream().map(Text::trim).toList();
  }

  int width() {
    return cells.size();
  }

  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  boolean has(Predicate<String> cell) {
    return cells.stream().anyMatch(cell);
  }

  long filled() {
    return cells.stream().filter(cell -> !cell.isEmpty()).count();
  }
}
