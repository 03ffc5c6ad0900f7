package dev.banzhaf.engine.arithmetic;

/**
 * The chances that an AND of facts holds and fails, as doubles. Both are sums of positive terms, so
 * nothing cancels, and counting the roundings bounds all error but that of underflow.
 *
 * @param roundings the most in any term of {@code holds}; those of {@code fails} may have one more
 */
public record RoundedChance(double holds, double fails, long roundings) {
  public static final RoundedChance SURE = of(1);

  public static RoundedChance of(double chance) {
    return new RoundedChance(chance, 1 - chance, 0);
  }

  /** That two independent events both happen. */
  public RoundedChance and(RoundedChance other) {
    if (equals(SURE) || other.equals(SURE)) {
      return equals(SURE) ? other : this;
    }
    double both = holds * other.holds;
    long before = roundings + other.roundings;
    return before == 0 && Math.fma(holds, other.holds, -both) == 0
        ? of(both)
        : new RoundedChance(both, fails + holds * other.fails, before + 2);
  }

  /** That this many independent events of this chance all happen. */
  public RoundedChance all(int count) {
    RoundedChance all = SURE;
    for (int bit = Integer.highestOneBit(count); bit > 0; bit >>= 1) {
      all = (count & bit) == 0 ? all.and(all) : all.and(all).and(this);
    }
    return all;
  }

  /** The most in any term of either chance. */
  public long mostRoundings() {
    return roundings == 0 && 1 - fails == holds ? 0 : roundings + 1;
  }

  public DoubleInterval bounds() {
    return DoubleInterval.around(holds, roundings);
  }
}
