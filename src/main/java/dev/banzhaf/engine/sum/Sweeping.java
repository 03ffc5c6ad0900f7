package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.sweep.Sweep;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a {@link Sweep} takes over from the summands of {@link Levels}, and keeps what it
 * found until the next edit.
 *
 * <p>Solving a few levels may settle the goal at once, or get nowhere, and a sweep has a known
 * price. So it starts when the work on levels has come to a part of that price. Its powers cannot
 * be narrowed, so they are kept only if they meet every goal.
 */
final class Sweeping {
  /** About the units in planning a sweep and adding up its powers, for each fact of each clause. */
  private static final long SETUP_UNITS = 128;

  /** Of the greatest magnitude. A little under the noise that {@link Standings} allows. */
  private static final BigDecimal WIDEST = BigDecimal.valueOf(0.9 * SumRule.RESOLUTION);

  /** About the heap of one fact's power. */
  private static final long FACT_BYTES = 120;

  private record Part(int fact, Signed power) {}

  private final Levels levels;
  private final Terms terms;

  /** Since the last edit: the units spent, and a sweep's price once it has been planned. */
  private long spent;

  private long price;

  /** In the totals, in place of all summands. Empty unless a sweep was kept. */
  private List<Part> parts = List.of();

  private boolean stored = true;

  Sweeping(Levels levels, Terms terms) {
    this.levels = levels;
    this.terms = terms;
  }

  void spend(long units) {
    spent += parts.isEmpty() ? units : 0;
  }

  boolean hasSpent(long units) {
    return spent >= units;
  }

  /** Null unless it is time for a sweep. */
  @Nullable SumTask ifDue(SumContext context) {
    return isAffordable(price, context) ? new Attempt(context) : null;
  }

  /** For when the terms have changed. */
  void forget() {
    spent = 0;
    price = 0;
    replace(List.of());
  }

  long heapBytes() {
    return FACT_BYTES * parts.size();
  }

  void save(PagedRecords records, ByteWriter root) {
    root.number(spent).number(price);
    if (!stored) {
      ByteWriter out = new ByteWriter();
      for (Part part : parts) {
        out.number(part.fact).decimal(part.power.lower()).decimal(part.power.upper());
      }
      records.put(Section.SWEPT, 0, out);
    }
    stored = true;
    root.number(parts.size());
  }

  void load(PagedRecords records, ByteReader root) {
    spent = root.number();
    price = root.number();
    int count = root.below(Facts.MAX + 1);
    if (count > 0) {
      ByteReader in = records.get(Section.SWEPT, 0);
      List<Part> loaded = new ArrayList<>();
      while (loaded.size() < count) {
        loaded.add(new Part(in.below(Facts.MAX), new Signed(in.decimal(), in.decimal())));
      }
      replace(loaded);
    }
    stored = true;
  }

  private boolean isAffordable(long units, SumContext context) {
    SumTuning tuning = context.tuning();
    long setup = SETUP_UNITS * terms.clauses().lengths();
    return Math.max(setup, units) <= tuning.firstSweepUnits() + tuning.sweepOdds() * spent;
  }

  private void replace(List<Part> others) {
    Totals totals = levels.sum.totals();
    parts.forEach(part -> totals.add(part.fact, part.power, -1));
    others.forEach(part -> totals.add(part.fact, part.power, 1));
    stored &= parts.isEmpty() && others.isEmpty();
    parts = others;
  }

  private final class Attempt implements SumTask {
    private final SumContext context;
    private final Agenda agenda;
    private final List<int[]> clauses = new ArrayList<>();
    private final List<Sweep.Level> found = new ArrayList<>();
    private final List<Part> swept = new ArrayList<>();
    private BigDecimal greatest = BigDecimal.ZERO;
    private BigDecimal widest = BigDecimal.ZERO;
    private long cost;

    Attempt(SumContext context) {
      this.context = context;
      agenda = context.agenda();
      Iterator<Levels.Ranked> ranked = levels.all();
      agenda.repeat(() -> gather(ranked.next()) && ranked.hasNext());
      agenda.then(this::plan);
    }

    @Override
    public void commit() {
      price = swept.isEmpty() ? cost : Sweep.NEVER;
      if (!swept.isEmpty() && widest.compareTo(greatest.multiply(WIDEST)) <= 0) {
        levels.removeSummands();
        replace(swept);
      }
    }

    private boolean gather(Levels.Ranked next) {
      List<int[]> own = terms.clausesOf(terms.get(next.term()));
      clauses.addAll(own);
      if (!found.isEmpty() && found.get(found.size() - 1).weight().compareTo(next.key()) == 0) {
        found.remove(found.size() - 1);
      }
      found.add(new Sweep.Level(next.key(), clauses.size()));
      agenda.spend(8L + 8L * own.size());
      return true;
    }

    private void plan() {
      int facts = terms.facts().idLimit();
      Sweep sweep = new Sweep(clauses, found, facts, terms.clauses().lengths(), agenda);
      agenda.then(() -> sweep.plan(context.maxBytes(), units -> cost = units));
      agenda.thenIf(
          () -> isAffordable(cost, context),
          () -> {
            sweep.run();
            IntFunction<Signed> known = levels.sum.totals().powers();
            agenda.each(facts, fact -> add(fact, sweep.power(fact), known));
          });
    }

    private void add(int fact, @Nullable Signed ofKeys, IntFunction<Signed> known) {
      if (ofKeys != null) {
        Signed power = levels.signed(ofKeys).meet(known.apply(fact));
        swept.add(new Part(fact, power));
        greatest = greatest.max(power.magnitude().lower());
        widest = widest.max(power.upper().subtract(power.lower(), Signed.UP));
        agenda.spend(128);
      }
    }
  }
}
