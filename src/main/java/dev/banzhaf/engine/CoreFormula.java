package dev.banzhaf.engine;

import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The rows of a core, over its inputs. The first inputs are shared between rows, and are the
 * variables that tables and expansions range over. Each of the rest is private to one row, and only
 * weighs it.
 */
final class CoreFormula {
  static final int NO_INPUT = -1;

  /** In an assignment: beside 0 and 1, a variable that is not set. */
  static final byte FREE = 2;

  final Node[] inputs;
  final int shared;

  /** Each row's variables. */
  final int[][] rows;

  /** Each row's private input, or {@link #NO_INPUT}. */
  final int[] own;

  CoreFormula(Node[] inputs, int shared, int[][] rows, int[] own) {
    this.inputs = inputs;
    this.shared = shared;
    this.rows = rows;
    this.own = own;
  }

  /** A new array of all the row's inputs. */
  int[] inputsOf(int r) {
    int[] all = Arrays.copyOf(rows[r], rows[r].length + (own[r] == NO_INPUT ? 0 : 1));
    if (own[r] != NO_INPUT) {
      all[all.length - 1] = own[r];
    }
    return all;
  }

  /** The chance that the row holds when all its variables do. */
  Interval weight(int r) {
    return own[r] == NO_INPUT ? Interval.ONE : inputs[own[r]].holds;
  }

  Interval chance(int variable, int value) {
    return value == 1 ? inputs[variable].holds : inputs[variable].fails;
  }

  /** An assignment from literals, each {@code 2 * variable + value}. */
  byte[] assign(int[] path) {
    byte[] values = new byte[shared];
    Arrays.fill(values, FREE);
    for (int literal : path) {
      values[literal >> 1] = (byte) (literal & 1);
    }
    return values;
  }

  /**
   * The formula under an assignment, over the same inputs. A row that is down to one variable and
   * no weight absorbs the other rows of that variable.
   */
  void restrict(byte[] values, Agenda agenda, Consumer<CoreFormula> result) {
    int[][] rest = new int[rows.length][];
    int[] restOwn = new int[rows.length];
    boolean[] alone = new boolean[shared];
    int[] sizes = {0, 0};
    agenda.each(
        rows.length,
        r -> {
          int free = 0;
          agenda.spend(2L * rows[r].length);
          for (int variable : rows[r]) {
            if (values[variable] == 0) {
              return;
            }
            free += values[variable] >> 1;
          }
          int[] row = free == rows[r].length ? rows[r] : freePart(rows[r], values, free);
          if (free == 1 && own[r] == NO_INPUT) {
            alone[row[0]] = true;
          }
          restOwn[sizes[0]] = own[r];
          rest[sizes[0]++] = row;
        });
    agenda.then(
        () ->
            agenda.each(
                sizes[0],
                r -> {
                  int[] row = rest[r];
                  agenda.spend(row.length);
                  for (int variable : row) {
                    if (alone[variable] && (row.length > 1 || restOwn[r] != NO_INPUT)) {
                      return;
                    }
                  }
                  restOwn[sizes[1]] = restOwn[r];
                  rest[sizes[1]++] = row;
                }));
    agenda.then(
        () ->
            result.accept(
                new CoreFormula(
                    inputs,
                    shared,
                    Arrays.copyOf(rest, sizes[1]),
                    Arrays.copyOf(restOwn, sizes[1]))));
  }

  private static int[] freePart(int[] row, byte[] values, int free) {
    int[] part = new int[free];
    int size = 0;
    for (int variable : row) {
      if (values[variable] == FREE) {
        part[size++] = variable;
      }
    }
    return part;
  }
}
