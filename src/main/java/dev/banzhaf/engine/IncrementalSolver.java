package dev.banzhaf.engine;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.Seal;
import dev.banzhaf.internal.Internal;

/**
 * A lineage with its partial d-tree. Its rankings are a pure function of the calls made on it:
 * saving and loading in between changes nothing. Not thread-safe.
 */
@Internal
public final class IncrementalSolver {
  /** Changes whenever the same calls could yield other rankings. */
  public static final int ENGINE_VERSION = 1;

  /**
   * Covers the paging, and the facts and clauses. The other sections belong to the engine's
   * version.
   */
  private static final int FORMAT_VERSION = 1;

  private final Tuning tuning;
  private final PagedRecords records;
  private Lineage lineage;
  private DTree tree = new DTree();

  private Scheduler scheduler;
  private boolean restarted;

  /** The empty lineage. */
  public IncrementalSolver() {
    this(Tuning.DEFAULT);
  }

  IncrementalSolver(Tuning tuning) {
    this(tuning, new PagedRecords());
  }

  private IncrementalSolver(Tuning tuning, PagedRecords records) {
    this.tuning = tuning;
    this.records = records;
    lineage = Lineage.empty();
    scheduler = new Scheduler(lineage, tree, tuning);
  }

  /** Reads what {@link #save} wrote. Another engine version's tree is dropped, its lineage kept. */
  public static IncrementalSolver load(byte[] root, Pages pages) {
    return load(root, pages, Tuning.DEFAULT);
  }

  static IncrementalSolver load(byte[] root, Pages pages, Tuning tuning) {
    ByteReader in = ByteReader.unseal("the root of the stored tree", root, Seal.LONG);
    long format = in.number();
    if (format != FORMAT_VERSION) {
      String own = ", and this release reads version " + FORMAT_VERSION;
      throw new CorruptStateException("the stored tree has format version " + format + own);
    }
    long engine = in.number();
    try {
      IncrementalSolver loaded = new IncrementalSolver(tuning, PagedRecords.open(in, pages));
      loaded.read(in, engine == ENGINE_VERSION);
      return loaded;
    } catch (IndexOutOfBoundsException
        | IllegalArgumentException
        | IllegalStateException
        | ArithmeticException e) {
      throw new CorruptStateException("the stored tree is damaged: " + e);
    }
  }

  private void read(ByteReader root, boolean ownVersion) {
    lineage.facts().load(records);
    lineage.clauses().load(records);
    if (ownVersion) {
      lineage.edits().load(records);
      tree.load(lineage.facts(), records, root);
      scheduler.load(root);
    } else {
      restart();
      restarted = true;
    }
  }

  /** Whether {@link #load} dropped another engine version's tree. */
  public boolean restarted() {
    return restarted;
  }

  /** Drops the tree. What follows depends on the clauses and marks as sets, and on nothing else. */
  public void restart() {
    lineage = lineage.afresh();
    tree = new DTree();

    scheduler = new Scheduler(lineage, tree, tuning);
    records.clear();
  }

  /** Edit it between rounds, and the next rounds take the edits in. A restart makes a new one. */
  public Lineage lineage() {
    return lineage;
  }

  /** Runs one round. */
  public Ranking refine(Policy policy, Effort effort) {
    return scheduler.run(policy, effort);
  }

  /** Runs rounds of the default effort while they are refining, but no more than this many. */
  public Ranking solve(Policy policy, int maxRounds) {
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
  public byte[] save(Pages pages) {

    lineage.facts().save(records);
    lineage.clauses().save(records);
    lineage.edits().save(records);
    ByteWriter own = new ByteWriter();
    tree.save(records, own);
    scheduler.save(own);
    ByteWriter root = new ByteWriter().number(FORMAT_VERSION).number(ENGINE_VERSION);
    records.flush(pages, root);
    return root.append(own).seal(Seal.LONG);
  }

  /** Deletes every page that {@link #save} wrote. */
  public void erase(Pages pages) {
    records.erase(pages);
  }

  /** About how much heap this takes. */
  public long heapBytes() {
    long engine = tree.cores().bytes() + records.heapBytes() + scheduler.heapBytes();
    return 2_000 + lineage.heapBytes() + engine;
  }
}
