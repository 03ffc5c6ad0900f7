package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Siblings;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The powers of all of a tree's facts that may reach a floor, in one pass down and in no order. It
 * multiplies along paths as {@link BestFirstWalk} does, but proves no ties and cancels nothing, as
 * neither would outlast a weighted sum.
 */
public final class AllPowers {
  private record Visit(Node node, Interval scale, Place place) {}

  private final Node root;
  private final long floor;
  private final Agenda agenda;
  private final Deque<Visit> waiting = new ArrayDeque<>();
  private final List<Candidate> found = new ArrayList<>();
  private long rest = Real.ZERO;

  /** Above doubles, the tree's cores must be solved at this precision. */
  public AllPowers(Node root, long floor, Precision precision, Agenda agenda) {
    this.root = root;
    this.floor = floor;
    this.agenda = agenda;
    offer(root, Interval.ONE, Place.TOP);
    agenda.repeat(this::visitNext);
    if (Precision.DOUBLES.isBelow(precision)) {
      agenda.then(() -> sharpen(precision));
    }
  }

  /** Complete for the steps that are queued after it. */
  public List<Candidate> found() {
    return found;
  }

  /** At least the power of every fact that is not found. */
  public long rest() {
    return rest;
  }

  private boolean visitNext() {
    Visit visit = waiting.pollFirst();
    if (visit == null) {
      return false;
    }
    Node[] children = visit.node.children();
    if (visit.node instanceof Core core) {
      Interval scale = visit.scale.times(core.bounds().scale());
      Interval[] gains = core.bounds().gains();
      agenda.each(
          children.length,
          8,
          i -> offer(children[i], scale.times(gains[i]), new Place(null, Real.ONE, core, i)));
    } else if (visit.node instanceof Gate gate) {
      Siblings.forEach(gate, visit.scale, (child, scale) -> offer(child, scale, visit.place));
      agenda.spend(16L * children.length);
    }
    return true;
  }

  private void offer(Node node, Interval scale, Place place) {
    long most = Real.times(scale.hi(), node.maxPower(), true);
    if (most < floor) {
      rest = Math.max(rest, most);
    } else if (node instanceof Leaf leaf) {
      Interval power = Leaf.snap(scale.meet(Interval.CHANCE), root.bits() + 1);
      found.add(Candidate.of(leaf, power, place, found.size()));
    } else {
      waiting.addFirst(new Visit(node, scale, place));
    }
  }

  private void sharpen(Precision precision) {
    // These two are only looked up, so their hash order reaches nothing.
    Set<Node> chosen = new HashSet<>();
    Map<Node, Dyadic> powers = new HashMap<>();
    agenda.each(found, candidate -> PreciseEvaluation.choose(candidate.leaf(), chosen, agenda));
    new PreciseEvaluation(new Node[] {root}, precision, chosen::contains, agenda)
        .powers(powers::put);
    agenda.each(
        found.size(),
        8,
        i ->
            found.set(
                i, found.get(i).with(Objects.requireNonNull(powers.get(found.get(i).leaf())), i)));
  }
}
