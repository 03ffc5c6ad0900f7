package dev.banzhaf.engine.shapley;

import static dev.banzhaf.engine.elimination.DoubleTables.TINY;
import static dev.banzhaf.engine.shapley.FlatShape.CORE;
import static dev.banzhaf.engine.shapley.FlatShape.LEAF;
import static dev.banzhaf.engine.shapley.FlatShape.OR;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.elimination.DoubleTables;
import dev.banzhaf.engine.work.Agenda;
import java.util.Objects;
import java.util.function.IntPredicate;

/**
 * Evaluates a {@link FlatShape} at one point after another, in doubles and without making a node.
 * That is far faster than {@link Scaling}.
 *
 * <p>It is the tree's own arithmetic: chances go up, and what multiplies a node's powers comes back
 * down. Only a core subtracts, and gives two bounds. All else is sums and products of numbers from
 * 0 to 1, taken once for each bound. So one count of roundings bounds the relative error, and
 * underflow adds less than {@link DoubleTables#TINY}.
 */
final class FlatPoints {
  /** The nodes in one step of the agenda, and the work for each. */
  private static final int BATCH = 128;

  private static final long NODE_UNITS = 2;

  /** The roundings of a core's inputs are at most this many for each fact. */
  private static final long INPUT_ROUNDINGS = 8;

  private final FlatShape shape;
  private final Integral integral;
  private final Agenda agenda;
  private final int[] starts;
  private final double below;
  private final double above;

  /** By twice a node's number: a lower bound, and after it an upper one. */
  private final double[] holds;

  private final double[] fails;
  private final double[] scale;
  private final boolean[] cut;

  /** The nodes that a walk from the root has come to, and the place of the next one to handle. */
  private final int[] reached;

  private int count;
  private int next;

  private int point;
  private double t;
  private double weight;
  private double floor;

  /** At least the power of each fact that the walk down has left out. */
  private double rest;

  FlatPoints(FlatShape shape, Integral integral, Agenda agenda) {
    this.shape = shape;
    this.integral = integral;
    this.agenda = agenda;
    starts = shape.starts;
    // The factor covers the higher orders.
    below = 1 - shape.roundings * 0x1.1p-53;
    above = 1 + shape.roundings * 0x1.1p-53;
    int nodes = shape.nodes.size();
    holds = new double[2 * nodes];
    fails = new double[2 * nodes];
    scale = new double[2 * nodes];
    cut = new boolean[nodes];
    reached = new int[nodes];
  }

  /** Adds a point of a quadrature rule to the integral's sums. */
  void visit(int visited) {
    point = visited;
    t = integral.grid.scale(point).value();
    weight = integral.grid.weight(point);
    walkDown(this::reach);
    agenda.then(() -> next = count);
    agenda.repeat(this::climb);
    agenda.then(
        () -> {
          integral.noteHolds(Real.of(Math.max(0, holds[0] * below - TINY), 0, false));
          floor = Real.toDouble(integral.floor(), false);
          rest = 0;
          scale[0] = 1;
          scale[1] = 1;
          walkDown(this::passDown);
        });
    agenda.then(() -> integral.sums.endPoint(weight, Real.of(rest * above + TINY, 0, true)));
  }

  /** From the root, into the children of each node that passes a test. */
  private void walkDown(IntPredicate enters) {
    count = 1;
    next = 0;
    agenda.repeat(
        () -> {
          int before = count;
          for (int end = next + BATCH; next < Math.min(end, count); next++) {
            int node = reached[next];
            if (enters.test(node)) {
              for (int child = starts[node]; child < starts[node + 1]; child++) {
                reached[count++] = child;
              }
            }
          }
          agenda.spend(NODE_UNITS * (count - before));
          return next < count;
        });
  }

  private boolean reach(int node) {
    if (shape.kinds[node] == LEAF) {
      double chance = shape.chances[node];
      set(node, t * chance, 1 - t + t * (1 - chance));
      return false;
    }
    Boolean constant = shape.cuttable[node] ? integral.cuts.at(shape.nodes.get(node), point) : null;
    cut[node] = constant != null;
    if (constant != null) {
      set(node, constant ? 1 : 0, constant ? 0 : 1);
    }
    return constant == null;
  }

