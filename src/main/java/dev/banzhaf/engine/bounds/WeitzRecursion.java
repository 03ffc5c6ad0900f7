package dev.banzhaf.engine.bounds;

import static dev.banzhaf.engine.bounds.Incidence.DOWN;
import static dev.banzhaf.engine.bounds.Incidence.TINY;
import static dev.banzhaf.engine.bounds.Incidence.UP;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Bounds on r = Q[x=1] / Q[x=0] by Weitz's recursion, whatever the formula's width. It is from
 * Weitz, "Counting independent sets up to the tree threshold" (2006), and the argument is under
 * "Probes" in docs/algorithms.md.
 *
 * <p>With x absent its rows are gone. Put them back one at a time, with x present. Each multiplies
 * Q by 1 - P, where P is the chance that the rest of that row holds in a world where none of the
 * rows so far does. P is a product of such chances of single variables, each given those before it,
 * and each of these comes from a ratio in a smaller formula:
 *
 * <pre>
 * ratio(x):
 *   r = 1
 *   for each row of x, with only x's earlier rows put back:      // nextRow
 *     P = the row's weight
 *     for each free variable y of the row:                       // continueRow
 *       s = ratio(y)                                             // enter
 *       P *= s / (s + odds against y), and y is now present      // leave
 *     free those variables again
 *     r *= 1 - P                                                 // multiply
 *   return r
 * </pre>
 *
 * <p>That is exact. In {@code x y | y z}, ratio(x) needs ratio(y) in {@code y z} alone, which is
 * 1/2. So P = (1/2) / (1/2 + 1) = 1/3, and r = 2/3, which is (1/2) / (3/4).
 *
 * <p>Where the recursion is cut off, a variable's chance lies between 0 and its own chance of
 * holding, by Harris's inequality: knowing that no row holds can only make it less likely. Every
 * step is monotone, so intervals carry through. Cut off at once, the example gives P in [0, 1/2]
 * and r in [1/2, 1].
 *
 * <p>A call's <em>sensitivity</em> is how much its error matters to the top, which starts with
 * 2^level. A row is followed only while its sensitivity times its greatest chance exceeds the work
 * of following it. That rule steers the work, and no bound depends on it.
 *
 * <p>The recursion must pause between steps, so it keeps its own stack of {@link Call}s.
 */
public final class WeitzRecursion {
  /** The finest sensitivity is 2^this. */
  public static final int MAX_LEVEL = 200;

  /** The recursion is cut off at this depth, whatever the sensitivity. */
  private static final int MAX_DEPTH = 96;

  /** The moves in one step of the agenda. */
  private static final int BATCH = 64;

  /** Values of {@link #rowsBack}. An absent variable is a present one with all its rows gone. */
  private static final int FREE = -1;

  private static final int ABSENT = 0;
  private static final int PRESENT = Integer.MAX_VALUE;
  private static final int NONE = -1;

  private final CoreFormula formula;
  private final Incidence incidence;
  private final Agenda agenda;

  /**
   * By variable: {@link #FREE}, or how many of its rows are put back, with the variable present in
   * them. Its later rows are not in the formula.
   */
  private final int[] rowsBack;

  /** The variables that the rows under way have taken as present, to be freed as each row ends. */
  private final IntList pinned = new IntList();

  private final Call[] calls = new Call[MAX_DEPTH + 1];
  private int depth;

  /**
   * The row of the private input that is being probed, which is out of the formula below the top.
   */
  private int leftOut = NONE;

  private int removed = NONE;

  /** What {@link #rowsBack} had for the variable at the top, before the recursion began. */
  private int topBefore;

  /** The local variables of one call of ratio(variable). */
  private static final class Call {
    int variable;

    /** The outer loop: the uses still to put back, and r so far. */
    int use;

    int useEnd;
    double sensitivity;
    double ratioLo;
    double ratioHi;

    /** The inner loop: the entries of the row under way, and P so far. Between rows, no end. */
    int rowStart;

    int rowEnd;
    int pinnedBefore;
    double rowSensitivity;
    double chanceLo;
    double chanceHi;
  }

  /** 1 - r at the top of the recursion, summed apart since it may be tiny. */
  private double lossLo;

  private double lossHi;

  public WeitzRecursion(CoreFormula formula, Incidence incidence, Agenda agenda) {
    this.formula = formula;
    this.incidence = incidence;
    this.agenda = agenda;
    rowsBack = new int[formula.variables()];
    for (int v = 0; v < rowsBack.length; v++) {
      CoreInput input = formula.input(v);
      rowsBack[v] = input.fails().isZero() ? PRESENT : input.holds().isZero() ? ABSENT : FREE;
    }
  }

