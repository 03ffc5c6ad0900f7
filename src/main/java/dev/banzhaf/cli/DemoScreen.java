package dev.banzhaf.cli;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.source.tpch.DemoQuery;
import dev.banzhaf.source.tpch.OrderBook;
import dev.banzhaf.stream.client.Watcher;
import dev.banzhaf.wire.Printable;
import dev.banzhaf.wire.UpdateJson;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** What the demo shows on a terminal: the hard answer narrowing, and settled lists. */
final class DemoScreen implements Watcher.Listener {
  private static final String HARD = DemoQuery.AIR_FREIGHT.example();
  private static final long PAUSE = Duration.ofMillis(400).toNanos();

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean json;
  private final UpdatePrinter printer;
  private final Map<String, Update> latest = new TreeMap<>();
  private long lastLine = System.nanoTime() - PAUSE;
  private boolean live;

  DemoScreen(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
    printer = new UpdatePrinter(out, UpdatePrinter.Format.JSON);
  }

  /** Prints what has settled: one answer of each query for people, and all of them for scripts. */
  void results() {
    live = true;
    if (json) {
      latest.values().forEach(printer::print);
      return;
    }
    for (DemoQuery query : DemoQuery.values()) {
      out.print("\n" + query.question() + "\n" + query.reading() + "\n\n");
      Update update = latest.get(query.example());
      if (update != null) {
        out.print(UpdateTable.heading(update) + "\n");
        UpdateTable.lines(update).forEach(line -> out.print(line + "\n"));
      }
      List<String> others =
          latest.keySet().stream()
              .filter(
                  answer -> answer.startsWith(query.id() + "/") && !answer.equals(query.example()))
              .map(answer -> Printable.of(answer.substring(query.id().length() + 1)))
              .toList();
      if (!others.isEmpty()) {
        out.print("  Its other answers: " + String.join(", ", others) + "\n");
      }
    }
    latest.values().stream()
        .map(Meaning::of)
        .distinct()
        .forEach(meaning -> out.print("\n" + meaning.sentence()));
    out.print("\n");
    out.flush();
  }

  /** May be called from any thread. */
  void changed(OrderBook.Change change) {
    List<String> answers = change.events().stream().map(KeyedEvent::answer).distinct().toList();
    if (!answers.isEmpty()) {
      err.println(
          "inserted %s, deleted %s: changes %s"
              .formatted(change.inserted(), change.deleted(), String.join(", ", answers)));
    }
  }

  @Override
  public void update(Update update) {
    Update known = latest.get(update.answer());
    if (known != null
        && update.sequence() <= known.sequence()
        && update.offset() <= known.offset()) {
      return; // the live watch reads the topic from its start again
    }
    latest.put(update.answer(), update);
    if (json && live) {
      printer.print(update);
    }
    boolean due =
        update.status() != Update.Status.REFINING || System.nanoTime() - lastLine >= PAUSE;
    if (update.answer().equals(HARD) && due && !update.facts().isEmpty()) {
      lastLine = System.nanoTime();
      String leader = UpdateTable.lines(update).get(1).strip();
      err.println(
          "%s, round %s, %s:  %s"
              .formatted(
                  HARD,
                  update.sequence(),
                  update.status().name().toLowerCase(Locale.ROOT),
                  leader));
    }
  }

  @Override
  public void deleted(String answer) {
    latest.remove(answer);
    if (json && live) {
      out.print(Printable.of(UpdateJson.deleted(answer)) + "\n");
      out.flush();
    }
  }

  @Override
  public void unreadable(String reason) {
    note("skipped " + reason);
  }

  @Override
  public void note(String message) {
    Failures.say(err, message);
  }

  @Override
  public void waiting(String state) {
    // The hard answer's rounds are progress enough.
  }
}
