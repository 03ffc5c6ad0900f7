package dev.banzhaf.bench.engine;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;

/** Times a method in this JVM: warm, and by the best of several runs. */
final class Timing {
  /** The paper's algorithms recurse as deep as their trees. */
  static final long STACK_BYTES = 1L << 29;

  private static final double WARM_UP_SECONDS = 8;
  private static final double WARM_UP_CAP = 0.2;
  private static final double SECONDS_OF_REPEATS = 0.25;
  private static final double SLOW_SECONDS = 1;
  private static final int MOST_RUNS = 200;

  private Timing() {}

  static void warmUp(Method method, List<Workload> workloads) {
    warmUp(workloads, work -> once(method, method.solver(), work, WARM_UP_CAP));
  }

  static <T> void warmUp(List<T> inputs, Consumer<T> once) {
    Run all = new Run(Run.CPU, 0, null);
    for (long i = 0; !inputs.isEmpty() && all.seconds() < WARM_UP_SECONDS; i++) {
      // A stride that is prime visits all kinds of lineage early.
      once.accept(inputs.get((int) (i * 101 % inputs.size())));
    }
  }

  /** The quickest of the runs that fit in the time for repeats, or the one run that does not. */
  static <T> T best(Supplier<T> once, ToDoubleFunction<T> seconds) {
    Run repeats = Run.unlimited();
    T best = once.get();
    while (repeats.seconds() < SECONDS_OF_REPEATS) {
      T next = once.get();
      best = seconds.applyAsDouble(next) < seconds.applyAsDouble(best) ? next : best;
    }
    return best;
  }

  /** Runs until the repeats have taken some time, and three times at least unless it is slow. */
  static Result best(Method method, Solver solver, Workload work, double cap) {
    Result best = once(method, solver, work, cap);
    double total = best.seconds();
    for (int runs = 1; best.finished() && runs < MOST_RUNS; runs++) {
      if (total > SECONDS_OF_REPEATS && (runs >= 3 || best.seconds() > SLOW_SECONDS)) {
        break;
      }
      long start = Run.CPU.getAsLong();
      Result next = once(method, solver, work, cap);
      total += (Run.CPU.getAsLong() - start) / 1e9;
      best = next.seconds() < best.seconds() ? next : best;
    }
    return best;
  }

  private static Result once(Method method, Solver solver, Workload work, double cap) {
    Run run = new Run(method.policy == null ? Run.CPU : Run.WALL, cap, work.truth());
    try {
      Estimate estimate = solver.solve(work.lineage(), run);
      return run.seconds() <= cap
          ? Result.finished(method, work, run.seconds(), estimate, run.curve())
          : Result.unfinished(method, work.id(), cap, run.curve());
    } catch (Run.OutOfTime e) {
      return Result.unfinished(method, work.id(), cap, run.curve());
    }
  }
}
