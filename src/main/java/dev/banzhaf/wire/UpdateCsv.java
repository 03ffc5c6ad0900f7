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
  private static final List<String> AGGREGATE_COLUMNS = List.of("aggregate", "result");
  private static final CSVFormat FORMAT =
      CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]|[\t\n]");
  private static final Pattern NUMBER = Pattern.compile("-?+\\d++(\\.\\d++)?+(E-?+\\d++)?+");

  private final Appendable out;
  private final boolean aggregates;

  /**
   * The header comes first, so the caller must know what follows.
   *
   * @param aggregates whether any update may be an aggregate's. That adds the columns {@code
   *     aggregate} and {@code result}, which are empty for a plain answer
   */
  public UpdateCsv(Appendable out, boolean aggregates) {
    this.out = out;
    this.aggregates = aggregates;
  }

  /** Writes the header row, with the caller's own columns last. */
  public void header(String... more) throws IOException {
    row(ANSWER_COLUMNS, FACT_COLUMNS, AGGREGATE_COLUMNS, more);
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
    List<?> aggregate =
        aggregated == null
            ? List.of("", "")
            : List.of(aggregated.aggregate(), number(aggregated.result()));
    if (update.facts().isEmpty()) {
      row(answer, Collections.nCopies(FACT_COLUMNS.size(), ""), aggregate, more);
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
          aggregate,
          more);
    }
  }

  private void row(List<?> answer, List<?> fact, List<?> aggregate, String[] more)
      throws IOException {
    List<Object> cells = new ArrayList<>(answer);
    cells.addAll(fact);
    cells.addAll(aggregates ? aggregate : List.of());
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
