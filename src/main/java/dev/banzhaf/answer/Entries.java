package dev.banzhaf.answer;

import dev.banzhaf.engine.FactBounds;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Turns the engine's numbers into the text that is published. */
final class Entries {
  private static final long BILLION = 1_000_000_000;

  private Entries() {}

  /** Tied facts follow each other and share their strings, which matters for values of 3 KB. */
  @SuppressWarnings("BigDecimalEquals") // a miss only costs a string
  static List<Update.Entry> of(List<FactBounds> facts) {
    List<Update.Entry> entries = new ArrayList<>(facts.size());
    FactBounds ahead = null;
    String lower = "";
    String upper = "";
    String value = null;
    for (FactBounds fact : facts) {
      if (ahead == null || !fact.lower().equals(ahead.lower())) {
        lower = scientific(fact.lower());
      }
      if (ahead == null || !fact.upper().equals(ahead.upper())) {
        upper = fact.upper().equals(fact.lower()) ? lower : scientific(fact.upper());
      }
      if (fact.value() == null) {
        value = null;
      } else if (ahead == null || !fact.value().equals(ahead.value())) {
        value = digits(fact.value());
      }
      entries.add(
          new Update.Entry(
              fact.fact(), fact.rank(), lower, upper, fact.shareLower(), fact.shareUpper(), value));
      ahead = fact;
    }
    return Collections.unmodifiableList(entries);
  }

  /** The one spelling of a number: {@code 3.75E-1}, {@code -1E0}, {@code 0}. */
  static String scientific(BigDecimal number) {
    if (number.signum() <= 0) {
      return number.signum() == 0 ? "0" : "-" + scientific(number.negate());
    }
    String digits = digits(number.unscaledValue());
    int end = digits.length();
    while (digits.charAt(end - 1) == '0') {
      end--;
    }
    StringBuilder text = new StringBuilder(end + 8).append(digits.charAt(0));
    if (end > 1) {
      text.append('.').append(digits, 1, end);
    }
    return text.append('E').append(digits.length() - 1L - number.scale()).toString();
  }

  /** {@link BigInteger#toString} is several times slower on the 20 digits of a bound. */
  static String digits(BigInteger number) {
    int bits = number.bitLength();
    if (bits < Long.SIZE) {
      return Long.toString(number.longValue());
    }
    if (bits > 90) {
      return number.toString();
    }
    long high = number.shiftRight(32).longValue();
    long low = ((high % BILLION) << 32) | (number.longValue() & 0xFFFF_FFFFL);
    long billions = ((high / BILLION) << 32) + low / BILLION;
    return billions + Long.toString(BILLION + low % BILLION).substring(1);
  }
}
