package dev.banzhaf.cli;

import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.Printable;
import dev.banzhaf.wire.UpdateCsv;
import dev.banzhaf.wire.UpdateJson;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prints updates as they come, flushing after each. */
final class UpdatePrinter {
  enum Format {
    TABLE,
    JSON,
    CSV
  }

  /** On a terminal, a longer list is cut to this many facts, or to k if that is more. */
  private static final int FACTS_ON_TERMINAL = 20;

  private static final int ANSWERS_ON_TERMINAL = 30;
  private static final String SEE_ALL = "; to see all, add | less or write to a file.\n";

  private final PrintWriter out;
  private final Format format;
  private final boolean cuts;
  private final Set<Meaning> said = EnumSet.noneOf(Meaning.class);
  private boolean started;
  private boolean wide;

  UpdatePrinter(PrintWriter out, Format format) {
    this(out, format, StandardOutput.TERMINAL);
  }

  UpdatePrinter(PrintWriter out, Format format, boolean terminal) {
    this.out = out;
    this.format = format;
    cuts = terminal && isForPeople();
  }

  boolean isForPeople() {
    return format == Format.TABLE;
  }

  /** How many answers a command that has a list of them should print. */
  long mostAnswers() {
    return cuts ? ANSWERS_ON_TERMINAL : Long.MAX_VALUE;
  }

  /** Says that there were more than {@link #mostAnswers}. */
  synchronized void printCut() {
    out.append("\n… only the first " + ANSWERS_ON_TERMINAL + " answers are shown" + SEE_ALL)
        .flush();
  }

  /** Tells CSV, which writes its header with the first update, that not all may be plain. */
  synchronized void widen() {
    wide |= !started;
  }

  void print(Update update) {
    print(update, null);
  }

  /** Prints an update with the engine's time, which goes with every update or with none. */
  synchronized void print(Update update, @Nullable Duration time) {
    BigDecimal millis = time == null ? null : BigDecimal.valueOf(time.toNanos() / 1000, 3);
    switch (format) {
      case TABLE -> table(update, millis);
      case JSON -> json(update, millis);
      case CSV -> csv(update, millis);
    }
    started = true;
    out.flush();
  }

  private void table(Update update, @Nullable BigDecimal millis) {
    out.append(started ? "\n" : "").append(UpdateTable.heading(update));
    out.append(millis == null ? "\n" : " in " + millis + " ms\n");
    List<Update.Entry> facts = update.facts();
    int most = Math.max(FACTS_ON_TERMINAL, update.settings().policy().k());
    int shown = cuts ? Math.min(most, facts.size()) : facts.size();
    print(
        UpdateTable.lines(
            update.withFacts(facts.subList(0, shown), update.page(), update.pages())));
    if (shown < facts.size()) {
      out.append("  … and " + UpdateTable.count(facts.size() - shown, "more fact") + SEE_ALL);
    }
    if (shown > 0 && said.add(Meaning.of(update))) {
      out.append(Meaning.of(update).sentence());
    }
  }

  private void print(List<String> lines) {
    lines.forEach(line -> out.append(line).append('\n'));
  }

  private void json(Update update, @Nullable BigDecimal millis) {
    String json = millis == null ? UpdateJson.text(update) : UpdateJson.text(update, millis);
    out.append(Printable.of(json)).append('\n');
  }

  private void csv(Update update, @Nullable BigDecimal millis) {
    if (!update.isPlain()) {
      widen();
    }
    UpdateCsv csv = new UpdateCsv(out, wide);
    try {
      if (!started) {
        csv.header(millis == null ? new String[0] : new String[] {"millis"});
      }
      csv.write(update, millis == null ? new String[0] : new String[] {millis.toString()});
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
