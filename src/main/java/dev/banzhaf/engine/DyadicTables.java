package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Tables of {@link Dyadic} intervals: slow, but of any range and precision. */
final class DyadicTables extends Tables {
  /** For tables that need range and not precision: a little more than a double has. */
  static final Precision ROUGH = new Precision(62);

  private final Arithmetic<Dyadic> numbers;
  private final Chances<Dyadic> chances;
  private final Dyadic[] cells;

  private DyadicTables(
      ContractionPlan plan, Chances<Dyadic> chances, Precision precision, Agenda agenda) {
    super(plan, agenda);
    this.chances = chances;
    numbers = Arithmetic.ofDyadics(precision, agenda);
    cells = new Dyadic[Math.toIntExact(2 * plan.cells())];
  }

  static void solve(
      ContractionPlan plan,
      Chances<Dyadic> chances,
      Precision precision,
      Agenda agenda,
      Consumer<Solution<Dyadic>> result) {
    DyadicTables tables = new DyadicTables(plan, chances, precision, agenda);
    tables.run();
    tables.read(result);
  }

  /** What {@link DoubleTables} gives, for chances beyond the range of doubles. */
  static void solveRoughly(
      ContractionPlan plan, Agenda agenda, Consumer<Solution<Interval>> result) {
    Chances<Dyadic> chances = (input, value) -> Dyadic.of(plan.formula.of(input, value));
    solve(plan, chances, ROUGH, agenda, solution -> round(solution, agenda, result));
  }

  private static void round(
      Solution<Dyadic> solution, Agenda agenda, Consumer<Solution<Interval>> result) {
    List<Interval> drops = new ArrayList<>();
    agenda.each(
        solution.drops(),
        drop -> {
          drops.add(drop.toInterval());
          agenda.spend(40);
        });
    agenda.then(() -> result.accept(new Solution<>(solution.fails().toInterval(), drops)));
  }

  @Override
  void setRow(int table, int privateInput) {
    cells[last(table)] =
        privateInput == CoreFormula.NO_INPUT ? Dyadic.ZERO : chances.of(privateInput, 0);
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
  void contract(Product p) {
    int to = start(p.result());
    int left = start(p.left());
    int right = start(p.right());
    agenda.each(
        1 << p.arity(),
        i -> {
          Dyadic factor = cells[left + Bits.gather(i, p.leftMask())];
          Dyadic term = numbers.times(factor, cells[right + Bits.gather(i, p.rightMask())]);
          int at = to + Bits.gather(i, p.resultMask());
          cells[at] = (i & ~p.resultMask()) == 0 ? term : numbers.plus(cells[at], term);
        });
    if (p.left() >= adjoint(0)) {
      // On the way back, a factor has now given its last use to its sibling's adjoint.
      agenda.then(() -> Arrays.fill(cells, right, right + size(p.right()), Dyadic.ZERO));
    }
  }

  private void read(Consumer<Solution<Dyadic>> result) {
    List<Dyadic> drops = drops(Dyadic.ZERO);
    readPrivateInputs((input, table) -> drops.set(input, cells[last(table)]));
    readVariables(
        (input, table) -> drops.set(input, numbers.minus(cells[start(table)], cells[last(table)])));
    agenda.then(() -> result.accept(new Solution<>(cells[start(plan.root())], drops)));
  }
}
