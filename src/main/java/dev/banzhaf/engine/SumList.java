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
    for (Standing fact : standings.listed()) {
      int place = listed.size();
      FactBounds tied = standings.isTied(place) ? listed.get(place - 1) : null;
      int rank = tied == null ? place + 1 : tied.rank();
      // Dividing is the dear part, and tied facts mostly have the very same bounds.
      if (tied != null && standings.listed().get(place - 1).power().equals(fact.power())) {
        listed.add(
            new FactBounds(
                fact.name(),
                rank,
                tied.lower(),
                tied.upper(),
                tied.shareLower(),
                tied.shareUpper(),
                null));
        continue;
      }
      BigDecimal lower = canonical(over(fact.power().lower(), unit, DOWN), DOWN);
      BigDecimal upper = canonical(over(fact.power().upper(), unit, UP), UP);
      upper = upper.compareTo(lower) == 0 ? lower : upper;
      double shareLower = share(fact.magnitude().lower(), all.upper(), false);
      double shareUpper = share(fact.magnitude().upper(), all.lower(), true);
      listed.add(new FactBounds(fact.name(), rank, lower, upper, shareLower, shareUpper, null));
    }
    return Collections.unmodifiableList(listed);
  }

  private static BigDecimal over(BigDecimal total, Unit unit, MathContext rounding) {
    return unit.isOne() ? total : total.divide(unit.whole(), rounding);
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
