package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Solves the next leaf of a core's {@link PreciseSolution}. */
final class PrecisionTask implements Task {
  /** The work in one cell of each kind of table, in cells of doubles. */
  private static final int DYADIC_CELL = 100;

  private static final double RESIDUE_CELL = 1.5;

  /** The work in one input and one modulus, likewise. */
  private static final int RESIDUE_INPUT = 200;

  private final DTree tree;
  private final Core core;
  private final CoreInitializer work;
  private final Agenda agenda;
  private final int bits;
  private final List<int[]> waiting;
  private final Chances<Dyadic> chances;
  private BranchSums<Dyadic> sums;
  private long bytes;

  PrecisionTask(DTree tree, Core core, int bits, CoreInitializer work) {
    this.tree = tree;
    this.core = core;
    this.bits = bits;
    this.work = work;
    agenda = work.agenda;
    PreciseSolution before = core.sharpening;
    if (before != null && before.bits() == bits) {
      waiting = new ArrayList<>(before.waiting());
      sums = before.sums();
    } else {
      waiting = new ArrayList<>(List.of(new int[0]));
      sums = BranchSums.empty(core.formula, Dyadic.ZERO);
    }
    chances = new PreciseEvaluation(core.formula.inputs, bits, node -> false, agenda);
    int[] start = waiting.remove(waiting.size() - 1);
    boolean byResidues = prefersResidues();
    TableLimit size =
        byResidues
            ? TableLimit.ofDoubles(core.formula, work)
            : TableLimit.ofDyadics(core.formula, work, Math.min(bits, core.factCount));
    ShannonDescent dive = new ShannonDescent(core, start, size, work);
    dive.run(
        plan -> {
          int[] path = dive.path.toArray();
          agenda.each(
              path.length - start.length, i -> waiting.add(otherSide(path, start.length + i)));
          if (plan == null) {
            agenda.then(() -> waiting.add(path));
          } else {
            agenda.then(() -> solve(plan, path, byResidues));
          }
        });
    agenda.each(core.formula.inputs.length, i -> bytes += sums.plus().get(i).bytes());
  }

  /** About the work in sharpening cores to exact values. */
  static double exactCost(CoreSummary cores, int facts) {
    double moduli = 1 + (double) facts / ResidueTables.MODULUS_BITS;
    return moduli * (RESIDUE_CELL * cores.cells() + (double) RESIDUE_INPUT * cores.inputs());
  }

  @Override
  public void commit() {
    core.sharpening = new PreciseSolution(bits, waiting, sums, bytes);
    tree.steps += work.steps;
    tree.changed(core);
  }

  private boolean prefersResidues() {
    double dyadic = (DYADIC_CELL + core.factCount / 16.0) * core.layout.cells();
    boolean cheaper = exactCost(core.census, core.factCount) < dyadic;
    return bits == Dyadic.EXACT && (work.tuning.isForced() ? core.factCount % 2 == 0 : cheaper);
  }

  private int[] otherSide(int[] path, int depth) {
    int[] other = Arrays.copyOf(path, depth + 1);
    other[depth]++;
    agenda.spend(depth);
    return other;
  }

  private void solve(ContractionPlan plan, int[] path, boolean byResidues) {
    Consumer<Tables.Solution<Dyadic>> add =
        leaf -> sums.add(path, leaf, chances, Dyadic.numbers(bits), agenda, more -> sums = more);
    if (byResidues) {
      ResidueTables.solve(plan, chances, agenda, add);
    } else {
      DyadicTables.solve(plan, chances, bits, agenda, add);
    }
  }
}
