package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import org.jspecify.annotations.Nullable;

/**
 * A fact with bounds on its power.
 *
 * @param tieGroup shared by just the facts that the tree or their exact powers prove equal
 * @param middle sorts as the geometric midpoint of the bounds does
 * @param precise its power at a higher precision, if that was needed
 */
public record Candidate(
    Leaf leaf, Interval power, Place place, int tieGroup, long middle, @Nullable Dyadic precise) {
  static Candidate of(Leaf leaf, Interval power, Place place, int tieGroup) {
    // A square that underflows sorts below every one that does not.
    long square = Real.times(power.lo(), power.hi(), false);
    long middle = square == Real.ZERO ? power.lo() >>> 32 : square;
    return new Candidate(leaf, power, place, tieGroup, middle, null);
  }

  /** By falling midpoint, the order most likely to be provable. Ties stay together. */
  static int leadingFirst(Candidate a, Candidate b) {
    if (a.middle != b.middle) {
      return Long.compare(b.middle, a.middle);
    }
    if (a.power.hi() != b.power.hi()) {
      return Long.compare(b.power.hi(), a.power.hi());
    }
    return a.tiesWith(b) ? a.name().compareTo(b.name()) : Integer.compare(a.tieGroup, b.tieGroup);
  }

  Candidate with(Dyadic precisePower, int group) {
    return new Candidate(leaf, power, place, group, middle, precisePower);
  }

  public String name() {
    return leaf.name();
  }

  public boolean tiesWith(Candidate other) {
    return tieGroup == other.tieGroup;
  }

  /** Its lower bound, for comparing with a power in that scope; see {@link Place}. */
  public long floorIn(@Nullable Node scope) {
    return scope == place.scope() ? floor() : power.lo();
  }

  /** Its lower bound within its own scope. */
  public long floor() {
    return Real.times(power.lo(), place.slack(), false);
  }
}
