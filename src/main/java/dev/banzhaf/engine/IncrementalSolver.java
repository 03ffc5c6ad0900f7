package dev.banzhaf.engine;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.internal.Internal;

/** A plain lineage with its partial d-tree. */
@Internal
public final class IncrementalSolver extends Solver {
  private final Tuning tuning;
  private Lineage lineage = Lineage.empty();
  private DTree tree = new DTree();
  private Scheduler scheduler;

  /** The empty lineage. */
  public IncrementalSolver() {
    this(Tuning.DEFAULT);
  }

  IncrementalSolver(Tuning tuning) {
    this(tuning, new PagedRecords());
  }

  IncrementalSolver(Tuning tuning, PagedRecords records) {
    super(records);
    this.tuning = tuning;
    scheduler = new Scheduler(lineage, tree, tuning);
  }

  /** Edit it between rounds, and the next rounds take the edits in. A restart makes a new one. */
  public Lineage lineage() {
    return lineage;
  }

  @Override
  public Aggregate aggregate() {
    return Aggregate.ANY;
  }

  @Override
  public Facts facts() {
    return lineage.facts();
  }

  @Override
  public Clauses clauses() {
    return lineage.clauses();
  }

  @Override
  public long size() {
    return lineage.size();
  }

  @Override
  public Ranking refine(Policy policy, Effort effort) {
    return scheduler.run(policy, effort);
  }

  @Override
  public void restart() {
    lineage = lineage.afresh();
    tree = new DTree();
    scheduler = new Scheduler(lineage, tree, tuning);
    records.clear();
  }

  @Override
  public long heapBytes() {
    long engine = tree.cores().bytes() + records.heapBytes() + scheduler.heapBytes();
    return 2_000 + lineage.heapBytes() + engine;
  }

  @Override
  void loadInput() {
    lineage.facts().load(records);
    lineage.clauses().load(records);
  }

  @Override
  void loadWork(ByteReader root) {
    lineage.edits().load(records);
    tree.load(lineage.facts(), records, root);
    scheduler.load(root);
  }

  @Override
  void saveAll(ByteWriter root) {
    lineage.save(records);
    tree.save(records, root);
    scheduler.save(root);
  }
}
