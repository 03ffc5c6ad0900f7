package dev.banzhaf.engine;

import static dev.banzhaf.engine.Incidence.DOWN;
import static dev.banzhaf.engine.Incidence.TINY;
import static dev.banzhaf.engine.Incidence.UP;

import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Bounds on r = Q[x=1] / Q[x=0] by Weitz's recursion, whatever the formula's width.
 *
 * <p>Put x's rows back one at a time, with x present. Each multiplies Q by 1 - P, where P is the
 * chance that the rest of that row holds in a world where none of the rows so far does. P is a
 * product of such chances of single variables, each given those before it, and each of these is r /
 * (r + odds against) for a ratio in a smaller formula. The recursion is exact. Where it is cut off,
 * a variable's chance lies between 0 and its own chance of holding (Harris's inequality), and every
 * step is monotone, so intervals carry through. It is cut off where the row's effect on the result
 * is too small for the work of following it.
 */
final class WeitzRecursion {
  /** The finest sensitivity is 2^this. */
  static final int MAX_LEVEL = 200;

  private static final int MAX_DEPTH = 96;
  private static final int BATCH = 64;
  private static final int FREE = -1;
  private static final int ALL = Integer.MAX_VALUE;

  private final CoreFormula formula;
  private final Incidence graph;
  private final Agenda agenda;

  /** {@link #FREE}, or: the variable is present, and only its uses before this place are rows. */
  private final int[] kept;

  private final IntList pinned = new IntList();
  private final Frame[] frames = new Frame[MAX_DEPTH + 1];
  private int depth;
  private int leftOut = -1;

  /** One variable's ratio in the making, and the chance of the row that it is at. */
  private static final class Frame {
    int variable;
    int use;
    int end;
    double sensitivity;
    double ratioLo;
    double ratioHi;
    int literal;
    int rowEnd;
    int pinnedBefore;
    double rowSensitivity;
    double chanceLo;
    double chanceHi;
  }

  /** 1 - r at the top of the recursion, summed apart since it may be tiny. */
  private double lossLo;

  private double lossHi;

  WeitzRecursion(CoreFormula formula, Incidence graph, Agenda agenda) {
    this.formula = formula;
    this.graph = graph;
    this.agenda = agenda;
    kept = IntList.filled(formula.shared, FREE);
  }

  /** Sets a variable for all later calls. */
  void assume(int variable, int value) {
    kept[variable] = value == 1 ? ALL : 0;
  }

  /** Bounds r for a free variable. Each two levels cost about four times the work. */
  void ratio(int variable, int level, Consumer<Interval> result) {
    Frame top = evaluate(variable, level);
    agenda.then(() -> result.accept(Interval.of(top.ratioLo, Math.min(1, top.ratioHi))));
  }

  /** Bounds an input's gain, which is (1 - r) / (fails + holds * r). */
  void gain(int input, int level, Consumer<Interval> result) {
    Node node = formula.inputs[input];
    Frame top = evaluate(input, level);
    agenda.then(
        () -> {
          Interval ratio = Interval.of(top.ratioLo, Math.min(1, top.ratioHi));
          result.accept(loss().over(node.fails.plus(node.holds.times(ratio))));
          agenda.spend(24);
        });
  }

  /**
   * Bounds Q and 1 - Q. Taking a variable out divides Q by fails + holds * r, and with all of them
   * out it is 1. The variables stay out.
   */
  void chances(int level, BiConsumer<Interval, Interval> result) {
    Interval[] sums = {Interval.ONE, Interval.ZERO};
    agenda.each(
        formula.shared,
        i -> {
          int variable = graph.busiestFirst[i];
          Node node = formula.inputs[variable];
          ratio(
              variable,
              level,
              ratio -> {
                sums[1] = sums[1].plus(sums[0].times(node.holds).times(loss()));
                sums[0] = sums[0].times(node.fails.plus(node.holds.times(ratio)));
                assume(variable, 0);
                agenda.spend(32);
              });
        });
    agenda.then(() -> result.accept(sums[0], sums[1]));
  }

  private Interval loss() {
    return Interval.of(lossLo, Math.min(1, lossHi));
  }

  /** A private input is taken as a variable of its one row. */
  private Frame evaluate(int input, int level) {
    double sensitivity = level == 0 ? 0 : Math.scalb(1.0, level);
    lossLo = 0;
    lossHi = 0;
    depth = -1;
    Frame top;
    if (input < formula.shared) {
      leftOut = -1;
      top = enter(input, sensitivity);
    } else {
      leftOut = graph.rowOf[input - formula.shared];
      top = push();
      top.variable = -1;
      top.use = 0;
      top.end = 0;
      beginRow(top, leftOut, 1, 1, sensitivity);
    }
    agenda.repeat(this::advance);
    return top;
  }

  private Frame push() {
    if (frames[++depth] == null) {
      frames[depth] = new Frame();
    }
    Frame frame = frames[depth];
    frame.ratioLo = 1;
    frame.ratioHi = 1;
    frame.rowEnd = -1;
    return frame;
  }

