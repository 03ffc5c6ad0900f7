package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.bounds.BranchSums;
import dev.banzhaf.engine.bounds.PreciseSolution;
import dev.banzhaf.engine.bounds.ShannonDescent;
import dev.banzhaf.engine.bounds.TableLimit;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.CoreSummary;
import dev.banzhaf.engine.elimination.Chances;
import dev.banzhaf.engine.elimination.ContractionPlan;
import dev.banzhaf.engine.elimination.DoubleTables;
import dev.banzhaf.engine.elimination.DyadicTables;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.elimination.ResidueTables;
import dev.banzhaf.engine.elimination.Solution;
import dev.banzhaf.engine.ranking.PreciseEvaluation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Solves the next branch of a core's {@link PreciseSolution}. */
final class PrecisionTask extends CoreTask {
  /** The work in one cell of each kind of table, in cells of doubles. */
  private static final int DYADIC_CELL = 100;

  private static final double RESIDUE_CELL = 1.5;

  /** A dyadic cell takes one more unit for this many bits. */
  private static final double BITS_PER_UNIT = 16;

  /** The work in one input and one modulus, likewise. */
  private static final double RESIDUE_INPUT = 200;

  private final Precision precision;
  private final boolean byResidues;
  private final List<int[]> waiting;
  private final Chances<Dyadic> chances;
  private BranchSums<Dyadic> sums;
  private long bytes;

  PrecisionTask(Core core, Precision precision, TaskContext context) {
    super(core, context);
    this.precision = precision;
    PreciseSolution before = core.state().precise();
    if (before != null && before.precision().equals(precision)) {
      waiting = new ArrayList<>(before.waiting());
      sums = before.sums();
    } else {
      waiting = new ArrayList<>(List.of(new int[0]));
      sums = BranchSums.empty(formula, Dyadic.ZERO);
    }
    chances = new PreciseEvaluation(core.children(), precision, node -> false, agenda);
    byResidues = precision.equals(Precision.EXACT) && areResiduesCheaper();
    if (core.bounds().isConstant()) {
      waiting.clear();
      sums = new BranchSums<>(Dyadic.of(core.fails()), sums.plus(), sums.minus());
      return;
    }
    TableLimit limit =
        byResidues || precision.equals(Precision.FINE)
            ? TableLimit.ofDoubles(formula, context)
            : TableLimit.ofDyadics(formula, context, Math.min(precision.bits(), core.bits()));
    descend(waiting.remove(waiting.size() - 1), limit, this::arrive);
    agenda.each(formula.inputCount(), i -> bytes += sums.plus().get(i).bytes());
  }

  /** About the work in solving cores exactly, by residues. */
  static double exactCost(CoreSummary cores, int bits) {
    double moduli = 1 + (double) bits / ResidueTables.MODULUS_BITS;
    return moduli * (RESIDUE_CELL * cores.cells() + RESIDUE_INPUT * cores.inputs());
  }

  @Override
  CoreState after(CoreState before) {
    PreciseSolution next = new PreciseSolution(precision, waiting, sums, bytes);
    return new CoreState(before.order(), before.bounds(), before.turn(), before.refinement(), next);
  }

  private boolean areResiduesCheaper() {
    double byDyadics = (DYADIC_CELL + core.bits() / BITS_PER_UNIT) * core.cores().cells();
    return context.tuning().residueCostFactor() * exactCost(core.cores(), core.bits()) < byDyadics;
  }

  private void arrive(ShannonDescent.Arrival arrival) {
    arrival.forEachExpansion(agenda, depth -> waiting.add(otherSide(arrival.path(), depth)));
    agenda.then(() -> solve(arrival.plan(), arrival.path()));
  }

  private int[] otherSide(int[] path, int depth) {
    int[] other = Arrays.copyOf(path, depth + 1);
    other[depth] = Literals.opposite(path[depth]);
    agenda.spend(depth);
    return other;
  }

  private void solve(@Nullable ContractionPlan plan, int[] path) {
    Arithmetic<Dyadic> math = Arithmetic.ofDyadics(precision, agenda);
    Consumer<Solution<Dyadic>> add =
        solution -> sums.add(path, solution, chances, math, agenda, more -> sums = more);
    if (plan == null) {
      waiting.add(path);
    } else if (byResidues) {
      new ResidueTables(plan, agenda).solve(chances, add);
    } else if (!precision.equals(Precision.FINE)) {
      new DyadicTables(plan, chances, precision, agenda).solve(add);
    } else {
      new DoubleTables(plan, chances, agenda).solveFinely(add, () -> solveRoughly(plan, add));
    }
  }

  /** Dyadic tables of a size that suits doubles may not fit. The next precision then has to do. */
  private void solveRoughly(ContractionPlan plan, Consumer<Solution<Dyadic>> add) {
    if (plan.cells() <= TableLimit.ofRoughDyadics(formula, context).most()) {
      new DyadicTables(plan, chances, precision, agenda).solve(add);
    } else {
      Dyadic any = Dyadic.of(Interval.CHANCE);
      add.accept(new Solution<>(any, Collections.nCopies(formula.inputCount(), any)));
    }
  }
}
