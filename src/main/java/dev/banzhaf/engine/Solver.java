package dev.banzhaf.engine;

import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.Seal;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.internal.Internal;
import java.util.Map;

/**
 * An answer's lineage or terms, with the work done on them. Its rankings are a pure function of the
 * calls made on it: saving and loading in between changes nothing. Not thread-safe.
 */
@Internal
public abstract sealed class Solver permits IncrementalSolver, AggregateSolver {
  /** Changes whenever the same calls could yield other rankings. */
  public static final int ENGINE_VERSION = 1;

  /**
   * The two formats of a root. They cover the paging, the facts with their chances, and the clauses
   * and terms. The other sections belong to the engine's version.
   */
  static final int PLAIN_FORMAT = 1;

  static final int FULL_FORMAT = 2;

  final PagedRecords records;
  private Measurement measurement = Measurement.DEFAULT;
  private boolean restarted;

  Solver(PagedRecords records) {
    this.records = records;
  }

  /** One with no clause or term. */
  public static Solver of(Aggregate aggregate) {
    return of(aggregate, SumTuning.DEFAULT, new PagedRecords());
  }

  static Solver of(Aggregate aggregate, SumTuning tuning, PagedRecords records) {
    return aggregate == Aggregate.ANY
        ? new IncrementalSolver(tuning, records)
        : new AggregateSolver(aggregate, tuning, records);
  }

  /**
   * Reads what {@link #save} wrote. Another engine version's work is dropped, and the rest kept.
   */
  public static Solver load(byte[] root, Pages pages) {
    return load(root, pages, SumTuning.DEFAULT);
  }

  static Solver load(byte[] root, Pages pages, SumTuning tuning) {
    ByteReader in = ByteReader.unseal("the root of the stored tree", root, Seal.LONG);
    long format = in.number();
    if (format != PLAIN_FORMAT && format != FULL_FORMAT) {
      String own = ", and this release reads up to version " + FULL_FORMAT;
      throw new CorruptStateException("the stored tree has format version " + format + own);
    }
    long engine = in.number();
    try {
      boolean plain = format == PLAIN_FORMAT;
      Aggregate aggregate = plain ? Aggregate.ANY : in.named(Aggregate.class, in.text());
      Measurement measurement =
          plain
              ? Measurement.DEFAULT
              : new Measurement(in.named(Measure.class, in.text()), in.doubleWord());
      Solver loaded = of(aggregate, tuning, PagedRecords.open(in, pages));
      loaded.use(measurement);
      loaded.loadInput();
      if (engine == ENGINE_VERSION) {
        loaded.loadWork(in);
      } else {
        loaded.restart();
        loaded.restarted = true;
      }
      return loaded;
    } catch (IndexOutOfBoundsException
        | IllegalArgumentException
        | IllegalStateException
        | ArithmeticException e) {
      throw new CorruptStateException("the stored tree is damaged: " + e);
    }
  }

  public abstract Aggregate aggregate();

  public abstract Facts facts();

  public abstract Clauses clauses();

  /** What the limits on input count. */
  public abstract long size();

  /** Gives facts their own chances, which must be from 0 to 1. The map's order changes nothing. */
  public abstract void setChances(Map<String, Double> chances);

  /** Whether the first format can hold it. */
  public abstract boolean isPlain();

  public final Measurement measurement() {
    return measurement;
  }

  /** Says what the powers are from now on. Another measurement than the last drops all work. */
  public final void measure(Measurement next) {
    if (!next.equals(measurement)) {
      records.clearWork();
      use(next);
    }
  }

  private void use(Measurement next) {
    measurement = next;
    facts().setUsual(next.chance());
    startWork();
  }

  /** Starts on the input as it stands, with nothing known of it. */
  abstract void startWork();

  /** Runs one round. */
  public abstract Ranking refine(Policy policy, Effort effort);

  /**
   * Drops all work. What follows depends on the clauses, terms, marks and chances as sets alone.
   */
  public abstract void restart();

  /** About how much heap this takes. */
  public abstract long heapBytes();

  /** Reads what every engine version reads. */
  abstract void loadInput();

  abstract void loadWork(ByteReader root);

  /** Puts what changed in the records, and adds the rest to {@code root}. */
  abstract void saveAll(ByteWriter root);

  /** Whether {@link #load} dropped another engine version's work. */
  public final boolean restarted() {
    return restarted;
  }

  /** Runs rounds of the default effort while they are refining, but no more than this many. */
  public final Ranking solve(Policy policy, int maxRounds) {
    Ranking ranking = refine(policy, Effort.DEFAULT);
    for (int i = 1; i < maxRounds && ranking.progress() == Ranking.Progress.REFINING; i++) {
      ranking = refine(policy, Effort.DEFAULT);
    }
    return ranking;
  }

  /**
   * Writes the pages that changed since the last save or load, all numbered from 0 up, and returns
   * the root, of a few KiB at most, for the caller to keep. A small lineage is all root.
   */
  public final byte[] save(Pages pages) {
    ByteWriter own = new ByteWriter();
    saveAll(own);
    boolean plain = isPlain();
    ByteWriter root = new ByteWriter().number(plain ? PLAIN_FORMAT : FULL_FORMAT);
    root.number(ENGINE_VERSION);
    if (!plain) {
      root.text(aggregate().name());
      root.text(measurement.measure().name()).doubleWord(measurement.chance());
    }
    records.flush(pages, root);
    return root.append(own).seal(Seal.LONG);
  }

  /** Deletes every page that {@link #save} wrote. */
  public final void erase(Pages pages) {
    records.erase(pages);
  }
}