  private Frame enter(int variable, double sensitivity) {
    Frame frame = push();
    frame.variable = variable;
    frame.use = graph.useStart[variable];
    frame.end = graph.useStart[variable + 1];
    double guess = Math.min(0.9, graph.guess[variable]);
    // A variable that is rarely present passes on little of its neighbours' error.
    frame.sensitivity = sensitivity * (1 - guess) * Math.min(1, 0.3 + 2 * guess);
    kept[variable] = 0;
    return frame;
  }

  private boolean advance() {
    for (int step = 0; step < BATCH; step++) {
      Frame frame = frames[depth];
      if (frame.rowEnd >= 0) {
        continueRow(frame);
      } else if (frame.use < frame.end) {
        nextRow(frame);
      } else if (!leave(frame)) {
        return false;
      }
    }
    return true;
  }

  private void nextRow(Frame frame) {
    int x = frame.variable;
    int r = graph.useRow[frame.use];
    int place = frame.use++ - graph.useStart[x];
    int[] variable = graph.variable;
    int from = graph.rowStart[r];
    int to = graph.rowStart[r + 1];
    agenda.spend(2L + to - from);
    kept[x] = place + 1;
    if (r == leftOut) {
      return;
    }
    double cap = graph.weightHi[r];
    int first = -1;
    for (int literal = from; literal < to; literal++) {
      int state = kept[variable[literal]];
      if (state == FREE) {
        cap *= graph.holdsHi[variable[literal]];
        first = first < 0 ? variable[literal] : first;
      } else if (graph.place[literal] >= state) {
        return;
      }
    }
    double sensitivity = frame.sensitivity * frame.ratioHi;
    double damping = frame.ratioHi + graph.againstLo[x];
    if (first < 0 || sensitivity * cap < damping * graph.degree(first)) {
      multiply(frame, first < 0 ? graph.weightLo[r] : 0, cap);
    } else {
      kept[x] = place;
      beginRow(frame, r, graph.weightLo[r], graph.weightHi[r], sensitivity / damping);
    }
  }

  private void beginRow(Frame frame, int r, double weightLo, double weightHi, double sensitivity) {
    frame.literal = graph.rowStart[r];
    frame.rowEnd = graph.rowStart[r + 1];
    frame.pinnedBefore = pinned.size();
    frame.rowSensitivity = sensitivity;
    frame.chanceLo = weightLo;
    frame.chanceHi = weightHi;
  }

  /** Goes into the row's next free variable, or finishes the row. */
  private void continueRow(Frame frame) {
    int next = -1;
    double cap = frame.chanceHi;
    double likely = frame.chanceHi;
    for (int literal = frame.rowEnd - 1; literal >= frame.literal; literal--) {
      int variable = graph.variable[literal];
      if (kept[variable] == FREE) {
        likely *= next < 0 ? 1 : graph.guess[next];
        cap *= graph.holdsHi[variable];
        next = variable;
      }
    }
    agenda.spend(3L + frame.rowEnd - frame.literal);
    if (next >= 0 && depth < MAX_DEPTH && frame.rowSensitivity * cap >= graph.degree(next)) {
      enter(next, frame.rowSensitivity * likely);
      return;
    }
    while (pinned.size() > frame.pinnedBefore) {
      kept[pinned.removeLast()] = FREE;
    }
    frame.rowEnd = -1;
    multiply(frame, next < 0 ? frame.chanceLo : 0, cap);
    if (frame.variable >= 0) {
      kept[frame.variable]++;
    }
  }

  private void multiply(Frame frame, double chanceLo, double chanceHi) {
    double lo = chanceLo < TINY ? 0 : chanceLo;
    double hi = chanceHi > 1 ? 1 : chanceHi < TINY ? TINY : chanceHi;
    if (depth == 0) {
      lossLo = (lossLo + (1 - lossLo) * lo) * DOWN;
      lossHi = Math.min(1, (lossHi + (1 - lossHi) * hi) * UP);
    }
    double ratioLo = frame.ratioLo * (1 - hi) * DOWN;
    double ratioHi = frame.ratioHi * (1 - lo) * UP;
    frame.ratioLo = ratioLo < TINY ? 0 : ratioLo;
    frame.ratioHi = ratioHi < TINY ? TINY : ratioHi;
  }

  /** Hands a finished ratio to the row that asked for it. Returns false at the top. */
  private boolean leave(Frame frame) {
    int x = frame.variable;
    if (depth == 0) {
      if (x >= 0) {
        kept[x] = FREE;
      }
      return false;
    }
    Frame parent = frames[--depth];
    double lo = parent.chanceLo * (frame.ratioLo / (frame.ratioLo + graph.againstHi[x])) * DOWN;
    double hi = parent.chanceHi * (frame.ratioHi / (frame.ratioHi + graph.againstLo[x])) * UP;
    parent.chanceLo = lo < TINY ? 0 : lo;
    parent.chanceHi = hi < TINY ? TINY : hi;
    kept[x] = ALL;
    pinned.add(x);
    agenda.spend(6);
    return true;
  }
}
