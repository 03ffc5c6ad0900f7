package dev.banzhaf.engine;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.sum.Standings;
import dev.banzhaf.engine.sum.Standings.Standing;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Turns the standings of a weighted sum into the library's {@link FactBounds}, rounding outward.
 */
final class SumList {
  private static final MathContext DOWN = new MathContext(Decimals.FULL, RoundingMode.FLOOR);
  private static final MathContext UP = new MathContext(Decimals.FULL, RoundingMode.CEILING);

  /** A decimal of so few digits becomes a double quickly. */
  private static final MathContext SHARE_DOWN = new MathContext(15, RoundingMode.FLOOR);

  private static final MathContext SHARE_UP = new MathContext(15, RoundingMode.CEILING);

  private SumList() {}

  static Signed rounded(Signed bounds) {
    return new Signed(canonical(bounds.lower(), DOWN), canonical(bounds.upper(), UP));
  }

  /** Shares are parts of {@code all}. */
  static List<FactBounds> of(Standings standings, Signed all, Unit unit) {
    List<FactBounds> listed = new ArrayList<>();
    Standing ahead = null;
    for (Standing fact : standings.listed()) {
      FactBounds last = ahead == null ? null : listed.get(listed.size() - 1);
      boolean tied = ahead != null && ties(ahead, fact);
      int rank = last != null && tied ? last.rank() : listed.size() + 1;
      BigDecimal lower = canonical(over(fact.power().lower(), unit, DOWN), DOWN);
      BigDecimal upper = canonical(over(fact.power().upper(), unit, UP), UP);
      upper = upper.compareTo(lower) == 0 ? lower : upper;
      Signed size = fact.magnitude();
      double shareLower =
          last != null && tied ? last.shareLower() : share(size.lower(), all.upper(), false);
      double shareUpper =
          last != null && tied ? last.shareUpper() : share(size.upper(), all.lower(), true);
      listed.add(new FactBounds(fact.name(), rank, lower, upper, shareLower, shareUpper, null));
      ahead = fact;
    }
    return Collections.unmodifiableList(listed);
  }

  private static BigDecimal over(BigDecimal total, Unit unit, MathContext rounding) {
    return unit.isOne() ? total : total.divide(unit.whole(), rounding);
  }

  private static boolean ties(Standing a, Standing b) {
    return a.power().isExact() && b.power().isExact() && a.middle().compareTo(b.middle()) == 0;
  }

  /** A total's trailing zeros depend on what was once in it, so none may show. */
  private static BigDecimal canonical(BigDecimal number, MathContext rounding) {
    BigDecimal plain = number.round(rounding).stripTrailingZeros();
    boolean whole = plain.scale() < 0 && plain.precision() - plain.scale() <= Decimals.FULL;
    return whole ? plain.setScale(0) : plain; // 1200 reads better than 1.2E+3
  }

  private static double share(BigDecimal part, BigDecimal whole, boolean up) {
    if (part.signum() == 0 || part.compareTo(whole) >= 0) {
      return part.signum();
    }
    double near = part.divide(whole, up ? SHARE_UP : SHARE_DOWN).doubleValue();
    return up ? Math.min(1, Math.nextUp(near)) : Math.max(0, Math.nextDown(near));
  }
}
