package dev.banzhaf.engine;

import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.internal.Internal;
import java.util.Map;

/** A plain lineage with its partial d-tree. */
@Internal
public final class IncrementalSolver extends Solver {
  private final SumTuning tuning;
  private Lineage lineage = Lineage.empty();
  private DTree tree;
  private Scheduler scheduler;

  /** The empty lineage. */
  public IncrementalSolver() {
    this(SumTuning.DEFAULT, new PagedRecords());
  }

  IncrementalSolver(SumTuning tuning, PagedRecords records) {
    super(records);
    this.tuning = tuning;
    startWork();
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
    lineage.facts().setUsual(measurement().chance());
    startWork();
    records.clear();
  }

  @Override
  public void setChances(Map<String, Double> chances) {
    lineage.setChances(chances);
  }

  @Override
  public boolean isPlain() {
    return measurement().equals(Measurement.DEFAULT)
        && facts().withChance() == 0
        && lineage.edits().arePlain();
  }

  @Override
  void startWork() {
    lineage.relog();
    tree = new DTree();
    scheduler = new Scheduler(lineage, tree, tuning.tree());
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
    tree.load(lineage.facts(), fact -> lineage.chanceAfter(0, fact), records, root);
    scheduler.load(root);
  }

  @Override
  void saveAll(ByteWriter root) {
    lineage.save(records);
    tree.save(records, root);
    scheduler.save(root);
  }
}
