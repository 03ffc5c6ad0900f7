package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Tables of {@link Dyadic} intervals: slow, but of any range and precision. */
public final class DyadicTables extends Tables {
  /** For tables that need range and not precision: a little more than a double has. */
  public static final Precision ROUGH = new Precision(62);

  private final Arithmetic<Dyadic> math;
  private final Chances<Dyadic> chances;
  private final Dyadic[] cells;

  public DyadicTables(
      ContractionPlan plan, Chances<Dyadic> chances, Precision precision, Agenda agenda) {
    super(plan, agenda);
    this.chances = chances;
    math = Arithmetic.ofDyadics(precision, agenda);
    cells = new Dyadic[Math.toIntExact(2 * plan.cells())];
  }

  /** What {@link DoubleTables} gives, for chances beyond the range of doubles. */
  static void solveRoughly(
      ContractionPlan plan, Agenda agenda, Consumer<Solution<Interval>> result) {
    Chances<Dyadic> chances = (input, value) -> Dyadic.of(plan.formula.of(input, value));
    DyadicTables tables = new DyadicTables(plan, chances, ROUGH, agenda);
    tables.solve(solution -> tables.round(solution, result));
  }

  private void round(Solution<Dyadic> solution, Consumer<Solution<Interval>> result) {
    List<Interval> drops = new ArrayList<>();
    agenda.each(formula.inputCount(), 40, i -> drops.add(solution.drops().get(i).toInterval()));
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
          Dyadic term = math.times(factor, cells[right + Bits.gather(i, p.rightMask())]);
          int at = to + Bits.gather(i, p.resultMask());
          cells[at] = (i & ~p.resultMask()) == 0 ? term : math.plus(cells[at], term);
        });
    if (p.left() >= adjoint(0)) {
      // On the way back, a factor has now given its last use to its sibling's adjoint.
      agenda.then(() -> Arrays.fill(cells, right, right + size(p.right()), Dyadic.ZERO));
    }
  }

  public void solve(Consumer<Solution<Dyadic>> result) {
    run();
    List<Dyadic> drops = drops(Dyadic.ZERO);
    readPrivateInputs(0, (input, at) -> drops.set(input, cells[last(at)]));
    readVariables(0, (v, at) -> drops.set(v, math.minus(cells[start(at)], cells[last(at)])));
    agenda.then(() -> result.accept(new Solution<>(cells[start(plan.root())], drops)));
  }
}
