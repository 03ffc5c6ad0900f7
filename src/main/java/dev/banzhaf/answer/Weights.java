package dev.banzhaf.answer;

import dev.banzhaf.engine.lineage.Term;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Which decimals a term may weigh. Within these limits, exact sums of them stay short. */
public final class Weights {
  /** Digits of a weight, from its first that is not 0 to its last that is not 0. */
  public static final int MAX_DIGITS = Term.MAX_DIGITS;

  /** The greatest power of ten of a weight, either way. Every double is well within it. */
  public static final int MAX_EXPONENT = Term.MAX_EXPONENT;

  /** Characters of a weight's text: enough for any weight, written out with no exponent. */
  public static final int MAX_LENGTH = MAX_DIGITS + MAX_EXPONENT + 10;

  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?+(?:[0-9]++(?:\\.[0-9]*+)?+|\\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+");

  private Weights() {}

  /**
   * Reads a weight such as {@code -12.50} or {@code 1E-3}.
   *
   * @throws RejectedException with the cause, before which the caller puts the place
   */
  public static BigDecimal parse(String text) throws RejectedException {
    Limits.atMost(text.length(), MAX_LENGTH, "the weight has %s characters");
    if (!DECIMAL.matcher(text).matches()) {
      String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
      throw new RejectedException(
          "expected a finite decimal number such as -12.50, found \"" + shown + "\"");
    }
    BigDecimal weight;
    try {
      weight = new BigDecimal(text);
    } catch (NumberFormatException e) {
      weight = BigDecimal.valueOf(1, Integer.MIN_VALUE); // its exponent is past an int's
    }
    check(weight);
    return weight.signum() == 0 ? BigDecimal.ZERO : weight;
  }

  /** Refuses a weight that is past a limit. The caller puts the place before the cause. */
  public static void check(BigDecimal weight) throws RejectedException {
    String fault = Term.weightFault(weight);
    if (fault != null) {
      throw new RejectedException(fault);
    }
  }
}
