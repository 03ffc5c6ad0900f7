package dev.banzhaf.engine;

import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.engine.sum.TermExpansion;
import dev.banzhaf.internal.Internal;
import java.math.BigDecimal;
import java.util.Map;

/** The terms of a sum, a minimum or a maximum, with the weighted sum that they expand to. */
@Internal
public final class AggregateSolver extends Solver {
  private final Aggregate aggregate;
  private final SumTuning tuning;
  private Terms terms = new Terms();
  private TermExpansion expansion;
  private SumScheduler scheduler;

  /** One with no term. */
  AggregateSolver(Aggregate aggregate) {
    this(aggregate, SumTuning.DEFAULT, new PagedRecords());
  }

  AggregateSolver(Aggregate aggregate, SumTuning tuning, PagedRecords records) {
    super(records);
    if (aggregate == Aggregate.ANY) {
      throw new IllegalArgumentException("ANY has clauses, not terms");
    }
    this.aggregate = aggregate;
    this.tuning = tuning;
    startWork();
  }

  /** Edit them between rounds. A restart makes new ones. */
  public Terms terms() {
    return terms;
  }

  /**
   * The aggregate with every fact present: exact, with no exponent and no zeros after its point.
   */
  public BigDecimal result() {
    BigDecimal plain = expansion.result().stripTrailingZeros();
    return plain.setScale(Math.max(0, plain.scale()));
  }

  @Override
  public Aggregate aggregate() {
    return aggregate;
  }

  @Override
  public Facts facts() {
    return terms.facts();
  }

  @Override
  public Clauses clauses() {
    return terms.clauses();
  }

  @Override
  public long size() {
    return terms.size();
  }

  @Override
  public void setChances(Map<String, Double> chances) {
    terms.setChances(chances);
  }

  @Override
  public boolean isPlain() {
    return false;
  }

  @Override
  public Ranking refine(Policy policy, Effort effort) {
    return scheduler.run(policy, effort);
  }

  @Override
  public void restart() {
    Terms old = terms;
    terms = new Terms();
    terms.facts().setUsual(measurement().chance());
    startWork();
    terms.copyFrom(old);
    records.clear();
  }

  @Override
  public long heapBytes() {
    long work = records.heapBytes() + scheduler.heapBytes();
    return 3_000 + terms.heapBytes() + work;
  }

  @Override
  void loadInput() {
    terms.load(records);
  }

  @Override
  void loadWork(ByteReader root) {
    scheduler.load(records, root);
  }

  @Override
  void saveAll(ByteWriter root) {
    terms.save(records);
    scheduler.save(records, root);
  }

  @Override
  void startWork() {
    boolean shapley = measurement().measure() == Measure.SHAPLEY;
    expansion =
        aggregate == Aggregate.SUM
            ? TermExpansion.ofSum(terms, shapley, tuning)
            : TermExpansion.ofExtreme(aggregate == Aggregate.MAX, terms, shapley, tuning);
    terms.observe(expansion);
    scheduler = new SumScheduler(expansion, tuning);
  }
}
