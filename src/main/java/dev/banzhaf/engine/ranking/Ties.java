package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Proves facts equal although their powers are rounded, and numbers the groups of equals.
 *
 * <p>A power is split at the top of the small subtree that holds the fact. Within that, products
 * are exact, and give the <em>local</em> power. Above it is the chance that the subtree's siblings
 * are neutral: that of all the gate's children, which is rounded but the same for each of them,
 * divided by the subtree's own, which is exact. So two facts under one gate are equal if they have
 * the same local power and divisor. That is how each of the 1,000 facts of an OR ties with the
 * others. A leaf's own chance may be rounded too, and then stands for the divisor.
 */
final class Ties {
  /**
   * Up to this many facts and bits, and no core, a subtree's numbers fit a {@link Real} exactly.
   */
  private static final int SMALL = 36;

  /**
   * The facts in one small subtree have the powers {@code scale * local / divisor}.
   *
   * @param node anchors at one node have the very same scale, however it is rounded
   * @param rounded where the divisor is not exact, the chance of the leaf that it comes from
   */
  record Anchor(Node node, Interval scale, Interval divisor, @Nullable Chance rounded) {
    Anchor(Node node, Interval scale) {
      this(node, scale, Interval.ONE, null);
    }

    /** That of a small child of this one's gate, or null if it is never neutral. */
    @Nullable Anchor of(Node child) {
      Interval neutral = ((Gate) node).neutral(child);
      Chance chance = child instanceof Leaf leaf && !neutral.isExact() ? leaf.chance() : null;
      return neutral.lo() == Real.ZERO ? null : new Anchor(node, scale, neutral, chance);
    }
  }

  /** Equal keys prove equal powers. An exact power needs no anchor. */
  private record Key(@Nullable Node anchor, long divisor, @Nullable Chance rounded, long local) {}

  /** Only looked up, so its hash order reaches nothing. */
  private final Map<Key, Integer> groups = new HashMap<>();

  private final int facts;

  Ties(int facts) {
    this.facts = facts;
  }

  static boolean isSmall(Node node) {
    return node instanceof Leaf
        || (Math.max(node.factCount(), node.bits()) <= SMALL && node.cores().count() == 0);
  }

  int groups() {
    return groups.size();
  }

  Candidate candidate(Leaf leaf, Anchor anchor, Interval local, Place place) {
    Interval power = power(anchor, local);
    int group = groups.computeIfAbsent(key(anchor, local, power), key -> groups.size());
    return Candidate.of(leaf, power, power.isExact() ? Place.TOP : place, group);
  }

  /** Whether a fact with this local power is proven equal to a candidate. */
  boolean isTied(Anchor anchor, Interval local, Candidate other) {
    return groups.getOrDefault(key(anchor, local, power(anchor, local)), -1) == other.tieGroup();
  }

  private Interval power(Anchor anchor, Interval local) {
    Interval divided = anchor.divisor.equals(Interval.ONE) ? local : local.over(anchor.divisor);
    Interval power = anchor.scale.times(divided);
    Interval snapped = Leaf.snap(power, facts);
    return snapped.isExact() ? snapped : power;
  }

  private static Key key(Anchor anchor, Interval local, Interval power) {
    if (power.isExact()) {
      return new Key(null, 0, null, power.lo());
    }
    if (!local.isExact() || (!anchor.divisor.isExact() && anchor.rounded == null)) {
      throw new IllegalStateException("a small subtree has rounded numbers");
    }
    return new Key(anchor.node, anchor.divisor.lo(), anchor.rounded, local.lo());
  }
}
