package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Quadrature;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.sweep.BanzhafSweep;
import dev.banzhaf.engine.sweep.PointSums;
import dev.banzhaf.engine.sweep.ShapleySweep;
import dev.banzhaf.engine.sweep.Stages;
import dev.banzhaf.engine.sweep.Sweep;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides when to {@link Sweep} a maximum, and keeps what that found until the next edit.
 *
 * <p>Solving a few levels may settle the goal at once, or get nowhere, and a sweep has a known
 * price. So it starts when the work on levels has come to a part of that price. From then on its
 * powers are shown in place of the summands' totals. Should its rounding be in the way, the levels
 * go on, and narrow it in turn.
 *
 * <p>Under Shapley values all levels matter, so it starts at once, and the levels wait for its end.
 * It then takes many passes. Those are spread over tasks, each of which plans anew and shows what
 * is proven so far.
 */
final class Sweeping {
  /**
   * About the units of the cheapest sweep, with its planning and its totals, for each fact of each
   * clause.
   */
  private static final long SETUP_UNITS = 256;

  /** About the heap of one fact's power and total. */
  private static final long FACT_BYTES = 300;

  /** A task's passes take this many times its setup, but stay within what a load may repeat. */
  private static final long PASSES_PER_SETUP = 16;

  private static final long MAX_TASK_UNITS = 1L << 29;

  private record Part(int fact, Signed power) {}

  private final Levels levels;
  private final Terms terms;

  /**
   * Since the last edit: the units spent on summands, and a sweep's price once it has been planned.
   */
  private long spent;

  private long price;

  /** Empty unless a sweep has run. */
  private List<Part> parts = List.of();

  /** Null unless a sweep has points left. */
  private @Nullable PointSums unfinished;

  /** Whether the totals may have narrowed since they were intersected with those. */
  private boolean behind;

  private boolean stored = true;

  Sweeping(Levels levels, Terms terms) {
    this.levels = levels;
    this.terms = terms;
  }

  void spend(long units) {
    spent += units;
    behind = true;
  }

  boolean hasSpent(long units) {
    return spent >= units;
  }

  /** A sweep if it is time for one, the narrowing of one that is behind, or null. */
  @Nullable SumTask ifDue(SumContext context) {
    if (parts.isEmpty() || unfinished != null) {
      return isAffordable(price, context) ? new Attempt(context) : null;
    } else if (!behind) {
      return null;
    }
    List<Part> narrowed = new ArrayList<>();
    IntFunction<Signed> known = levels.sum.totals().powers();
    context.agenda().each(parts, part -> narrow(part, known, narrowed, context.agenda()));
    return () -> replace(narrowed);
  }

  /** For when the terms have changed. */
  void forget() {
    spent = 0;
    price = 0;
    unfinished = null;
    replace(List.of());
  }

  long heapBytes() {
    return FACT_BYTES * parts.size() + (unfinished == null ? 0 : unfinished.heapBytes());
  }

  void save(PagedRecords records, ByteWriter root) {
    root.number(spent).number(price).flag(behind).flag(unfinished != null);
    if (!stored) {
      ByteWriter out = new ByteWriter();
      for (Part part : parts) {
        out.number(part.fact).decimal(part.power.lower()).decimal(part.power.upper());
      }
      if (unfinished != null) {
        unfinished.save(out);
      }
      records.put(Section.SWEPT, 0, out);
    }
    stored = true;
    root.number(parts.size());
  }

  void load(PagedRecords records, ByteReader root) {
    spent = root.number();
    price = root.number();
    boolean wasBehind = root.flag();
    boolean goesOn = root.flag();
    int count = root.below(Facts.MAX + 1);
    if (count > 0) {
      ByteReader in = records.get(Section.SWEPT, 0);
      List<Part> loaded = new ArrayList<>();
      while (loaded.size() < count) {
        loaded.add(new Part(in.below(Facts.MAX), new Signed(in.decimal(), in.decimal())));
      }
      replace(loaded);
      unfinished = goesOn ? PointSums.load(in) : null;
    }
    behind = wasBehind;
    stored = true;
  }

  /** Once the levels have filled the cap, nothing else is left to try. */
  private boolean isAffordable(long units, SumContext context) {
    SumTuning tuning = context.tuning();
    return levels.sum.isShapley() || context.isFull(levels.sum)
        ? units != Sweep.NEVER
        : Math.max(setup(), units) <= tuning.firstSweepUnits() + tuning.sweepOdds() * spent;
  }

  private long setup() {
    return SETUP_UNITS * terms.clauses().lengths();
  }

  private void replace(List<Part> others) {
    Totals shown = others.isEmpty() ? levels.sum.totals() : new Totals(terms.facts());
    others.forEach(part -> shown.add(part.fact, part.power, 1));
    levels.sum.show(shown);
    stored &= parts.isEmpty() && others.isEmpty();
    parts = others;
    behind = false;
  }

  private static void narrow(Part part, IntFunction<Signed> known, List<Part> to, Agenda agenda) {
    to.add(new Part(part.fact, part.power.meet(known.apply(part.fact))));
    agenda.spend(128);
  }

  private final class Attempt implements SumTask {
    private final SumContext context;
    private final Agenda agenda;
    private final List<Part> swept = new ArrayList<>();
    private @Nullable PointSums left;
    private long cost;

    Attempt(SumContext context) {
      this.context = context;
      agenda = context.agenda();
      Stages stages = new Stages(terms.facts()::chance, agenda);
      Iterator<Levels.Ranked> ranked = levels.all();
      agenda.repeat(
          () -> {
            Levels.Ranked next = ranked.next();
            stages.add(next.key(), terms.clausesOf(terms.get(next.term())));
            return ranked.hasNext();
          });
      agenda.then(stages::close);
      agenda.then(() -> run(begin(stages), stages.factLimit()));
    }

    /** What was shown stays if a lower cap has put an end to the sweep. */
    @Override
    public void commit() {
      price = cost;
      unfinished = left;
      replace(swept.isEmpty() ? parts : swept);
    }

    private Sweep begin(Stages stages) {
      if (!levels.sum.isShapley()) {
        return new BanzhafSweep(stages, context.maxBytes(), agenda);
      }
      Quadrature rule = Quadrature.of(terms.facts().counted(), Quadrature.FINE);
      long units = Math.min(MAX_TASK_UNITS, PASSES_PER_SETUP * setup());
      return new ShapleySweep(stages, rule, unfinished, context.maxBytes(), units, agenda);
    }

    private void run(Sweep sweep, int facts) {
      sweep.plan(units -> cost = units);
      agenda.thenIf(
          () -> isAffordable(cost, context),
          () -> {
            sweep.run();
            IntFunction<Signed> known = known();
            agenda.each(facts, fact -> add(fact, sweep.power(fact), known));
            agenda.then(() -> left = sweep.unfinished());
          });
    }

    private IntFunction<Signed> known() {
      IntFunction<Signed> totals = levels.sum.totals().powers();
      IntFunction<Signed> shown = levels.sum.shown().powers();
      return parts.isEmpty() ? totals : fact -> totals.apply(fact).meet(shown.apply(fact));
    }

    private void add(int fact, @Nullable Signed ofKeys, IntFunction<Signed> known) {
      if (ofKeys != null) {
        Signed power = levels.signed(ofKeys).times(levels.sum.unit().whole());
        narrow(new Part(fact, power), known, swept, agenda);
      }
    }
  }
}
