package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.dtree.Siblings;
import dev.banzhaf.engine.ranking.Ties.Anchor;
import dev.banzhaf.engine.work.Agenda;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a tree's facts by falling upper bound, and opens no subtree that cannot hold the next.
 *
 * <p>A power is a product down the fact's path: at each gate the chance that its siblings are
 * neutral, and at a core Q times the input's gain. The product so far is a subtree's
 * <em>scale</em>, and that times its {@link Node#maxPower} bounds every fact in it. In OR(AND(x,
 * y), u), the AND has the scale 1/2 and the bound 1/4, and u has 3/4. So u comes first, and the AND
 * need not be opened to prove that.
 */
final class BestFirstWalk {
  /** Sorts after the names of facts. */
  private static final String LAST = "\uFFFF";

  /**
   * A part that is yet to be opened, with a bound on its powers and the fact that seems to lead.
   */
  private record Entry(long bound, String leader, Place place, Part part) {}

  private sealed interface Part {}

  /** A core, or the head of a gate that is not small. */
  private record Large(Node node, Interval scale) implements Part {}

  /** A block of such a gate, with the anchor that those of the gate's children are made from. */
  private record Block(Gate gate, Interval scale, Anchor anchor) implements Part {}

  /** A group of a core's inputs: one node of its {@link RankedBounds} tournament. */
  private record Inputs(Core core, Interval scale, int tier, int index) implements Part {}

  /** A node in a small subtree, with its exact scale from that subtree's top; see {@link Ties}. */
  private record Small(Node node, Interval local, Anchor anchor) implements Part {}

  private final PriorityQueue<Entry> queue;
  private final Ties ties;
  private final Agenda agenda;

  /** {@code byName} lets names decide between powers that only rounding may tell apart. */
  BestFirstWalk(Node root, Ties ties, boolean byName, Agenda agenda) {
    this.ties = ties;
    this.agenda = agenda;
    Comparator<Entry> named = (a, b) -> Node.leading(a.bound, a.leader, b.bound, b.leader);
    queue = new PriorityQueue<>(byName ? named : (a, b) -> Long.compare(b.bound, a.bound));
    offer(root, Interval.ONE, Place.TOP);
  }

  boolean isEmpty() {
    return queue.isEmpty();
  }

  /** The upper bound of the next part. */
  long peek() {
    return queue.element().bound;
  }

  /** Opens the next part, and returns it if it is a fact. */
  @Nullable Candidate advance() {
    Entry entry = queue.remove();
    agenda.spend(24);
    if (entry.part instanceof Small small && small.node instanceof Leaf leaf) {
      agenda.spend(32);
      return ties.candidate(leaf, small.anchor, small.local, entry.place);
    }
    open(entry.part, entry.place);
    return null;
  }

  /** Reports the bound of everything left, but for facts that are tied with the last listed. */
  void addUnopened(RivalBound rivals, Candidate last) {
    Entry[] left = queue.toArray(new Entry[0]);
    agenda.each(left.length, 2, i -> addUnlessTied(left[i], rivals, last));
  }

  private void addUnlessTied(Entry entry, RivalBound rivals, Candidate last) {
    if (entry.bound < last.power().lo() || !isTied(entry.part, last)) {
      rivals.add(entry.bound, entry.place.scope());
    }
  }

  private boolean isTied(Part part, Candidate other) {
    if (part instanceof Small small) {
      return small.node instanceof Leaf && ties.isTied(small.anchor, small.local, other);
    }
    if (!(part instanceof Block block)) {
      return false;
    }
    Leaf like = block.gate.likeLeaves();
    Anchor anchor = like == null ? null : block.anchor.of(like);
    return anchor != null && ties.isTied(anchor, Interval.ONE, other);
  }

  private void open(Part part, Place place) {
    if (part instanceof Small small) {
      Anchor anchor = small.anchor;
      forEachChild(
          (Gate) small.node, small.local, (n, local) -> offerSmall(n, local, place, anchor));
    } else if (part instanceof Block block) {
      openBlock(block, place);
    } else if (part instanceof Inputs inputs) {
      openInputs(inputs, place);
    } else if (part instanceof Large large && large.node instanceof Gate head) {
      Anchor anchor = new Anchor(head, large.scale.times(head.neutral(head)));
      openBlock(new Block(head, large.scale, anchor), place.within(head, head.slack()));
    } else if (part instanceof Large large && large.node instanceof Core core) {
      // An OR has already counted the slack of the cores among its children.
      boolean inOr = core.parent() instanceof Gate gate && gate.kind() == Gate.Kind.OR;
      int top = core.state().bounds().topTier();
      Inputs all = new Inputs(core, large.scale.times(core.bounds().scale()), top, 0);
      openInputs(all, inOr ? place : place.within(core, core.slack()));
    }
  }

  private void openBlock(Block block, Place place) {
    Anchor anchor = block.anchor;
    forEachChild(
        block.gate,
        block.scale,
        (child, scale) -> {
          Anchor own = Ties.isSmall(child) ? anchor.of(child) : null;
          if (Gate.isBlock(child)) {
            add(child, scale, place, new Block((Gate) child, scale, anchor));
          } else if (own != null) {
            offerSmall(child, Interval.ONE, place, own);
          } else {
            offer(child, scale, place);
          }
        });
  }

  /** Shows each child with its scale. */
  private void forEachChild(Gate gate, Interval scale, BiConsumer<Node, Interval> action) {
    Siblings.forEach(gate, scale, action);
    agenda.spend(24L * gate.children().length);
  }

  private void openInputs(Inputs group, Place place) {
    Core core = group.core;
    RankedBounds ranked = core.state().bounds();
    int tier = group.tier - 1;
    long[] peaks = ranked.peaks(tier);
    int from = group.index * RankedBounds.GROUP;
    for (int i = from; i < Math.min(peaks.length, from + RankedBounds.GROUP); i++) {
      if (tier > 0) {
        // A group without the core's leader comes last among equals, so that ties open few groups.
        boolean leads = ranked.leadingInput() >> (RankedBounds.GROUP_BITS * tier) == i;
        long bound = Real.times(group.scale.hi(), peaks[i], true);
        Inputs below = new Inputs(core, group.scale, tier, i);
        queue.add(new Entry(bound, leads ? core.leader() : LAST, place, below));
      } else {
        Interval scale = group.scale.times(core.bounds().gains()[i]);
        offer(core.children()[i], scale, new Place(place.scope(), place.slack(), core, i));
      }
      agenda.spend(16);
    }
  }

  private void offer(Node node, Interval scale, Place place) {
    if (Ties.isSmall(node)) {
      offerSmall(node, Interval.ONE, place, new Anchor(node, scale));
    } else {
      add(node, scale, place, new Large(node, scale));
    }
  }

  private void add(Node node, Interval scale, Place place, Part part) {
    queue.add(new Entry(Real.times(scale.hi(), node.maxPower(), true), node.leader(), place, part));
  }

  private void offerSmall(Node node, Interval local, Place place, Anchor anchor) {
    long most =
        Real.over(Real.times(local.hi(), node.maxPower(), true), anchor.divisor().lo(), true);
    long bound = Real.times(anchor.scale().hi(), most, true);
    queue.add(new Entry(bound, node.leader(), place, new Small(node, local, anchor)));
  }
}
