package dev.banzhaf.reference;

import dev.banzhaf.engine.FactBounds;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where some method puts the power of each fact of a lineage. */
public record Reference(Map<String, Range> powers) {
  /** Both ends are included. */
  public record Range(BigDecimal lower, BigDecimal upper) {
    /** A quotient, to twice the digits that the engine gives. */
    public static Range of(BigInteger above, BigInteger below) {
      BigDecimal dividend = new BigDecimal(above);
      return new Range(
          dividend.divide(new BigDecimal(below), new MathContext(40, RoundingMode.FLOOR)),
          dividend.divide(new BigDecimal(below), new MathContext(40, RoundingMode.CEILING)));
    }

    static Range around(BigDecimal middle, BigDecimal margin) {
      return new Range(middle.subtract(margin), middle.add(margin));
    }

    public boolean meets(FactBounds fact) {
      return fact.lower().compareTo(upper) <= 0 && fact.upper().compareTo(lower) >= 0;
    }
  }

  /** Names the listed facts whose interval misses. */
  public List<String> intervalFaults(List<FactBounds> listed) {
    return listed.stream()
        .filter(fact -> !powers.containsKey(fact.fact()) || !powers.get(fact.fact()).meets(fact))
        .map(fact -> fact + " misses " + powers.get(fact.fact()))
        .toList();
  }

  /**
   * Names the facts of a settled list that a later or unlisted fact exceeds beyond epsilon. Powers
   * that differ by under 1E-9 of the greatest may stand in any order.
   */
  public List<String> orderFaults(List<FactBounds> listed, double epsilon) {
    Map<String, Range> rivals = new HashMap<>(powers);
    BigDecimal slack = greatest(rivals).movePointLeft(9);
    BigDecimal ratio = BigDecimal.valueOf((1 + epsilon) / (1 - epsilon));
    List<String> faults = new ArrayList<>();
    for (FactBounds fact : listed) {
      BigDecimal most = rivals.remove(fact.fact()).upper().multiply(ratio).add(slack);
      if (greatest(rivals).compareTo(most) > 0) {
        faults.add(fact.fact() + " is listed ahead of a greater fact");
      }
    }
    return faults;
  }

  /** Says where a list of all Shapley values of a lineage is not tight, or does not add up to 1. */
  public static List<String> wholeListFaults(List<FactBounds> listed, double epsilon) {
    List<String> faults = new ArrayList<>();
    BigDecimal lower = BigDecimal.ZERO;
    BigDecimal upper = BigDecimal.ZERO;
    BigDecimal slack =
        listed.stream().map(FactBounds::upper).reduce(lower, BigDecimal::max).movePointLeft(9);
    for (FactBounds fact : listed) {
      lower = lower.add(fact.lower());
      upper = upper.add(fact.upper());
      BigDecimal allowed = fact.upper().add(fact.lower()).multiply(BigDecimal.valueOf(epsilon));
      if (fact.upper().subtract(fact.lower()).compareTo(allowed.max(slack)) > 0) {
        faults.add(fact + " is not tight");
      }
    }
    if (lower.compareTo(BigDecimal.ONE) > 0 || upper.compareTo(BigDecimal.ONE) < 0) {
      faults.add("the sum is from " + lower + " to " + upper);
    }
    return faults;
  }

  private static BigDecimal greatest(Map<String, Range> ranges) {
    return ranges.values().stream().map(Range::lower).reduce(BigDecimal.ZERO, BigDecimal::max);
  }
}
