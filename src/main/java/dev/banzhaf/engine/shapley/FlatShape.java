package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.bounds.TableLimit;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.TreeDecomposition;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A tree whose cores are all narrow, laid out in arrays for {@link FlatPoints}. Nodes are numbered
 * from the root down, with each one's children side by side. The arrays are only for reading.
 */
public final class FlatShape {
  static final byte LEAF = 0;
  static final byte AND = 1;
  static final byte OR = 2;
  static final byte CORE = 3;

  /** About the heap of the plan of a small core. */
  private static final long PLAN_BYTES = 4_096;

  final List<Node> nodes;

  /** Node i has the children from {@code starts[i]} to {@code starts[i + 1]}. */
  final int[] starts;

  final byte[] kinds;

  /** Of a leaf: its fact and its chance. */
  final int[] facts;

  final double[] chances;

  /** A core needs all its inputs, so nothing within it may be cut. */
  final boolean[] cuttable;

  final @Nullable ContractionPlan[] plans;

  /** The most that any one term of a result is rounded, but for those within tables. */
  long roundings = 8;

  private final TaskContext context;
  private final boolean[] inCore;
  private boolean narrow = true;

  private FlatShape(Node root, TaskContext context) {
    this.context = context;
    int most = 2 * root.factCount(); // a tree has fewer other nodes than leaves
    nodes = new ArrayList<>(most);
    starts = new int[most + 1];
    kinds = new byte[most];
    facts = new int[most];
    chances = new double[most];
    cuttable = new boolean[most];
    inCore = new boolean[most];
    plans = new ContractionPlan[root.cores().count() == 0 ? 0 : most];
    nodes.add(root);
    starts[0] = 1;
  }

  /**
   * Whether the cores are narrow enough, all together, to be solved at every point that matters.
   */
  public static boolean suits(Node root, TaskContext context) {
    Tuning tuning = context.tuning();
    double narrow = tuning.narrowCells() + tuning.narrowCellsPerRow() * root.factCount();
    return root.cores().cells() <= narrow
        && PLAN_BYTES * root.cores().count() <= context.maxTreeBytes();
  }

  /** Gives null unless it {@link #suits} the tree, and each core's tables fit. */
  static void of(Node root, TaskContext context, Consumer<@Nullable FlatShape> result) {
    if (!suits(root, context)) {
      result.accept(null);
      return;
    }
    FlatShape shape = new FlatShape(root, context);
    int[] next = {0};
    context.agenda().each(shape.nodes, node -> shape.enter(next[0]++, node));
    context.agenda().then(() -> result.accept(shape.narrow ? shape : null));
  }

  private void enter(int i, Node node) {
    Node[] children = node.children();
    Collections.addAll(nodes, children);
    starts[i + 1] = nodes.size();
    Arrays.fill(inCore, starts[i], starts[i + 1], inCore[i] || node instanceof Core);
    cuttable[i] = !inCore[i] && Cuts.isWorthIt(node);
    roundings += 2L * children.length;
    if (node instanceof Leaf leaf) {
      facts[i] = leaf.factId();
      chances[i] = leaf.chance().value();
      roundings += chances[i] == 1 ? 0 : 3;
    } else if (node instanceof Gate gate) {
      kinds[i] = gate.kind() == Gate.Kind.AND ? AND : OR;
    } else {
      kinds[i] = CORE;
      plan(i, (Core) node);
    }
    context.agenda().spend(8);
  }

  private void plan(int i, Core core) {
    Agenda agenda = context.agenda();
    TableLimit limit = TableLimit.ofDoubles(core.formula(), context);
    narrow &= core.state().order().cells() <= Math.min(2 * limit.usual(), limit.most());
    if (narrow) {
      int[] order = core.state().order().variables();
      TreeDecomposition bags = new TreeDecomposition(core.formula(), order, agenda);
      ContractionPlan plan = new ContractionPlan(bags, agenda);
      agenda.then(() -> narrow &= limit.admits(plan, bags));
      plans[i] = plan;
    }
  }
}
