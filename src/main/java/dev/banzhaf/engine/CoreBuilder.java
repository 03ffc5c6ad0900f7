package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes cores of connected rows, with whatever the cores they came from can pass on. */
final class CoreBuilder {
  /** Cores found inside another's input. The tables need exact inputs, so these must be opened. */
  final List<Node> buried = new ArrayList<>();

  private final Atoms pool;
  private final Agenda agenda;
  private final InputProvenance origins;
  private final CoreInitializer work;

  /** Each unit's input number in its core, or -1. */
  private final int[] input;

  CoreBuilder(Atoms pool, InputProvenance origins, CoreInitializer work) {
    this.pool = pool;
    this.agenda = pool.agenda;
    this.origins = origins;
    this.work = work;
    input = IntList.filled(pool.units.size(), -1);
  }

  /** Leaves out the units of degree 0. With twins merged, a row has at most one of degree 1. */
  void build(List<int[]> rows, int[] degree, Consumer<Node> result) {
    IntList units = new IntList(2 * rows.size());
    int[][] shared = new int[rows.size()][];
    int[] own = new int[rows.size()];
    agenda.each(rows.size(), r -> own[r] = numberShared(rows.get(r), degree, units, shared, r));
    agenda.then(
        () -> {
          int sharedCount = units.size();
          agenda.each(
              own.length,
              r -> {
                if (own[r] != CoreFormula.NO_INPUT) {
                  units.add(own[r]);
                  own[r] = units.size() - 1;
                }
              });
          agenda.then(() -> assemble(units, sharedCount, shared, own, result));
        });
  }

  /** Fills in a row's shared inputs, and returns its private unit. */
  private int numberShared(int[] row, int[] degree, IntList units, int[][] shared, int r) {
    int own = CoreFormula.NO_INPUT;
    int size = 0;
    for (int unit : row) {
      if (degree[unit] == 1) {
        own = unit;
      } else if (degree[unit] > 1) {
        if (input[unit] < 0) {
          input[unit] = units.size();
          units.add(unit);
        }
        row[size++] = input[unit];
      }
    }
    shared[r] = Arrays.copyOf(row, size);
    agenda.spend(4 + 2L * row.length);
    return own;
  }

  private void assemble(IntList units, int shared, int[][] rows, int[] own, Consumer<Node> result) {
    Node[] inputs = new Node[units.size()];
    int[] origin = new int[inputs.length];
    int buriedBefore = buried.size();
    agenda.each(
        inputs.length,
        i -> {
          inputs[i] = pool.units.get(units.get(i));
          origin[i] = pool.origin.get(units.get(i));
          findBuried(inputs[i]);
        });
    CoreFormula formula = new CoreFormula(inputs, shared, rows, own);
    Consumer<Core> adopt =
        core -> {
          agenda.each(inputs.length, i -> core.children()[i].parent = core);
          agenda.then(() -> result.accept(core));
        };
    agenda.then(
        () -> {
          Core old = origins.core(origin[0]);
          if (buried.size() > buriedBefore) {
            work.placeholder(formula, adopt);
          } else {
            reuse(formula, origin, old, adopt, () -> start(formula, origin, old, adopt));
          }
        });
  }

  private void findBuried(Node node) {
    if (node instanceof Core) {
      buried.add(node);
    } else if (node.census.cores() > 0) {
      agenda.each(node.children().length, i -> findBuried(node.children()[i]));
    }
  }

  /** Takes over an old core's bounds and search, if it has the same rows and the same chances. */
  private void reuse(
      CoreFormula formula,
      int[] origin,
      @Nullable Core old,
      Consumer<Core> result,
      Runnable otherwise) {
    int count = origin.length;
    if (old == null
        || old.isPlaceholder()
        || old.children().length != count
        || old.formula.rows.length != formula.rows.length) {
      otherwise.run();
      return;
    }
    Node[] inputs = new Node[count];
    boolean[] same = {true};
    agenda.each(
        count,
        i -> {
          int at = origins.core(origin[i]) == old ? origins.input(origin[i]) : -1;
          Node node = formula.inputs[i];
          same[0] &=
              at >= 0
                  && inputs[at] == null
                  && node.holds.equals(old.children()[at].holds)
                  && node.fails.equals(old.children()[at].fails);
          if (same[0]) {
            inputs[at] = node;
          }
        });
    agenda.then(
        () -> {
          if (same[0]) {
            compareRows(formula, origin, old.formula, same);
          }
        });
    agenda.then(
        () -> {
          if (same[0]) {
            work.takeOver(old, inputs, result);
          } else {
            otherwise.run();
          }
        });
  }

  private void compareRows(CoreFormula formula, int[] origin, CoreFormula old, boolean[] same) {
    RowSet known = new RowSet(old.rows.length, origin.length);
    agenda.each(
        old.rows.length,
        r -> {
          int[] row = old.inputsOf(r);
          known.intern(row, RowSet.hash(row));
          agenda.spend(4 + 2L * row.length);
        });
    agenda.each(
        formula.rows.length,
        r -> {
          int[] row = formula.inputsOf(r);
          Arrays.setAll(row, i -> origins.input(origin[row[i]]));
          same[0] &= known.contains(row, RowSet.hash(row));
          agenda.spend(4 + 4L * row.length);
        });
  }

  /** The old order, with inputs that are newly shared first, is worth trying before a new one. */
  private void start(
      CoreFormula formula, int[] origin, @Nullable Core first, Consumer<Core> result) {
    Core old = first == null ? origins.core(origin[formula.shared - 1]) : first;
    if (old == null || old.layout.order().length == 0) {
      work.start(formula, null, result);
      return;
    }
    List<Integer> byOrigin = new ArrayList<>(formula.shared);
    int[] order = new int[formula.shared];
    agenda.each(order.length, byOrigin::add);
    agenda.sort(byOrigin, Comparator.comparingInt(variable -> origin[variable]));
    agenda.each(order.length, i -> order[i] = byOrigin.get(i));
    agenda.then(
        () ->
            work.start(formula, new CoreInitializer.Hint(order, old.layout.freshCells()), result));
  }
}
