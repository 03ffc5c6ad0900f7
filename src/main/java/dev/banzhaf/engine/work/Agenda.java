package dev.banzhaf.engine.work;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;

/**
 * Counted work that can stop between any two small steps, and go on later.
 *
 * <p>A round must end when its budget is spent, even in the middle of a loop, and at the same place
 * on every machine. So code puts its steps on an agenda instead of running them, and says what each
 * costs with {@link #spend}.
 *
 * <pre>{@code
 * agenda.each(2, i -> {
 *   print("a" + i);
 *   agenda.then(() -> print("b" + i));
 * });
 * agenda.then(() -> print("c"));
 * print("first");
 * agenda.runUntil(Long.MAX_VALUE); // first a0 b0 a1 b1 c
 * }</pre>
 *
 * <p>Steps added while a step runs come right after it, in the order added. So nesting reads like
 * plain calls, and uses no call stack. Three things follow for code that is given an agenda:
 *
 * <ul>
 *   <li>A method or constructor only <em>queues</em> its work. What it returns, and any list or
 *       array that its steps fill, is complete for steps queued after it, and not before.
 *   <li>A result that does not exist until then goes to a {@code Consumer}, called from a step.
 *   <li>Arguments are evaluated at once. A loop whose length an earlier step decides goes inside a
 *       {@link #then}, or uses the {@code each} that takes a list.
 * </ul>
 *
 * <p>Every step costs at least one unit and cannot see where the pauses fall. A count of units
 * therefore names a point in a computation, and running it again up to that count restores it. That
 * is how unfinished work is stored. It also means that adding a step, or changing what one spends,
 * changes what a round yields, and needs a new engine version.
 *
 * <p>A unit is about one fact of one clause visited, or one table cell. The numbers passed to
 * {@code spend} are estimates of that. No bound depends on them.
 */
public final class Agenda {
  /** Sorting takes runs of this many items in one step each, and then merges them. */
  private static final int SORT_RUN = 32;

  /** The units in queueing and running a step that is no part of a loop. */
  private static final int STEP_UNITS = 4;

  private interface Step {
    /** Runs until it must yield, and says whether it is finished. */
    boolean advance();
  }

  /** The next step is on top. Those just added lie above {@link #ordered}, and are turned over. */
  private final List<Step> stack = new ArrayList<>();

  private int ordered;
  private long spent;
  private long limit;

  /** Runs some work to its end, uncounted. */
  public static void finish(Consumer<Agenda> work) {
    Agenda agenda = new Agenda();
    work.accept(agenda);
    agenda.runUntil(Long.MAX_VALUE);
  }

  /** Adds to the cost of the step that is running. */
  public void spend(long units) {
    spent += units;
  }

  public long spent() {
    return spent;
  }

  /** Queues one step. */
  public void then(Runnable action) {
    stack.add(
        () -> {
          spent += STEP_UNITS;
          action.run();
          return true;
        });
  }

  /**
   * Queues one step, which runs the first action if the test holds by then, and else the second.
   */
  public void either(BooleanSupplier test, Runnable ifSo, Runnable ifNot) {
    then(() -> (test.getAsBoolean() ? ifSo : ifNot).run());
  }

  public void thenIf(BooleanSupplier test, Runnable action) {
    either(test, action, () -> {});
  }

  /** Queues a loop from 0 to below {@code count}. Each iteration is a step. */
  public void each(int count, IntConsumer body) {
    each(count, 0, body);
  }

  /** The same, where each iteration also spends a fixed number of units. */
  public void each(int count, long units, IntConsumer body) {
    int[] next = {0};
    Step loop =
        () -> {
          do {
            spent += 1 + units;
            body.accept(next[0]++);
          } while (next[0] < count && mayGoOn());
          return next[0] == count;
        };
    if (count > 0) {
      stack.add(loop);
    }
  }

  /** The same, where only the iterations that pass a test do anything. */
  public void eachIf(int count, IntPredicate test, IntConsumer body) {
    each(
        count,
        i -> {
          if (test.test(i)) {
            body.accept(i);
          }
        });
  }

  /** Counts down, from {@code count - 1} to 0. */
  public void eachBackward(int count, IntConsumer body) {
    each(count, back -> body.accept(count - 1 - back));
  }

  /** Visits the items that the list has when this is reached, and those added on the way. */
  public <T> void each(List<T> items, Consumer<T> body) {
    int[] next = {0};
    stack.add(
        () -> {
          while (next[0] < items.size()) {
            spent++;
            body.accept(items.get(next[0]++));
            if (!mayGoOn()) {
              return false;
            }
          }
          return true;
        });
  }

  /** Calls the body until it returns false. */
  public void repeat(BooleanSupplier body) {
    stack.add(
        () -> {
          do {
            spent++;
            if (!body.getAsBoolean()) {
              return true;
            }
          } while (mayGoOn());
          return false;
        });
  }

  /** A stable merge sort of the items that the list has when this is reached. */
  public <T> void sort(List<T> items, Comparator<? super T> order) {
    then(() -> sortNow(items, order));
  }

  private <T> void sortNow(List<T> items, Comparator<? super T> order) {
    int size = items.size();
    each(
        (size + SORT_RUN - 1) / SORT_RUN,
        run -> {
          List<T> part = items.subList(run * SORT_RUN, Math.min(size, (run + 1) * SORT_RUN));
          part.sort(order);
          spend(8L * part.size());
        });
    for (int length = SORT_RUN; length < size; length *= 2) {
      int half = length;
      each((size + half - 1) / (2 * half), pair -> merge(items, pair * 2 * half, half, order));
    }
  }

  private <T> void merge(List<T> items, int from, int half, Comparator<? super T> order) {
    List<T> left = new ArrayList<>(half);
    int end = Math.min(items.size(), from + 2 * half);
    int[] taken = {0, from + half};
    each(half, i -> left.add(items.get(from + i)));
    repeat(
        () -> {
          int to = taken[0] + taken[1] - half;
          boolean fromLeft =
              taken[1] == end || order.compare(left.get(taken[0]), items.get(taken[1])) <= 0;
          items.set(to, fromLeft ? left.get(taken[0]++) : items.get(taken[1]++));
          spend(4);
          return taken[0] < half;
        });
  }

  /** Works until the count reaches the limit, and says whether everything is done. */
  public boolean runUntil(long newLimit) {
    limit = newLimit;
    while (true) {
      for (int i = ordered, j = stack.size() - 1; i < j; i++, j--) {
        Collections.swap(stack, i, j);
      }
      ordered = stack.size();
      if (ordered == 0 || spent >= limit) {
        return ordered == 0;
      }
      if (stack.get(ordered - 1).advance()) {
        stack.remove(--ordered);
      }
    }
  }

  /**
   * Whether a loop may take its next iteration: the limit allows it, and the last one queued
   * nothing.
   */
  private boolean mayGoOn() {
    return spent < limit && stack.size() == ordered;
  }
}
