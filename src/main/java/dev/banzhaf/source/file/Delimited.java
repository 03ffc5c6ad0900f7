package dev.banzhaf.source.file;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Rows whose cells a character separates: CSV, psql's unaligned layout, and COPY's text. */
record Delimited(String text, char separator) {
  /** In the order of their rarity in text. The last leaves a file of one column whole. */
  private static final List<Character> SEPARATORS = List.of('\t', '|', ';', ',', '\u001F');

  private static final int SAMPLE_ROWS = 50;
  private static final Pattern COPY_ESCAPE = Pattern.compile("\\\\([\\\\bfnrtv])");

  /** Takes the separator under which the first rows look most like an export. */
  static Delimited of(String text) {
    Delimited best = new Delimited(text, ',');
    int bestScore = 0;
    for (char separator : SEPARATORS) {
      Delimited candidate = new Delimited(text, separator);
      int score = candidate.score();
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  List<Row> rows() throws Fault {
    List<Row> rows = new ArrayList<>();
    long broken = parse(Integer.MAX_VALUE, rows);
    if (broken > 0) {
      throw new Fault(broken, "a quoted cell is not closed, or text follows its closing quote");
    }
    return rows;
  }

  boolean hasTabs() {
    return separator == '\t';
  }

  /** Undoes the escapes of COPY's text format. */
  static Row unescape(Row row) {
    List<String> cells = new ArrayList<>();
    for (String cell : row.cells()) {
      cells.add(
          cell.equals("\\N") ? "" : COPY_ESCAPE.matcher(cell).replaceAll(m -> escaped(m.group(1))));
    }
    return new Row(row.line(), cells);
  }

  private static String escaped(String letter) {
    int at = "\\bfnrtv".indexOf(letter);
    return Matcher.quoteReplacement("\\\b\f\n\r\t\u000B".substring(at, at + 1));
  }

  /** Counts rows of one width, and twice each cell that a wrong separator would have spoilt. */
  private int score() {
    List<Row> sample = new ArrayList<>();
    parse(SAMPLE_ROWS, sample);
    Map<Integer, Integer> rowsByWidth = new HashMap<>(Map.of(1, 0));
    int whole = 0;
    for (Row row : sample) {
      rowsByWidth.merge(row.width(), row.width() > 1 ? 1 : 0, Integer::sum);
      for (String cell : row.cells()) {
        boolean hasCommas = Notation.WHY.marks(cell) || AggregateText.isCall(cell);
        whole += ProvSql.isToken(cell) || ProvSql.isOwnColumn(cell) || hasCommas ? 1 : 0;
      }
    }
    return Collections.max(rowsByWidth.values()) + 2 * whole;
  }

  /** Returns the line where the quoting breaks, or 0. */
  private long parse(int limit, List<Row> rows) {
    long broken = parse(limit, true, rows);
    if (broken > 0 && (separator == '\t' || separator == '|')) {
      rows.clear(); // psql quotes nothing in these layouts, so the quote was part of a value
      return parse(limit, false, rows);
    }
    return broken;
  }

  private long parse(int limit, boolean quoted, List<Row> rows) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setQuote(quoted ? Character.valueOf('"') : null)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(separator != '\t')
            .get();
    long line = 1;
    try (CSVParser parser = CSVParser.parse(text, format)) {
      Iterator<CSVRecord> records = parser.iterator();
      while (rows.size() < limit && records.hasNext()) {
        Row row = new Row(line, records.next().toList());
        if (row.filled() > 0) {
          rows.add(row);
        }
        line = parser.getCurrentLineNumber() + 1;
      }
      return 0;
    } catch (IOException | UncheckedIOException e) {
      return line;
    }
  }
}
