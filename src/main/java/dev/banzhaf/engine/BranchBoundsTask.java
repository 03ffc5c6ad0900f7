package dev.banzhaf.engine;

import dev.banzhaf.engine.Refinement.Branch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Ends a turn of the search: bounds a core from its solved leaves and the mass of its open
 * branches, and picks the branches that most widen the wanted inputs.
 */
final class BranchBoundsTask implements Task {
  /** Probes within the open branches may take this part of all the search's work so far. */
  private static final double PROBE_PART = 0.06;

  /** A width that says nothing. */
  static final double NO_BOUND = 4;

  private static final int LEAST_LEVEL = 5;

  private record Open(int branch, double score) {}

  private final DTree tree;
  private final Core core;
  private final CoreFormula formula;
  private final Agenda agenda;
  private final Refinement state;
  private final int leastLevel;

  /** For each branch: Q within it, and the chance of the literals that lead to it. */
  private final Interval[] within;

  private final Interval[] reach;

  /** One over the gain that each wanted input is thought to have; 0 for the others. */
  private final double[] need;

  private final List<Open> open = new ArrayList<>();
  private final IntList due = new IntList();
  private CoreBounds bounds;
  private long openMass;
  private double score;
  private double width;

  /** The probes so far: their work, and the sum of their sensitivities. */
  private double probeUnits = 8;

  private double probeSensitivity = 1;

  BranchBoundsTask(DTree tree, Core core, CoreInitializer work) {
    this.tree = tree;
    this.core = core;
    formula = core.formula;
    agenda = work.agenda;
    state = Refinement.of(core);
    bounds = core.bounds;
    leastLevel = work.tuning.isForced() ? 1 : LEAST_LEVEL;
    int count = state.branches.size();
    within = new Interval[count];
    reach = new Interval[count];
    need = new double[formula.inputs.length + 1];
    agenda.each(count, back -> weigh(count - 1 - back));
    agenda.each(count, this::reach);
    agenda.each(state.wanted.length, i -> guessNeed(state.wanted[i]));
    agenda.then(this::assess);
    agenda.sort(open, Comparator.comparingDouble(Open::score).reversed());
    agenda.then(this::pick);
  }

  @Override
  public void commit() {
    core.bounds = bounds;
    core.turn = Core.Turn.NONE;
    core.refinement = bounds.solved ? null : state;
    core.incidence = bounds.solved ? null : core.incidence;
    state.due = due;
    state.searchUnits += agenda.spent();
    state.searchWidth = width / Math.max(1, state.wanted.length);
    tree.changed(core);
  }

  private void weigh(int index) {
    Branch branch = state.branches.get(index);
    if (branch.sides < 0) {
      within[index] = branch.bound;
      return;
    }
    Branch present = state.branches.get(branch.sides + 1);
    if (present.sides == Branch.OPEN) {
      within[branch.sides + 1] = present.bound.times(within[branch.sides]);
    }
    Node pivot = formula.inputs[present.literal >> 1];
    within[index] =
        pivot.fails.times(within[branch.sides]).plus(pivot.holds.times(within[branch.sides + 1]));
    agenda.spend(12);
  }

  private void reach(int index) {
    Branch branch = state.branches.get(index);
    reach[index] =
        index == 0
            ? Interval.ONE
            : reach[branch.parent].times(formula.chance(branch.literal >> 1, branch.literal & 1));
    if (branch.sides == Branch.OPEN) {
      long mass = mass(index).hi();
      openMass = Real.plus(openMass, mass, true);
      open.add(new Open(index, Real.log2(mass)));
    }
    agenda.spend(8);
  }

  private Interval mass(int index) {
    return reach[index].times(within[index]);
  }

  private void guessNeed(int input) {
    Interval gain = input < formula.inputs.length ? core.bounds.gains[input] : Interval.ONE;
    need[input] = 1 / Math.max(Real.toDouble(gain.lo(), true), Real.toDouble(gain.hi(), true) / 64);
    agenda.spend(4);
  }

  private void assess() {
    Interval[] gains = core.bounds.gains.clone();
    Interval none = state.sums.none();
    if (open.isEmpty()) {
      agenda.each(
          gains.length,
          i -> gains[i] = gains[i].meet(state.sums.drop(i, Interval.NUMBERS, agenda).over(none)));
    } else if (none.lo() == Real.ZERO) {
      width = Double.POSITIVE_INFINITY;
    } else {
      OpenBranchBounds found = new OpenBranchBounds(formula, core.incidence(), state.sums, agenda);
      agenda.each(open.size(), i -> visit(i, found));
      agenda.each(
          gains.length,
          input -> {
            Interval gain = found.gain(input, gains[input]);
            gains[input] = gains[input].meet(gain);
            width += need[input] > 0 ? Math.min(NO_BOUND, gain.width()) : 0;
            agenda.spend(16);
          });
      width += need[gains.length] > 0 ? Math.min(NO_BOUND, within[0].width()) : 0;
    }
    Interval fails = within[0].meet(core.bounds.fails);
    CoreBounds.of(
        formula.inputs,
        fails,
        core.bounds.holds,
        gains,
        open.isEmpty(),
        agenda,
        found -> bounds = found);
  }

  private void visit(int place, OpenBranchBounds found) {
    int index = open.get(place).branch;
    int[] path = state.path(index);
    Interval mass = mass(index);
    found.begin(formula.assign(path), mass);
    agenda.spend(16 + 2L * path.length + formula.inputs.length / 8);
    double units = PROBE_PART * state.searchUnits * Real.overAsDouble(mass.hi(), openMass, false);
    int level =
        Math.getExponent(units / Math.max(1, state.wanted.length) * probeSensitivity / probeUnits);
    if (level >= leastLevel) {
      probe(path, Math.min(level, 24), found);
    }
    score = need[formula.inputs.length] * found.relative(Real.minus(mass.hi(), mass.lo(), true));
    agenda.each(
        formula.inputs.length,
        input -> {
          double widening = found.add(input) * need[input];
          score = widening > score ? widening : score;
        });
    agenda.then(
        () ->
            open.set(
                place,
                new Open(index, Real.log2(Real.of(Math.min(score, Double.MAX_VALUE), 0, true)))));
  }

  private void probe(int[] path, int level, OpenBranchBounds found) {
    WeitzRecursion ratios = new WeitzRecursion(formula, core.incidence(), agenda);
    agenda.each(path.length, i -> ratios.assume(path[i] >> 1, path[i] & 1));
    agenda.each(
        state.wanted.length,
        i -> {
          int input = state.wanted[i];
          if (input < formula.inputs.length && found.isOpen(input)) {
            long before = agenda.spent();
            ratios.gain(
                input,
                level,
                gain -> {
                  found.narrow(input, gain);
                  probeUnits += (double) (agenda.spent() - before);
                  probeSensitivity += 1 << level;
                });
          }
        });
  }

  /** Enough branches that the next assessment is a small part of the turn. */
  private void pick() {
    int least = Math.min(open.size(), 1 + open.size() / 6);
    int[] count = {least};
    agenda.repeat(
        () -> {
          boolean more =
              count[0] < Math.min(open.size(), 2 * least + 4)
                  && open.get(count[0]).score > open.get(0).score - 2;
          count[0] += more ? 1 : 0;
          return more;
        });
    agenda.then(() -> agenda.each(count[0], i -> due.add(open.get(count[0] - 1 - i).branch)));
  }
}