  /** Takes an input's rows out of the formula, for a later call of {@link #chances}. */
  public void remove(int input) {
    removed = input;
    if (input < formula.variables()) {
      rowsBack[input] = ABSENT;
    }
  }

  /** Sets a variable for all later calls; see {@link Literals}. */
  public void assume(int literal) {
    rowsBack[Literals.variable(literal)] = Literals.value(literal) == 1 ? PRESENT : ABSENT;
  }

  /** Bounds r for a free variable. Each two levels cost about four times the work. */
  public void ratio(int variable, int level, Consumer<Interval> result) {
    Call top = evaluate(variable, level);
    agenda.then(() -> result.accept(Interval.of(top.ratioLo, Math.min(1, top.ratioHi))));
  }

  /** Bounds an input's gain, which is (1 - r) / (fails + holds * r). */
  public void gain(int input, int level, Consumer<Interval> result) {
    CoreInput node = formula.input(input);
    Call top = evaluate(input, level);
    agenda.then(
        () -> {
          Interval ratio = Interval.of(top.ratioLo, Math.min(1, top.ratioHi));
          // The divisor is Q over Q[x=0], and so at least Q, even where r has no lower bound.
          Interval divisor = node.fails().plus(node.holds().times(ratio));
          long least = Math.max(divisor.lo(), CoreBounds.LEAST_SCALE);
          result.accept(loss().over(new Interval(least, divisor.hi())));
          agenda.spend(24);
        });
  }

  /**
   * Bounds Q and 1 - Q. Taking a variable out divides Q by fails + holds * r, and with all of them
   * out it is 1. The variables stay out.
   */
  public void chances(int level, BiConsumer<Interval, Interval> result) {
    Interval[] found = {Interval.ONE, Interval.ZERO};
    int[] order = incidence.busiestFirst;
    agenda.eachIf(
        order.length,
        i -> order[i] != removed,
        i -> ratio(order[i], level, ratio -> takeOut(order[i], ratio, found)));
    agenda.then(() -> result.accept(found[0], found[1]));
  }

  /** Takes one more variable into the bounds on Q, at place 0, and on 1 - Q, at place 1. */
  private void takeOut(int variable, Interval ratio, Interval[] found) {
    CoreInput input = formula.input(variable);
    found[1] = found[1].plus(found[0].times(input.holds()).times(loss()));
    found[0] = found[0].times(input.fails().plus(input.holds().times(ratio)));
    rowsBack[variable] = ABSENT;
    agenda.spend(32);
  }

  private Interval loss() {
    return Interval.of(lossLo, Math.min(1, lossHi));
  }

  /** A private input is taken as a variable of its one row. */
  private Call evaluate(int input, int level) {
    double sensitivity = level == 0 ? 0 : Math.scalb(1.0, level);
    lossLo = 0;
    lossHi = 0;
    depth = -1;
    Call top;
    if (input < formula.variables()) {
      leftOut =
          removed < formula.variables() ? NONE : incidence.rowOf[removed - formula.variables()];
      topBefore = rowsBack[input];
      top = enter(input, sensitivity);
    } else {
      leftOut = incidence.rowOf[input - formula.variables()];
      top = push();
      top.variable = NONE;
      top.use = 0;
      top.useEnd = 0;
      beginRow(top, leftOut, 1, 1, sensitivity);
    }
    agenda.repeat(this::advance);
    return top;
  }

  private Call push() {
    if (calls[++depth] == null) {
      calls[depth] = new Call();
    }
    Call call = calls[depth];
    call.ratioLo = 1;
    call.ratioHi = 1;
    call.rowEnd = NONE;
    return call;
  }

  private Call enter(int variable, double sensitivity) {
    Call call = push();
    call.variable = variable;
    call.use = incidence.useStart[variable];
    call.useEnd = incidence.useStart[variable + 1];
    // A variable that is rarely present, or almost always, passes on little of its neighbours'
    // error. The 0.9 and the 0.3 keep either factor away from 0, where its rows would never be
    // followed.
    double guess = Math.min(0.9, incidence.guess[variable]);
    call.sensitivity = sensitivity * (1 - guess) * Math.min(1, 0.3 + 2 * guess);
    rowsBack[variable] = ABSENT;
    return call;
  }

  private boolean advance() {
    for (int step = 0; step < BATCH; step++) {
      Call call = calls[depth];
      if (call.rowEnd != NONE) {
        continueRow(call);
      } else if (call.use < call.useEnd) {
        nextRow(call);
      } else if (!leave(call)) {
        return false;
      }
    }
    return true;
  }

