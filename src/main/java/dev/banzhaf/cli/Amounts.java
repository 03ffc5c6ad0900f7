package dev.banzhaf.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** Numbers in an aggregate's own units, as people write them: {@code -1,234.5}. */
final class Amounts {
  /** An amount keeps this many digits, and all of them down to its cents. */
  private static final int DIGITS = 4;

  private static final int CENTS = 2;

  /** The powers of ten that are written with no exponent. */
  private static final int LEAST = -6;

  private static final int GREATEST = 17;

  private static final int MAX_RESULT_LENGTH = 30;

  private Amounts() {}

  /** With every digit, unless they are too many to read. */
  static String result(String exact) {
    BigDecimal number = new BigDecimal(exact);
    if (exact.length() <= MAX_RESULT_LENGTH) {
      return grouped(number);
    }
    BigDecimal rounded = round(number, RoundingMode.HALF_UP);
    return (rounded.compareTo(number) == 0 ? "" : "about ") + write(rounded);
  }

  /** One figure if the bounds agree on its digits, and else both, rounded outward so they hold. */
  static String change(BigDecimal lower, BigDecimal upper) {
    BigDecimal figure = round(upper, RoundingMode.HALF_UP);
    // Bounds on either side of 0.125 round apart however close they are.
    BigDecimal width =
        upper.subtract(lower, MathContext.DECIMAL64); // they may be far apart in size
    boolean close = width.compareTo(figure.ulp().movePointLeft(3)) <= 0;
    if (figure.compareTo(round(lower, RoundingMode.HALF_UP)) == 0
        || (close && upper.signum() != 0)) {
      return signed(figure);
    }
    return signed(round(lower, RoundingMode.FLOOR))
        + " to "
        + signed(round(upper, RoundingMode.CEILING));
  }

  /** The characters from the last figure's point on, by which a column lines up. */
  static int decimals(String amount) {
    int point = amount.lastIndexOf('.');
    return point > amount.lastIndexOf(' ') ? amount.length() - point : 0;
  }

  private static BigDecimal round(BigDecimal number, RoundingMode rounding) {
    int scale = DIGITS - 1 - exponent(number);
    return number.setScale(isOrdinary(number) ? Math.max(CENTS, scale) : scale, rounding);
  }

  private static String signed(BigDecimal rounded) {
    return (rounded.signum() > 0 ? "+" : "") + write(rounded);
  }

  private static String write(BigDecimal rounded) {
    BigDecimal number = rounded.stripTrailingZeros();
    int exponent = exponent(number);
    return isOrdinary(number)
        ? grouped(number)
        : number.scaleByPowerOfTen(-exponent).toPlainString() + "E" + exponent;
  }

  private static String grouped(BigDecimal number) {
    return String.format(Locale.ROOT, "%,." + Math.max(0, number.scale()) + "f", number);
  }

  private static boolean isOrdinary(BigDecimal number) {
    return exponent(number) >= LEAST && exponent(number) <= GREATEST;
  }

  /** The power of ten of the leading digit. */
  private static int exponent(BigDecimal number) {
    return number.signum() == 0 ? 0 : number.precision() - 1 - number.scale();
  }
}
