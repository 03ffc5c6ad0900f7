package dev.banzhaf.bench.engine;

import static dev.banzhaf.bench.engine.Markdown.number;
import static dev.banzhaf.bench.engine.Markdown.time;

import dev.banzhaf.answer.Event;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Aggregation;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import java.io.IOException;
import java.lang.ref.Reference;
import java.math.BigDecimal;
import java.util.List;
import java.util.Random;

/** A sum of one-clause terms, in a JVM of its own with a small heap. */
public final class LargeSum {
  private static final int TERMS = 1_000_000;

  private LargeSum() {}

  /** A line of an order, as in TPC-H: four lines to an order, and ten orders to a customer. */
  public static Event.Term term(int line) {
    Random random = new Random(line * 0x9E3779B97F4A7C15L);
    int order = line / 4;
    int customer = new Random(order * 0x9E3779B97F4A7C15L).nextInt(order / 10 + 1);
    String id = "lineitem:" + line;
    return new Event.Term(
        id,
        BigDecimal.valueOf(random.nextInt(10_000_000), 2),
        List.of(List.of("customer:" + customer, "orders:" + order, id)));
  }

  /** Takes the number of terms. Prints the seconds and the bytes in use, if the top 10 settle. */
  public static void main(String[] args) {
    Run run = Run.unlimited();
    Aggregation sum = Aggregation.of(Aggregate.SUM);
    for (int line = 0; line < Integer.parseInt(args[0]); line++) {
      Event.Term term = term(line);
      sum.add(term.id(), term.weight(), term.clauses());
    }
    if (sum.solve(Policy.DEFAULT).progress() == Ranking.Progress.SETTLED) {
      double seconds = run.seconds();
      System.gc();
      Runtime heap = Runtime.getRuntime();
      System.out.print(seconds + " " + (heap.totalMemory() - heap.freeMemory()));
    }
    Reference.reachabilityFence(sum);
  }

  static void measure(Markdown table) throws IOException {
    String[] all = Peer.inSmallHeap(LargeSum.class, TERMS);
    String[] tenth = Peer.inSmallHeap(LargeSum.class, TERMS / 10);
    boolean settled = all.length == 2 && tenth.length == 2;
    table.row(
        "`SUM` of 1,000,000 one-clause terms, top 10",
        "settles under a 1 GB heap",
        settled
            ? "%s in %s MB, against %s for a tenth of it"
                .formatted(
                    time(Double.parseDouble(all[0])),
                    number(Double.parseDouble(all[1]) / 1e6),
                    time(Double.parseDouble(tenth[0])))
            : Markdown.NONE,
        Targets.verdict(settled));
  }
}