  /** Takes the next row of a call's variable: skips it, bounds it at once, or goes into it. */
  private void nextRow(Call call) {
    int x = call.variable;
    int r = incidence.useRow[call.use];
    int place = call.use++ - incidence.useStart[x];
    int[] variable = incidence.variable;
    int from = incidence.rowStart[r];
    int to = incidence.rowStart[r + 1];
    agenda.spend(2L + to - from);
    rowsBack[x] = place + 1;
    if (r == leftOut) {
      return;
    }
    double cap = incidence.weightHi[r];
    int firstFree = NONE;
    for (int entry = from; entry < to; entry++) {
      int back = rowsBack[variable[entry]];
      if (back == FREE) {
        cap *= incidence.holdsHi[variable[entry]];
        firstFree = firstFree == NONE ? variable[entry] : firstFree;
      } else if (incidence.place[entry] >= back) {
        return; // this variable has not put the row back, so it is not in the formula
      }
    }
    double sensitivity = call.sensitivity * call.ratioHi;
    double damping = call.ratioHi + incidence.againstLo[x];
    if (firstFree == NONE) {
      multiply(call, incidence.weightLo[r], cap);
    } else if (sensitivity * cap < damping * incidence.degree(firstFree)) {
      multiply(call, 0, cap); // cut off
    } else {
      rowsBack[x] = place; // the row stays out while its own chance is worked out
      beginRow(call, r, incidence.weightLo[r], incidence.weightHi[r], sensitivity / damping);
    }
  }

  private void beginRow(Call call, int r, double weightLo, double weightHi, double sensitivity) {
    call.rowStart = incidence.rowStart[r];
    call.rowEnd = incidence.rowStart[r + 1];
    call.pinnedBefore = pinned.size();
    call.rowSensitivity = sensitivity;
    call.chanceLo = weightLo;
    call.chanceHi = weightHi;
  }

  /**
   * Goes into the row's next free variable, or ends the row. Variables that are still free then
   * count from 0 to their own chances.
   */
  private void continueRow(Call call) {
    int next = NONE;
    double cap = call.chanceHi;
    double likely = call.chanceHi;
    for (int entry = call.rowEnd - 1; entry >= call.rowStart; entry--) {
      int variable = incidence.variable[entry];
      if (rowsBack[variable] == FREE) {
        likely *= next == NONE ? 1 : incidence.guess[next];
        cap *= incidence.holdsHi[variable];
        next = variable;
      }
    }
    agenda.spend(3L + call.rowEnd - call.rowStart);
    if (next != NONE && depth < MAX_DEPTH && call.rowSensitivity * cap >= incidence.degree(next)) {
      enter(next, call.rowSensitivity * likely);
      return;
    }
    while (pinned.size() > call.pinnedBefore) {
      rowsBack[pinned.removeLast()] = FREE;
    }
    call.rowEnd = NONE;
    multiply(call, next == NONE ? call.chanceLo : 0, cap);
    if (call.variable != NONE) {
      rowsBack[call.variable]++;
    }
  }

  /** Ends a row whose P lies between these bounds: r *= 1 - P, rounded outward. */
  private void multiply(Call call, double chanceLo, double chanceHi) {
    double lo = chanceLo < TINY ? 0 : chanceLo;
    double hi = chanceHi > 1 ? 1 : chanceHi < TINY ? TINY : chanceHi;
    if (depth == 0) {
      lossLo = (lossLo + (1 - lossLo) * lo) * DOWN;
      lossHi = Math.min(1, (lossHi + (1 - lossHi) * hi) * UP);
    }
    double ratioLo = call.ratioLo * (1 - hi) * DOWN;
    double ratioHi = call.ratioHi * (1 - lo) * UP;
    call.ratioLo = ratioLo < TINY ? 0 : ratioLo;
    call.ratioHi = ratioHi < TINY ? TINY : ratioHi;
  }

  /** Hands a finished ratio to the row that asked for it. Returns false at the top. */
  private boolean leave(Call call) {
    int x = call.variable;
    if (depth == 0) {
      if (x != NONE) {
        rowsBack[x] = topBefore;
      }
      return false;
    }
    Call parent = calls[--depth];
    double lo = parent.chanceLo * (call.ratioLo / (call.ratioLo + incidence.againstHi[x])) * DOWN;
    double hi = parent.chanceHi * (call.ratioHi / (call.ratioHi + incidence.againstLo[x])) * UP;
    parent.chanceLo = lo < TINY ? 0 : lo;
    parent.chanceHi = hi < TINY ? TINY : hi;
    rowsBack[x] = PRESENT;
    pinned.add(x);
    agenda.spend(6);
    return true;
  }
}
