package dev.banzhaf.engine;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A fact with bounds on its power, and what else is known of it where it stands in the tree. */
final class Candidate {
  /** By falling geometric midpoint, the order most likely to be provable. Ties stay together. */
  static final Comparator<Candidate> LEADING_FIRST =
      (a, b) -> {
        if (a.middle != b.middle) {
          return Long.compare(b.middle, a.middle);
        }
        if (a.range.hi() != b.range.hi()) {
          return Long.compare(b.range.hi(), a.range.hi());
        }
        return a.group != b.group
            ? Integer.compare(a.group, b.group)
            : a.fact.name.compareTo(b.fact.name);
      };

  final Fact fact;
  final Interval range;
  final Place place;

  /** Shared by just the facts that the tree or their exact powers prove equal. */
  int group;

  /** Its power at a higher precision, once that is computed. */
  @Nullable Dyadic precise;

  private final long middle;

  /**
   * Where a subtree stands.
   *
   * @param frame the nearest OR or core above it whose chance of failing is loose
   * @param slack the width that this loose chance, and those of frames above, add to every power in
   *     the frame alike
   * @param core the core above it, if any
   * @param input the input of that core that holds it
   */
  record Place(@Nullable Node frame, long slack, @Nullable Core core, int input) {
    static final Place TOP = new Place(null, Real.ONE, null, 0);

    Place within(Node node, long moreSlack) {
      return moreSlack <= Real.ONE
          ? this
          : new Place(node, Real.times(slack, moreSlack, false), core, input);
    }
  }

  Candidate(Fact fact, Interval range, Place place, int group) {
    this.fact = fact;
    this.range = range;
    this.place = place;
    this.group = group;
    // A square that underflows sorts below every one that does not.
    long product = Real.times(range.lo(), range.hi(), false);
    middle = product == Real.ZERO ? range.lo() >>> 32 : product;
  }

  /** Its lower bound, for comparing with a power in that frame. */
  long floorIn(@Nullable Node frame) {
    return frame == place.frame ? Real.times(range.lo(), place.slack, false) : range.lo();
  }
}
