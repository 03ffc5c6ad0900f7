package dev.banzhaf.engine;

import dev.banzhaf.engine.Candidate.Place;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Takes a tree's facts by falling upper bound, best first, and opens no subtree that cannot hold
 * the next. A power is the product, down the fact's path, of the chances that its siblings leave
 * the outcome to it.
 *
 * <p>In a small subtree those products are exact. Two facts in small children of one gate are then
 * proven equal when the children have the same chance, and the facts the same power within them.
 */
final class BestFirstWalk {
  private static final int SMALL = 36;
  private static final int SNAP_FACTS = 62;

  /** The facts in one small child have the powers {@code scale * local / divisor}. */
  private record Anchor(Node node, Interval scale, Interval divisor) {}

  private record Tie(@Nullable Node anchor, long divisor, long local) {}

  /**
   * A subtree yet to open; or with {@code level} above 0, a group of a core's inputs.
   *
   * @param scale from the root, or from the top of the small subtree that it is in
   * @param anchor of that small subtree; for a block of a large gate, that of the gate's children
   */
  private record Entry(
      Node node,
      long key,
      Interval scale,
      Place place,
      @Nullable Anchor anchor,
      boolean local,
      int level,
      int index) {

    /** A group without its core's leader comes last among equals, so that ties open few groups. */
    String name() {
      boolean leads =
          level == 0
              || ((Core) node).bounds.leadingInput >> (CoreBounds.GROUP_BITS * level) == index;
      return leads ? node.leader : "\uFFFF";
    }
  }

  private final PriorityQueue<Entry> queue;
  private final Map<Tie, Integer> groups = new HashMap<>();
  private final Agenda agenda;
  private final int facts;
  private int groupCount;

  /** {@code byName} lets names decide between powers that only rounding may tell apart. */
  BestFirstWalk(Node root, int facts, boolean byName, Agenda agenda) {
    this.facts = facts;
    this.agenda = agenda;
    queue =
        new PriorityQueue<>(
            byName
                ? (a, b) -> Node.leading(a.key, a.name(), b.key, b.name())
                : (a, b) -> Long.compare(b.key, a.key));
    if (isSmall(root)) {
      offerLocal(root, Interval.ONE, Place.TOP, new Anchor(root, Interval.ONE, Interval.ONE));
    } else {
      offer(root, Interval.ONE, Place.TOP, null);
    }
  }

  boolean isEmpty() {
    return queue.isEmpty();
  }

  int groupCount() {
    return groupCount;
  }

  /** The upper bound of the next subtree. */
  long peek() {
    return queue.element().key;
  }

  /** Opens the next subtree, and returns it if it is a fact. */
  @Nullable Candidate advance() {
    Entry entry = queue.remove();
    agenda.spend(24);
    if (entry.node instanceof Fact fact) {
      return candidate(fact, entry);
    }
    if (entry.node instanceof Gate gate) {
      open(gate, entry);
    } else {
      open((Core) entry.node, entry);
    }
    return null;
  }

  /** Reports the bound of everything left, but for whole gates of facts tied with the one given. */
  void forEachLeft(Candidate tiedWith, RivalBound behind) {
    Entry[] left = queue.toArray(new Entry[0]);
    agenda.each(
        left.length,
        i -> {
          Entry entry = left[i];
          if (!isTied(entry, tiedWith)) {
            behind.add(entry.key, entry.place.frame());
          }
          agenda.spend(2);
        });
  }

  private boolean isTied(Entry entry, Candidate other) {
    Anchor anchor = entry.anchor;
    if (anchor == null || entry.key < other.range.lo()) {
      return false;
    }
    Tie tie;
    if (entry.node instanceof Fact) {
      tie = tie(anchor, entry.scale, power(anchor, entry.scale));
    } else if (!entry.local && entry.node instanceof Gate block && block.flat) {
      tie = tie(anchor, Interval.ONE, power(anchor, Interval.ONE));
    } else {
      return false;
    }
    return Integer.valueOf(other.group).equals(groups.get(tie));
  }

