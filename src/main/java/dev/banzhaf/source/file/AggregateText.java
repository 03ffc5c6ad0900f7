package dev.banzhaf.source.file;

import dev.banzhaf.source.file.ReadOptions.SqlAggregate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of numbers as {@code sr_formula} prints it, cut into its terms.
 *
 * <pre>
 * a*1+(b ⊗ c)*2.5    sum, and count alike
 * max(a*7,b*9)       min, max and avg
 * a*7 max b*9        min and max, before ProvSQL 1.0
 * 0  +∞  -∞  𝟘       sum, min, max and any of them, over no rows
 * </pre>
 *
 * @param function null where the text does not say, as in {@code a*7}
 */
record AggregateText(@Nullable SqlAggregate function, List<Term> terms) {
  static final String NUMBER = "[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?";

  private static final Pattern WEIGHT = Pattern.compile("\\*(" + NUMBER + ")");
  private static final Pattern CALL = Pattern.compile("(?s)(min|max|avg)\\(.*\\)");

  private static final Map<String, SqlAggregate> SEPARATORS =
      Map.of("+", SqlAggregate.SUM, " min ", SqlAggregate.MIN, " max ", SqlAggregate.MAX);

  private static final Map<String, AggregateText> OF_NO_ROWS =
      Map.of(
          "0", new AggregateText(null, List.of()),
          "𝟘", new AggregateText(null, List.of()),
          "<>", new AggregateText(null, List.of()),
          "+∞", new AggregateText(SqlAggregate.MIN, List.of()),
          "-∞", new AggregateText(SqlAggregate.MAX, List.of()));

  /**
   * What comes before the aggregate in {@code -a*1}, {@code 9 - a*1} or {@code max(9, a*1)} would
   * pass for the start of its first label.
   */
  private static final Pattern ARITHMETIC =
      Pattern.compile("(?s)-|(?:" + NUMBER + "|\\+∞|<>|𝟘|\\w*+\\(.*\\))(?: [-+/^] |, )");

  record Term(String lineage, String weight) {}

  /** Empty unless the whole cell is one such aggregate. */
  static Optional<AggregateText> parse(String cell) {
    if (cell.indexOf('*') < 0) {
      return Optional.ofNullable(OF_NO_ROWS.get(cell));
    }
    if (isCall(cell)) {
      SqlAggregate function = SqlAggregate.valueOf(cell.substring(0, 3).toUpperCase(Locale.ROOT));
      return terms(cell.substring(4, cell.length() - 1), ",")
          .map(terms -> new AggregateText(function, terms));
    }
    // A wrong separator fails at the first term's end, and one term has none.
    for (Map.Entry<String, SqlAggregate> separator : SEPARATORS.entrySet()) {
      Optional<List<Term>> terms = terms(cell, separator.getKey());
      if (terms.isPresent()) {
        return terms.map(t -> new AggregateText(t.size() > 1 ? separator.getValue() : null, t));
      }
    }
    return Optional.empty();
  }

  static boolean isCall(String cell) {
    return CALL.matcher(cell).matches() && cell.indexOf('*') >= 0;
  }

  static boolean hasTerms(String cell) {
    return cell.indexOf('*') >= 0 && parse(cell).isPresent();
  }

  static boolean isSure(String cell) {
    return parse(cell).filter(AggregateText::isSure).isPresent();
  }

  /** Whether it is no label. One bare term may be: {@code HLA-B*27} is a gene. */
  boolean isSure() {
    return function != null || terms.stream().anyMatch(t -> Notation.FORMULA.marks(t.lineage));
  }

  private static Optional<List<Term>> terms(String text, String separator) {
    List<Term> terms = new ArrayList<>();
    Matcher weight = WEIGHT.matcher(text);
    for (int at = 0; ; at = weight.end() + separator.length()) {
      int star = lineageEnd(text, at);
      // ProvSQL has spaces only around the signs of arithmetic, and after its commas.
      if (star <= at || text.charAt(at) == ' ' || !weight.region(star, text.length()).lookingAt()) {
        return Optional.empty();
      }
      String lineage = text.substring(at, star);
      if (at == 0 && ARITHMETIC.matcher(lineage).lookingAt()) {
        return Optional.empty();
      }
      terms.add(new Term(lineage, weight.group(1)));
      if (weight.end() == text.length()) {
        return Optional.of(terms);
      }
      if (!text.startsWith(separator, weight.end())) {
        return Optional.empty();
      }
    }
  }

  /** The first star outside brackets, or -1. A term's operators are always inside them. */
  private static int lineageEnd(String text, int from) {
    int depth = 0;
    for (int at = from; at < text.length() && depth >= 0; at++) {
      char c = text.charAt(at);
      if (c == '(' || c == ')') {
        depth += c == '(' ? 1 : -1;
      } else if (depth == 0 && (c == '*' || PrintedAggregates.OPERATORS.indexOf(c) >= 0)) {
        return c == '*' ? at : -1;
      }
    }
    return -1;
  }
}
