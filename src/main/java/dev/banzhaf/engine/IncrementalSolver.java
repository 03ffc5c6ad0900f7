package dev.banzhaf.engine;

import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.Expansion;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.internal.Internal;
import java.util.Map;

/** One lineage with its partial d-tree. */
@Internal
public final class IncrementalSolver extends Solver {
  private final SumTuning tuning;
  private Lineage lineage = Lineage.empty();
  private Rounds rounds;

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
    if (lineage.edits().size() == 0) {
      facts().sweep();
    }
    return rounds.run(policy, effort);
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
    rounds =
        measurement().measure() == Measure.SHAPLEY
            ? new SumScheduler(Expansion.ofShapley(lineage, tuning), tuning)
            : new Scheduler(lineage, tuning.tree());
  }

  @Override
  public long heapBytes() {
    return 2_000 + lineage.heapBytes() + records.heapBytes() + rounds.heapBytes();
  }

  @Override
  void loadInput() {
    lineage.facts().load(records);
    lineage.clauses().load(records);
  }

  @Override
  void loadWork(ByteReader root) {
    lineage.edits().load(records);
    rounds.load(records, root);
  }

  @Override
  void saveAll(ByteWriter root) {
    lineage.save(records);
    rounds.save(records, root);
  }
}
