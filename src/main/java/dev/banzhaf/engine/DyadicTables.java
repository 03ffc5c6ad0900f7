package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** Tables of {@link Dyadic} intervals: slow, but of any range and precision. */
final class DyadicTables extends Tables {
  static final int ROUGH_BITS = 62;

  private final Arithmetic<Dyadic> numbers;
  private final Chances<Dyadic> chances;
  private final Dyadic[] cells;

  private DyadicTables(ContractionPlan plan, Chances<Dyadic> chances, int bits, Agenda agenda) {
    super(plan, agenda);
    this.chances = chances;
    numbers = Dyadic.numbers(bits);
    cells = new Dyadic[Math.toIntExact(2 * plan.cells)];
  }

  static void solve(
      ContractionPlan plan,
      Chances<Dyadic> chances,
      int bits,
      Agenda agenda,
      Consumer<Solution<Dyadic>> result) {
    DyadicTables tables = new DyadicTables(plan, chances, bits, agenda);
    tables.run();
    tables.read(result);
  }

  /** What {@link DoubleTables} gives, for chances beyond the range of doubles. */
  static void solveRoughly(
      ContractionPlan plan, Agenda agenda, Consumer<Solution<Interval>> result) {
    solve(
        plan,
        (input, value) -> Dyadic.of(plan.formula.chance(input, value)),
        ROUGH_BITS,
        agenda,
        solution -> {
          List<Interval> drops = new ArrayList<>();
          agenda.each(
              solution.drops(),
              drop -> {
                drops.add(drop.toRange());
                agenda.spend(40);
              });
          agenda.then(() -> result.accept(new Solution<>(solution.none().toRange(), drops)));
        });
  }

  @Override
  void setRow(int table, int own) {
    cells[last(table)] = own == CoreFormula.NO_INPUT ? Dyadic.ZERO : chances.of(own, 0);
    agenda.each(size(table) - 1, i -> cells[start(table) + i] = Dyadic.ONE);
  }

  @Override
  void setVariable(int table, int variable) {
    cells[start(table)] = chances.of(variable, 0);
    cells[last(table)] = chances.of(variable, 1);
  }

  @Override
  void setOne(int table) {
    cells[start(table)] = Dyadic.ONE;
  }

  @Override
  void contract(int c, int maskC, int a, int maskA, int b, int maskB, int bits) {
    int to = start(c);
    int left = start(a);
    int right = start(b);
    agenda.each(
        1 << bits,
        i -> {
          Dyadic term =
              numbers.times(
                  cells[left + Bits.gather(i, maskA)],
                  cells[right + Bits.gather(i, maskB)],
                  agenda);
          int at = to + Bits.gather(i, maskC);
          cells[at] = (i & ~maskC) == 0 ? term : numbers.plus(cells[at], term, agenda);
        });
    if (a >= adjoint(0)) {
      // On the way back, a factor has now given its last use to its sibling's adjoint.
      agenda.then(() -> Arrays.fill(cells, right, right + size(b), Dyadic.ZERO));
    }
  }

  private void read(Consumer<Solution<Dyadic>> result) {
    int rows = formula.rows.length;
    List<Dyadic> drops = new ArrayList<>(Collections.nCopies(formula.inputs.length, Dyadic.ZERO));
    agenda.each(
        rows,
        r -> {
          if (formula.own[r] != CoreFormula.NO_INPUT) {
            drops.set(formula.own[r], cells[last(adjoint(r))]);
          }
        });
    agenda.each(
        plan.variables.size(),
        i -> {
          int table = adjoint(rows + plan.variables.get(i));
          drops.set(
              plan.variables.get(i),
              numbers.minus(cells[start(table)], cells[last(table)], agenda));
        });
    agenda.then(() -> result.accept(new Solution<>(cells[start(plan.root)], drops)));
  }
}
