package dev.banzhaf.cli;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.Input;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Origin;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.answer.Update;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ExitCode;

/**
 * Explains many answers on many threads, and prints them in the order of their first events.
 * Workers run only so far ahead of the printing, so a slow reader does not fill the heap.
 */
final class Explainer {
  private static final int ANSWERS_AHEAD_PER_THREAD = 64;
  private static final int UPDATES_AHEAD_PER_ANSWER = 256;

  private final Explanation.Plan plan;
  private final int threads;
  private final boolean timing;
  private final UpdatePrinter printer;
  private final PrintWriter err;
  private final Hints hints;
  private long answers;
  private boolean rejected;

  /** What a worker hands to the printing thread. */
  private sealed interface Message {}

  private record Result(Explanation.Timed timed) implements Message {}

  private record Rejected(String text) implements Message {}

  private record End(@Nullable Throwable failure) implements Message {}

  Explainer(
      Explanation.Plan plan,
      int threads,
      boolean timing,
      UpdatePrinter printer,
      PrintWriter err,
      Hints hints) {
    this.plan = plan;
    this.threads = threads;
    this.timing = timing;
    this.printer = printer;
    this.err = err;
    this.hints = hints;
  }

  /** One a core, or as many as the heap has room for should every tree reach its cap. */
  static int defaultThreads(Settings settings) {
    Runtime runtime = Runtime.getRuntime();
    long room = runtime.maxMemory() / 3 * 2 / settings.effort().maxTreeBytes();
    return (int) Math.max(1, Math.min(runtime.availableProcessors(), room));
  }

  /**
   * Returns the exit status: 2 if an event was rejected, which standard error then names. A later
   * call goes on with the same list, with other answers.
   */
  int explain(List<KeyedEvent> events) throws InterruptedException {
    Map<String, List<Integer>> offsets = new LinkedHashMap<>();
    for (int i = 0; i < events.size(); i++) {
      offsets.computeIfAbsent(events.get(i).answer(), id -> new ArrayList<>()).add(i);
      Event event = events.get(i).event();
      if (!plan.settings().isPlain() || (event != null && !event.keepsPlain())) {
        printer.widen();
      }
    }
    ExecutorService workers = Executors.newFixedThreadPool(threads);
    try (Progress progress = new Progress(err)) {
      Iterator<Map.Entry<String, List<Integer>>> waiting = offsets.entrySet().iterator();
      Deque<Job> started = new ArrayDeque<>();
      for (int place = 1; place <= offsets.size(); place++) {
        while (waiting.hasNext() && started.size() / threads < ANSWERS_AHEAD_PER_THREAD) {
          Map.Entry<String, List<Integer>> next = waiting.next();
          Job job = new Job(next.getKey(), next.getValue(), events, ++answers);
          started.add(job);
          workers.execute(job);
        }
        print(started.remove(), "answer " + place + " of " + offsets.size(), progress);
      }
    } finally {
      workers.shutdownNow();
    }
    if (printer.isForPeople()) {
      hints.say(hint -> Failures.say(err, "hint: " + hint));
    }
    return rejected ? ExitCode.USAGE : ExitCode.OK;
  }

  private void print(Job job, String place, Progress progress) throws InterruptedException {
    if (job.number - 1 == printer.mostAnswers()) {
      progress.clear();
      printer.printCut();
    }
    Update last = null;
    while (true) {
      progress.show(() -> place + ", round " + job.rounds + ": " + job.id);
      Message message = job.messages.poll(200, TimeUnit.MILLISECONDS);
      if (message instanceof Result result) {
        progress.clear();
        last = result.timed().update();
        printer.print(last, timing ? result.timed().time() : null);
      } else if (message instanceof Rejected reject) {
        progress.clear();
        Failures.say(err, "answer " + job.id + ": " + reject.text());
        rejected = true;
      } else if (message instanceof End end) {
        if (end.failure() != null) {
          throw new IllegalStateException("cannot explain " + job.id, end.failure());
        }
        if (last != null && printer.isForPeople()) {
          hints.see(last, job.ownEvents());
        }
        return;
      }
    }
  }

  private final class Job implements Runnable {
    private final String id;
    private final List<Integer> offsets;
    private final List<KeyedEvent> events;
    private final long number;
    private final BlockingQueue<Message> messages =
        new LinkedBlockingQueue<>(UPDATES_AHEAD_PER_ANSWER);
    private volatile long rounds;

    Job(String id, List<Integer> offsets, List<KeyedEvent> events, long number) {
      this.id = id;
      this.offsets = offsets;
      this.events = events;
      this.number = number;
    }

    Stream<Event> ownEvents() {
      return offsets.stream().flatMap(offset -> Stream.ofNullable(events.get(offset).event()));
    }

    @Override
    public void run() {
      try {
        messages.put(new End(attempt()));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt(); // the printing has stopped, and nobody is listening
      }
    }

    private @Nullable Throwable attempt() throws InterruptedException {
      try {
        work();
        return null;
      } catch (RuntimeException | Error e) {
        return e;
      }
    }

    private void work() throws InterruptedException {
      // An answer that is not shown is not refined, but its rejects count as they do in a pipe.
      Explanation explanation =
          number <= printer.mostAnswers()
              ? new Explanation(id, plan, timed -> send(new Result(timed)))
              : new Explanation(
                  id, new Explanation.Plan(plan.settings(), false, Duration.ZERO), timed -> {});
      long taken = 0;
      for (int offset : offsets) {
        explanation.take(
            Input.of(events.get(offset).event()),
            Origin.at(offset),
            reject ->
                send(
                    new Rejected(
                        "event "
                            + reject.origin().offset()
                            + " was rejected: "
                            + reject.reason())));
        rounds = ++taken;
      }
      if (explanation.heldParts() > 0) {
        send(
            new Rejected(
                "the input ends after part "
                    + explanation.heldParts()
                    + " of an event, so none of that event took effect"));
      }
      explanation.finish((Update update) -> rounds = update.sequence());
    }

    private void send(Message message) {
      try {
        messages.put(message);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException();
      }
    }
  }
}
