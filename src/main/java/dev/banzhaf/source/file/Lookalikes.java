package dev.banzhaf.source.file;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Any text would pass for a lineage of one fact. This refuses what is known to be something else.
 */
final class Lookalikes {
  private static final String USE = "; export sr_formula(provenance(), ...)";

  /** The names of ProvSQL's tokens, and of its functions that print no lineage. */
  private static final Pattern OTHER_COLUMN =
      Pattern.compile(
          "provsql|sr_(which|boolean|counting|tropical|viterbi|lukasiewicz|temporal|minmax|maxmin"
              + "|interval_(int|num))|probability_evaluate");

  /** What database tools show for a null. */
  private static final Pattern NULL =
      Pattern.compile("|NULL|\\\\N|(?i:\\(null\\)|\\[null\\]|<null>)");

  /** What spreadsheets show for a cell that they took as a sum. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("#(NAME\\?|VALUE!|REF!|N/A|ERROR!)");

  private static final Pattern ONE_SET = Pattern.compile("\\{[^{}]*\\}");

  private final PrintedAggregates aggregates;
  private final boolean onlySets;

  Lookalikes(String title, List<String> cells, Notation notation) {
    boolean named = Notation.named(title).isPresent();
    aggregates =
        new PrintedAggregates(
            cells, notation == Notation.HOW && (named || cells.stream().anyMatch(notation::marks)));
    onlySets =
        !named
            && notation != Notation.WHY
            && cells.stream().allMatch(cell -> cell.equals("⊥") || ONE_SET.matcher(cell).matches());
  }

  static void checkColumn(String title, List<String> cells) throws Fault {
    String name = ProvSql.columnName(title);
    boolean tokens = name.equals("provenance") && cells.stream().allMatch(ProvSql::isToken);
    if (tokens || OTHER_COLUMN.matcher(name).matches()) {
      throw new Fault("the column " + Fault.quote(title) + " holds no lineage" + USE);
    }
  }

  static boolean isMissing(String cell) {
    return isNull(cell) || SPREADSHEET_ERROR.matcher(cell).matches();
  }

  static boolean isNull(String cell) {
    return NULL.matcher(cell).matches();
  }

  static void checkPresent(String title, String cell) throws Fault {
    if (isMissing(cell)) {
      throw new Fault(
          cell.isEmpty()
              ? "the lineage column " + Fault.quote(title) + " is empty"
              : "the lineage is " + Fault.quote(cell) + ", which stands for a missing value");
    }
  }

  void check(String cell) throws Fault {
    aggregates.check(cell);
    if (ProvSql.isOwnColumn(cell) && cell.contains("_")) {
      throw new Fault("this is the header of another export; keep each in a file of its own");
    }
    if (onlySets && !cell.equals("⊥")) {
      throw new Fault(
          Fault.quote(cell) + " is a set of facts, as from sr_which, and not a lineage" + USE);
    }
  }
}
