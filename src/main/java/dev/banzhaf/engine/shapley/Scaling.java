package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.bounds.FirstBounds;
import dev.banzhaf.engine.bounds.Incidence;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives a tree's shape the numbers of one point: every chance times t. Nothing is compiled again,
 * and what is cut there is not visited. The copy is a d-tree like any other, so its cores can be
 * bounded and refined, and it can be evaluated at any precision.
 */
final class Scaling {
  /** What a subtree that is cut comes to. */
  private static final Node FAILS = new Leaf(0, "", Chance.of(0));

  private static final Node HOLDS = new Leaf(0, "", Chance.of(1));

  /** A subtree of up to this many facts and no core is copied in one step, and cut only whole. */
  private static final int SMALL = 64;

  private static final long FACT_UNITS = 40;

  private final int point;
  private final Chance scale;
  private final Integral integral;
  private final TaskContext context;
  private final Agenda agenda;

  /** The last leaf's chance, which most others have too, and that times t. */
  private Chance last = Chance.of(1);

  private Chance lastScaled;

  /** It adds the cuts that it finds to the integral's. */
  Scaling(Integral integral, int point, TaskContext context) {
    this.integral = integral;
    this.point = point;
    this.context = context;
    scale = integral.grid.scale(point);
    agenda = context.agenda();
    lastScaled = scale;
  }

  /** Gives null if all of the tree is cut. */
  void run(Consumer<@Nullable Node> result) {
    copy(integral.root, true, copy -> result.accept(isConstant(copy) ? null : copy));
  }

  /** A core needs all its inputs, so nothing within it {@code mayCut}. */
  private void copy(Node node, boolean mayCut, Consumer<Node> result) {
    boolean cuttable = mayCut && Cuts.isWorthIt(node);
    Boolean cut = cuttable ? integral.cuts.at(node, point) : null;
    if (cut != null) {
      result.accept(constant(cut));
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
      agenda.then(() -> copyCore((Core) node, inputs, done));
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

  /**
   * It gets its first bounds, and may never need more. A narrow one then waits to be solved, unless
   * that is to be at a higher precision.
   */
  private void copyCore(Core shape, Node[] inputs, Consumer<Node> result) {
    CoreFormula formula = shape.formula().over(inputs);
    EliminationOrder order = shape.state().order();
    Incidence incidence = new Incidence(formula, agenda);
    Consumer<RankedBounds> finish =
        ranked -> {
          boolean waits = integral.isInDoubles() && !ranked.proven().solved();
          Turn turn = waits ? Turn.first(formula, order, context) : Turn.NONE;
          result.accept(
              new Core(formula, inputs, new CoreState(order, ranked, turn, null, null), incidence));
        };
    FirstBounds.of(
        formula, incidence, agenda, bounds -> RankedBounds.of(inputs, bounds, agenda, finish));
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
    return integral.cutIfNegligible(node, point, holds, wrong) ? constant(holds) : copy;
  }

  private static Node constant(boolean holds) {
    return holds ? HOLDS : FAILS;
  }

  private static boolean isConstant(Node node) {
    return node == HOLDS || node == FAILS;
  }
}
