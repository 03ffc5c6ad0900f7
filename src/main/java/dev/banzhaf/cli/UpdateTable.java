package dev.banzhaf.cli;

import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Measurement;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.wire.Printable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** An update as a table for people. */
final class UpdateTable {
  private static final int BAR = 20;
  private static final int DIGITS = 4;
  private static final int MAX_VALUE_DIGITS = 20;

  /** A longer name pushes its own row out of line, rather than every row off the screen. */
  private static final int MAX_PADDED_WIDTH = 60;

  /** Bounds this close are as tight as EXACT makes them, and are shown as one number. */
  private static final BigDecimal SAME = new BigDecimal("0.99999999");

  private record Column(String title, boolean right, Function<Update.Entry, String> cell) {}

  private UpdateTable() {}

  /** The answer's name and state. */
  static String heading(Update update) {
    String name = Printable.of(update.answer());
    String place = "round " + update.sequence() + ", offset " + update.offset();
    if (update.status() == Update.Status.DELETED) {
      return name + ": deleted (" + place + ")";
    }
    String page = update.pages() > 1 ? ", page " + update.page() + " of " + update.pages() : "";
    String result = "";
    String size = count(update.factCount(), "fact") + ", ";
    if (update.chanceCount() > 0) {
      size += count(update.chanceCount(), "own chance") + ", ";
    }
    Update.Aggregated aggregated = update.aggregated();
    if (aggregated != null) {
      result =
          aggregated.aggregate().name().toLowerCase(Locale.ROOT)
              + " "
              + Amounts.result(aggregated.result())
              + "; ";
      size += count(aggregated.termCount(), "term") + ", ";
    }
    size += count(update.clauseCount(), "clause");
    return name
        + ": "
        + result
        + measure(update)
        + state(update)
        + " ("
        + size
        + ", "
        + place
        + page
        + ")";
  }

  /** Nothing for the default, which the sentence under the first table names. */
  private static String measure(Update update) {
    if (update.hasPlainMeasure()) {
      return "";
    }
    Measurement measurement = update.settings().measurement();
    boolean shapley = measurement.measure() == Measure.SHAPLEY;
    if (!Meaning.hasChances(update)) {
      return "Shapley; ";
    }
    String name = shapley ? "expected Shapley" : "Banzhaf";
    BigDecimal usual = BigDecimal.valueOf(measurement.chance()).stripTrailingZeros();
    if (update.chanceCount() == 0) {
      return name + " at chance " + usual + "; ";
    }
    boolean all = update.chanceCount() == update.factCount();
    return name + " at own chances" + (all ? "" : ", else " + usual) + "; ";
  }

  private static String state(Update update) {
    String order = update.certain() ? "order proven" : "order not proven";
    if (update.status() == Update.Status.REFINING) {
      return "refining, " + order;
    }
    if (update.status() == Update.Status.LIMIT) {
      return "stopped by --" + Printable.of(String.valueOf(update.limit())) + ", " + order;
    }
    Policy policy = update.settings().policy();
    if (update.certain() || policy.goal() == Goal.EXACT || policy.epsilon() == 0) {
      return "settled, " + order;
    }
    BigDecimal epsilon = BigDecimal.valueOf(policy.epsilon()).stripTrailingZeros();
    return "settled, order proven within epsilon " + epsilon;
  }

  /** The lines under the heading. */
  static List<String> lines(Update update) {
    List<Update.Entry> facts = update.facts();
    if (update.status() == Update.Status.DELETED) {
      return List.of();
    }
    if (facts.isEmpty()) {
      return List.of("  " + whyEmpty(update));
    }
    double longest = facts.stream().mapToDouble(Update.Entry::shareUpper).max().orElse(0);
    List<Column> columns = new ArrayList<>();
    columns.add(new Column("rank", true, entry -> Integer.toString(entry.rank())));
    columns.add(new Column("fact", false, entry -> Printable.of(entry.fact())));
    columns.add(new Column("share", true, UpdateTable::share));
    columns.add(new Column("", false, entry -> bar(entry, longest)));
    columns.add(
        new Column(
            "power", true, update.aggregated() == null ? UpdateTable::power : changes(facts)));
    if (facts.stream().anyMatch(entry -> entry.value() != null)) {
      columns.add(new Column("value", true, UpdateTable::value));
    }
    List<StringBuilder> lines = new ArrayList<>();
    for (int i = 0; i <= facts.size(); i++) {
      lines.add(new StringBuilder());
    }
    for (Column column : columns) {
      List<String> cells = new ArrayList<>(List.of(column.title()));
      facts.forEach(entry -> cells.add(column.cell().apply(entry)));
      int widest =
          Math.min(MAX_PADDED_WIDTH, cells.stream().mapToInt(UpdateTable::width).max().orElse(0));
      for (int i = 0; i < cells.size(); i++) {
        String cell = cells.get(i);
        String padding = " ".repeat(Math.max(0, widest - width(cell)));
        lines.get(i).append("  ").append(column.right() ? padding + cell : cell + padding);
      }
    }
    return lines.stream().map(line -> line.toString().stripTrailing()).toList();
  }

