package dev.banzhaf.wire;

import dev.banzhaf.answer.Update;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** Updates as CSV for a spreadsheet: a row for each listed fact, or one if none is listed. */
public final class UpdateCsv {
  private static final List<String> ANSWER_COLUMNS =
      List.of("answer", "sequence", "offset", "status", "certain");
  private static final List<String> FACT_COLUMNS =
      List.of("rank", "fact", "lower", "upper", "shareLower", "shareUpper", "value");
  private static final List<String> WIDE_COLUMNS =
      List.of("aggregate", "result", "measure", "chance", "chanceCount");
  private static final CSVFormat FORMAT =
      CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]|[\t\n]");
  private static final Pattern NUMBER = Pattern.compile("-?+\\d++(\\.\\d++)?+(E-?+\\d++)?+");

  private final Appendable out;
  private final boolean wide;

  /**
   * The header comes first, so the caller must know what follows.
   *
   * @param wide whether any update may be other than plain, which adds the columns of the aggregate
   *     and the measure
   */
  public UpdateCsv(Appendable out, boolean wide) {
    this.out = out;
    this.wide = wide;
  }

  /** Writes the header row, with the caller's own columns last. */
  public void header(String... more) throws IOException {
    row(ANSWER_COLUMNS, FACT_COLUMNS, WIDE_COLUMNS, more);
  }

  /** Writes an update's rows, each ending in the caller's own cells. */
  public void write(Update update, String... more) throws IOException {
    List<?> answer =
        List.of(
            text(update.answer()),
            update.sequence(),
            update.offset(),
            update.status(),
            update.certain());
    Update.Aggregated aggregated = update.aggregated();
    List<?> meaning =
        List.of(
            aggregated == null ? "" : aggregated.aggregate(),
            aggregated == null ? "" : number(aggregated.result()),
            update.settings().measure(),
            update.settings().measurement().chance(),
            update.chanceCount());
    if (update.facts().isEmpty()) {
      row(answer, Collections.nCopies(FACT_COLUMNS.size(), ""), meaning, more);
    }
    for (Update.Entry entry : update.facts()) {
      String value = Objects.requireNonNullElse(entry.value(), "");
      row(
          answer,
          List.of(
              entry.rank(),
              text(entry.fact()),
              number(entry.lower()),
              number(entry.upper()),
              entry.shareLower(),
              entry.shareUpper(),
              number(value)),
          meaning,
          more);
    }
  }

  private void row(List<?> answer, List<?> fact, List<?> meaning, String[] more)
      throws IOException {
    List<Object> cells = new ArrayList<>(answer);
    cells.addAll(fact);
    cells.addAll(wide ? meaning : List.of());
    Collections.addAll(cells, more);
    FORMAT.printRecord(out, cells.toArray());
  }

  /** A minus sign stays as it is, but only in front of a number. */
  private static String number(String cell) {
    return NUMBER.matcher(cell).matches() ? cell : text(cell);
  }

  /** A leading apostrophe keeps a spreadsheet from running the cell as a formula. */
  private static String text(String name) {
    String safe = Printable.escape(name, "\t\n");
    return FORMULA.matcher(safe).lookingAt() ? "'" + safe : safe;
  }
}
