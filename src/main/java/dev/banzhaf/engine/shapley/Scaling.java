package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives a tree's shape the numbers of one point: every chance times t. Nothing is compiled again,
 * and what is cut there is not visited.
 */
final class Scaling {
  /** What a subtree that is cut comes to. */
  private static final Node FAILS = new Leaf(0, "", Chance.of(0));

  private static final Node HOLDS = new Leaf(0, "", Chance.of(1));

  /** A subtree of up to this many facts and no core is copied in one step, and cut only whole. */
  private static final int SMALL = 64;

  /** One of fewer facts is not worth a cut. */
  private static final int LEAST_CUT = 8;

  private static final long FACT_UNITS = 40;

  private final int point;
  private final Chance scale;
  private final Cuts cuts;
  private final long negligible;
  private final ScaledCores cores;
  private final Agenda agenda;

  /** The last leaf's chance, which most others have too, and that times t. */
  private Chance last = Chance.of(1);

  private Chance lastScaled;

  /** A cut may be wrong with a {@code negligible} chance. New ones are added to {@code cuts}. */
  Scaling(int point, Chance scale, Cuts cuts, long negligible, ScaledCores cores, Agenda agenda) {
    this.point = point;
    this.scale = scale;
    this.cuts = cuts;
    this.negligible = negligible;
    this.cores = cores;
    this.agenda = agenda;
    lastScaled = scale;
  }

  /** Gives null if all of the tree is cut. */
  void of(Node root, Consumer<@Nullable Node> result) {
    copy(root, true, copy -> result.accept(isConstant(copy) ? null : copy));
  }

  /** A core needs all its inputs, so nothing within it {@code mayCut}. */
  private void copy(Node node, boolean mayCut, Consumer<Node> result) {
    boolean cuttable = mayCut && node.factCount() >= LEAST_CUT;
    if (cuttable && (cuts.isCut(node, point, true) || cuts.isCut(node, point, false))) {
      result.accept(constant(cuts.isCut(node, point, true)));
      return;
    }
    Consumer<Node> done = cuttable ? copy -> result.accept(cutIfNegligible(node, copy)) : result;
    if (node.factCount() <= SMALL && node.cores().count() == 0) {
      agenda.spend(FACT_UNITS * node.factCount());
      done.accept(copySmall(node));
    } else if (node instanceof Gate gate) {
      copyGate(gate, mayCut, done);
    } else {
      Node[] inputs = node.children().clone();
      agenda.each(inputs.length, i -> copy(inputs[i], false, copy -> inputs[i] = copy));
      agenda.then(() -> cores.over((Core) node, inputs, done));
    }
  }

  /** A child that decides the gate spares the rest, and one that is neutral is left out. */
  private void copyGate(Gate gate, boolean mayCut, Consumer<Node> result) {
    Node decisive = constant(gate.kind() == Gate.Kind.OR);
    Node[] children = gate.children().clone();
    boolean[] decided = {false};
    agenda.eachIf(
        children.length,
        i -> !decided[0],
        i ->
            copy(
                children[i],
                mayCut,
                copy -> {
                  children[i] = copy;
                  decided[0] = copy == decisive;
                }));
    agenda.then(
        () -> {
          Node[] kept = Arrays.stream(children).filter(c -> !isConstant(c)).toArray(Node[]::new);
          Node neutral = constant(gate.kind() == Gate.Kind.AND);
          result.accept(decided[0] ? decisive : kept.length == 0 ? neutral : gate.over(kept));
          agenda.spend(24L * children.length);
        });
  }

  private Node copySmall(Node node) {
    if (node instanceof Leaf leaf) {
      if (!leaf.chance().equals(last)) {
        last = leaf.chance();
        lastScaled = last.times(scale);
      }
      return new Leaf(leaf.factId(), leaf.name(), lastScaled);
    }
    Node[] children = node.children().clone();
    for (int i = 0; i < children.length; i++) {
      children[i] = copySmall(children[i]);
    }
    return ((Gate) node).over(children);
  }

  private Node cutIfNegligible(Node node, Node copy) {
    boolean holds = copy.fails().hi() < copy.holds().hi();
    long wrong = holds ? copy.fails().hi() : copy.holds().hi();
    if (wrong >= negligible) {
      return copy;
    }
    cuts.add(node, point, holds, wrong);
    return constant(holds);
  }

  private static Node constant(boolean holds) {
    return holds ? HOLDS : FAILS;
  }

  private static boolean isConstant(Node node) {
    return node == HOLDS || node == FAILS;
  }
}
