package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The rows of a core, over its inputs. It holds when all the inputs of some row do.
 *
 * <p>The first inputs are in several rows. They are the <em>variables</em>, which tables and
 * Shannon expansions range over. Each of the rest is <em>private</em> to one row, and only weighs
 * it. In {@code r1 s1 t1 | r1 s2 t2 | r2 s3 t2}, the variables are r1 and t2, and the rows are
 * {r1}, {r1, t2} and {t2}, with the private inputs (s1 and t1), s2, and (r2 and s3).
 *
 * <p>It never changes. Its arrays are shared, and only for reading.
 *
 * @param variables the inputs below this number are the variables
 */
@SuppressWarnings("ArrayRecordComponent")
public record CoreFormula(CoreInput[] inputs, int variables, int[][] rows, int[] privateInputs)
    implements Chances<Interval> {
  public static final int NO_INPUT = -1;

  /** In an assignment: beside 0 and 1, a variable that is not set. */
  public static final byte FREE = 2;

  /** The same rows over other inputs. */
  public CoreFormula over(CoreInput[] others) {
    return new CoreFormula(others, variables, rows, privateInputs);
  }

  public CoreInput input(int input) {
    return inputs[input];
  }

  public int inputCount() {
    return inputs.length;
  }

  /** Whether all its facts have the chance 1/2. */
  public boolean isEven() {
    for (CoreInput input : inputs) {
      if (!input.isEven()) {
        return false;
      }
    }
    return true;
  }

  public int rowCount() {
    return rows.length;
  }

  /** The row's variables. */
  public int[] row(int r) {
    return rows[r];
  }

  /** Or {@link #NO_INPUT}. */
  public int privateInput(int r) {
    return privateInputs[r];
  }

  public boolean hasPrivateInput(int r) {
    return privateInputs[r] != NO_INPUT;
  }

  /** A new array of all the row's inputs. */
  public int[] inputsOf(int r) {
    int[] all = Arrays.copyOf(rows[r], rows[r].length + (hasPrivateInput(r) ? 1 : 0));
    if (hasPrivateInput(r)) {
      all[all.length - 1] = privateInputs[r];
    }
    return all;
  }

  /** The chance that the row holds when all its variables do. */
  public Interval weight(int r) {
    return hasPrivateInput(r) ? inputs[privateInputs[r]].holds() : Interval.ONE;
  }

  @Override
  public Interval of(int input, int value) {
    return value == 1 ? inputs[input].holds() : inputs[input].fails();
  }

  /** Each variable's value under a path of {@link Literals}. */
  public byte[] assign(int[] path) {
    byte[] values = new byte[variables];
    Arrays.fill(values, FREE);
    for (int literal : path) {
      values[Literals.variable(literal)] = (byte) Literals.value(literal);
    }
    return values;
  }

  /**
   * The formula under an assignment, over the same inputs. A row that is down to one variable and
   * no weight absorbs the other rows of that variable.
   */
  public void restrict(byte[] values, Agenda agenda, Consumer<CoreFormula> result) {
    Restriction rest = new Restriction(values);
    agenda.each(rows.length, r -> agenda.spend(rest.shorten(r)));
    agenda.then(() -> agenda.each(rest.shortened, r -> agenda.spend(rest.keepUnlessAbsorbed(r))));
    agenda.then(() -> result.accept(rest.formula()));
  }

  /** The rows that an assignment leaves. Each step returns its units of work. */
  private final class Restriction {
    private final byte[] values;
    private final int[][] restRows = new int[rows.length][];
    private final int[] restInputs = new int[rows.length];
    private final boolean[] standsAlone = new boolean[variables];
    private int shortened;
    private int kept;

    Restriction(byte[] values) {
      this.values = values;
    }

    long shorten(int r) {
      int free = 0;
      for (int variable : rows[r]) {
        if (values[variable] == 0) {
          return 2L * rows[r].length;
        }
        free += values[variable] == FREE ? 1 : 0;
      }
      int[] row = free == rows[r].length ? rows[r] : freePart(rows[r]);
      if (free == 1 && !hasPrivateInput(r)) {
        standsAlone[row[0]] = true;
      }
      restInputs[shortened] = privateInputs[r];
      restRows[shortened++] = row;
      return 2L * rows[r].length;
    }

    long keepUnlessAbsorbed(int r) {
      int[] row = restRows[r];
      for (int variable : row) {
        if (standsAlone[variable] && (row.length > 1 || restInputs[r] != NO_INPUT)) {
          return row.length;
        }
      }
      restInputs[kept] = restInputs[r];
      restRows[kept++] = row;
      return row.length;
    }

    CoreFormula formula() {
      int[][] keptRows = Arrays.copyOf(restRows, kept);
      return new CoreFormula(inputs, variables, keptRows, Arrays.copyOf(restInputs, kept));
    }

    private int[] freePart(int[] row) {
      return IntList.filter(row, variable -> values[variable] == FREE);
    }
  }
}