  private static String whyEmpty(Update update) {
    boolean plain = update.aggregated() == null;
    if (update.clauseCount() == 0) {
      return plain
          ? "No clause is left, so the answer does not hold."
          : "There is no term, so the result is 0.";
    }
    if (update.factCount() > 0) {
      return "No fact is listed yet.";
    }
    return plain
        ? "The answer holds whatever happens, and has no fact to rank."
        : "The result is the same whatever happens, and has no fact to rank.";
  }

  /** Solid up to the lower bound, shaded up to the upper one. */
  private static String bar(Update.Entry entry, double longest) {
    double scale = longest > 0 ? BAR / longest : 0;
    int solid = cells(entry.shareLower() * scale);
    int shaded = Math.max(0, cells(entry.shareUpper() * scale) - solid);
    return "█".repeat(solid) + "░".repeat(shaded) + " ".repeat(BAR - solid - shaded);
  }

  private static int cells(double length) {
    return (int) Math.max(0, Math.min(BAR, Math.round((float) length)));
  }

  private static String share(Update.Entry entry) {
    BigDecimal lower = BigDecimal.valueOf(entry.shareLower()).scaleByPowerOfTen(2);
    BigDecimal upper = BigDecimal.valueOf(entry.shareUpper()).scaleByPowerOfTen(2);
    return interval(lower, upper) + "%";
  }

  private static String power(Update.Entry entry) {
    return interval(new BigDecimal(entry.lower()), new BigDecimal(entry.upper()));
  }

  /** An aggregate's powers, with their points in line. */
  private static Function<Update.Entry, String> changes(List<Update.Entry> facts) {
    Function<Update.Entry, String> change =
        entry -> Amounts.change(new BigDecimal(entry.lower()), new BigDecimal(entry.upper()));
    int most = facts.stream().map(change).mapToInt(Amounts::decimals).max().orElse(0);
    return change.andThen(text -> text + " ".repeat(most - Amounts.decimals(text)));
  }

  private static String value(Update.Entry entry) {
    String value = entry.value();
    if (value == null) {
      return "";
    }
    return value.length() <= MAX_VALUE_DIGITS
        ? value
        : value.substring(0, 8) + "… (" + count(value.length(), "digit") + ")";
  }

  /** A true interval is rounded outward, so that what is shown still holds. */
  private static String interval(BigDecimal lower, BigDecimal upper) {
    return lower.compareTo(upper.multiply(SAME)) >= 0
        ? brief(upper, RoundingMode.HALF_EVEN)
        : brief(lower, RoundingMode.FLOOR) + " to " + brief(upper, RoundingMode.CEILING);
  }

  private static String brief(BigDecimal number, RoundingMode rounding) {
    if (number.signum() == 0) {
      return "0";
    }
    BigDecimal rounded = number.round(new MathContext(DIGITS, rounding));
    rounded = rounded.setScale(rounded.scale() + DIGITS - rounded.precision());
    long exponent = DIGITS - 1L - rounded.scale();
    return exponent >= -4 && exponent < DIGITS
        ? rounded.toPlainString()
        : new BigDecimal(rounded.unscaledValue(), DIGITS - 1) + "E" + exponent;
  }

  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Columns on a terminal: none for an accent, two for East Asian scripts and emoji. */
  private static int width(String text) {
    return text.codePoints().map(UpdateTable::width).sum();
  }

  private static int width(int point) {
    if (point < 0x300) {
      return 1;
    }
    int type = Character.getType(point);
    if (type == Character.NON_SPACING_MARK
        || type == Character.ENCLOSING_MARK
        || type == Character.FORMAT) {
      return 0;
    }
    boolean wide =
        Character.isIdeographic(point)
            || (point >= 0x2E80 && point <= 0xA4CF)
            || (point >= 0xAC00 && point <= 0xD7A3)
            || (point >= 0xFF01 && point <= 0xFF60)
            || (point >= 0x1F300 && point <= 0x1FAFF);
    return wide ? 2 : 1;
  }
}