  private Candidate candidate(Fact fact, Entry entry) {
    Anchor anchor = Objects.requireNonNull(entry.anchor);
    Interval power = power(anchor, entry.scale);
    Tie tie = tie(anchor, entry.scale, power);
    int group = groups.computeIfAbsent(tie, key -> groupCount++);
    agenda.spend(32);
    return new Candidate(fact, power, power.isExact() ? Place.TOP : entry.place, group);
  }

  private Tie tie(Anchor anchor, Interval local, Interval power) {
    if (power.isExact()) {
      return new Tie(null, 0, power.lo());
    }
    if (!local.isExact() || !anchor.divisor.isExact()) {
      throw new IllegalStateException("a small subtree has rounded numbers");
    }
    return new Tie(anchor.node, anchor.divisor.lo(), local.lo());
  }

  /** In a small lineage the interval often holds just one multiple of 2^-(n-1). */
  private Interval power(Anchor anchor, Interval local) {
    Interval power =
        anchor.scale.times(
            anchor.divisor.equals(Interval.ONE) ? local : local.over(anchor.divisor));
    Interval snapped = facts <= SNAP_FACTS ? power.snap(facts - 1) : power;
    return snapped.isExact() ? snapped : power;
  }

  private void open(Gate gate, Entry entry) {
    Node[] children = gate.children();
    Place place = entry.place;
    Anchor anchor = entry.anchor;
    if (!entry.local && gate.rank == Gate.HEAD) {
      place = place.within(gate, gate.slack);
      anchor = new Anchor(gate, entry.scale.times(gate.neutral(gate)), Interval.HALF);
    }
    Anchor shared = Objects.requireNonNull(anchor);
    Interval[] after = new Interval[children.length];
    after[children.length - 1] = Interval.ONE;
    for (int i = children.length - 1; i > 0; i--) {
      after[i - 1] = after[i].times(gate.neutral(children[i]));
    }
    Interval before = entry.scale;
    for (int i = 0; i < children.length; i++) {
      Node child = children[i];
      if (entry.local) {
        offerLocal(child, before.times(after[i]), place, shared);
      } else if (!Gate.isBlock(child) && isSmall(child)) {
        offerLocal(
            child, Interval.ONE, place, new Anchor(shared.node, shared.scale, gate.neutral(child)));
      } else {
        offer(child, before.times(after[i]), place, Gate.isBlock(child) ? shared : null);
      }
      before = before.times(gate.neutral(child));
    }
    agenda.spend(24L * children.length);
  }

  private void open(Core core, Entry entry) {
    Place place = entry.place;
    Interval scale = entry.scale;
    int level = entry.level;
    if (level == 0) {
      boolean inOr = core.parent instanceof Gate gate && gate.kind == Gate.Kind.OR;
      place = inOr ? place : place.within(core, core.slack());
      scale = scale.times(core.fails);
      level = core.bounds.peaks.size() - 1;
    }
    long[] keys = core.bounds.peaks.get(level - 1);
    int from = entry.index * CoreBounds.GROUP;
    for (int i = from; i < Math.min(keys.length, from + CoreBounds.GROUP); i++) {
      if (level > 1) {
        long key = Real.times(scale.hi(), keys[i], true);
        queue.add(new Entry(core, key, scale, place, null, false, level - 1, i));
      } else {
        Node input = core.children()[i];
        Interval gained = scale.times(core.bounds.gains[i]);
        Place at = new Place(place.frame(), place.slack(), core, i);
        if (isSmall(input)) {
          offerLocal(input, Interval.ONE, at, new Anchor(input, gained, Interval.ONE));
        } else {
          offer(input, gained, at, null);
        }
      }
      agenda.spend(16);
    }
  }

  private void offer(Node node, Interval scale, Place place, @Nullable Anchor anchor) {
    queue.add(
        new Entry(
            node, Real.times(scale.hi(), node.best, true), scale, place, anchor, false, 0, 0));
  }

  private void offerLocal(Node node, Interval local, Place place, Anchor anchor) {
    long best = Real.times(local.hi(), node.best, true);
    long key = Real.times(anchor.scale.hi(), Real.over(best, anchor.divisor.lo(), true), true);
    queue.add(new Entry(node, key, local, place, anchor, true, 0, 0));
  }

  private static boolean isSmall(Node node) {
    return node.factCount <= SMALL && node.census.cores() == 0;
  }
}