  private void set(int node, double holding, double failing) {
    holds[2 * node] = holding;
    holds[2 * node + 1] = holding;
    fails[2 * node] = failing;
    fails[2 * node + 1] = failing;
  }

  /** Goes back over the nodes that were reached. A core takes steps of its own. */
  private boolean climb() {
    for (int left = BATCH; left > 0 && next > 0; left--) {
      int node = reached[--next];
      if (shape.kinds[node] == LEAF || cut[node]) {
        continue;
      } else if (shape.kinds[node] == CORE) {
        solve(node);
        return true;
      }
      boolean or = shape.kinds[node] == OR;
      gateUp(node, 0, or ? fails : holds, or ? holds : fails);
      gateUp(node, 1, or ? fails : holds, or ? holds : fails);
      agenda.spend(NODE_UNITS * (starts[node + 1] - starts[node]));
    }
    return next > 0;
  }

  /** As {@link dev.banzhaf.engine.dtree.GateChances}, for one of the two bounds. */
  private void gateUp(int node, int bound, double[] neutral, double[] decisive) {
    double undecided = 1;
    double decided = 0;
    for (int at = 2 * starts[node] + bound; at < 2 * starts[node + 1]; at += 2) {
      decided += undecided * decisive[at];
      undecided *= neutral[at];
    }
    neutral[2 * node + bound] = undecided;
    decisive[2 * node + bound] = decided;
  }

  /** An input has no core, so its two bounds are one. Its drop waits in its scale. */
  private void solve(int core) {
    int first = starts[core];
    DoubleTables.Unscaled numbers =
        new DoubleTables.Unscaled() {
          @Override
          public double chance(int input, int value) {
            return (value == 1 ? holds : fails)[2 * (first + input)];
          }

          @Override
          public void drop(int input, double lo, double hi) {
            scale[2 * (first + input)] = lo;
            scale[2 * (first + input) + 1] = hi;
          }

          @Override
          public void fails(double lo, double hi) {
            fails[2 * core] = lo;
            fails[2 * core + 1] = hi;
            holds[2 * core] = Math.max(0, 1 - hi);
            holds[2 * core + 1] = 1 - lo;
          }
        };
    new DoubleTables(Objects.requireNonNull(shape.plans[core]), agenda)
        .solveUnscaled(numbers, INPUT_ROUNDINGS * shape.nodes.get(core).factCount());
  }

  /** Gives a leaf's power to the sums, or another node's children their scales. */
  private boolean passDown(int node) {
    if (shape.kinds[node] == LEAF) {
      integral.sums.add(
          shape.facts[node],
          scale[2 * node] * below * weight,
          scale[2 * node + 1] * above * weight);
      return false;
    } else if (cut[node] || (shape.cuttable[node] && cutIfNegligible(node))) {
      return false;
    } else if (scale[2 * node + 1] < floor) {
      rest = Math.max(rest, scale[2 * node + 1]);
      return false;
    } else if (shape.kinds[node] == CORE) {
      for (int at = 2 * starts[node]; at < 2 * starts[node + 1]; at++) {
        scale[at] *= scale[2 * node + at % 2];
      }
    } else {
      gateDown(node, 0, shape.kinds[node] == OR ? fails : holds);
      gateDown(node, 1, shape.kinds[node] == OR ? fails : holds);
    }
    return true;
  }

  /** As {@link dev.banzhaf.engine.dtree.Siblings}, for one of the two bounds. */
  private void gateDown(int node, int bound, double[] neutral) {
    double after = scale[2 * node + bound];
    for (int at = 2 * starts[node + 1] - 2 + bound; at >= 2 * starts[node]; at -= 2) {
      scale[at] = after;
      after *= neutral[at];
    }
    double before = 1;
    for (int at = 2 * starts[node] + bound; at < 2 * starts[node + 1]; at += 2) {
      scale[at] *= before;
      before *= neutral[at];
    }
  }

  private boolean cutIfNegligible(int node) {
    boolean holding = fails[2 * node + 1] < holds[2 * node + 1];
    double wrong = (holding ? fails : holds)[2 * node + 1] * above + TINY;
    return wrong < floor
        && integral.cutIfNegligible(shape.nodes.get(node), point, holding, Real.of(wrong, 0, true));
  }
}
