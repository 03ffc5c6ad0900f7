package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.lineage.Edits;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A lineage's Shapley values, as a sum of one summand. That summand's tree is of the answer's own
 * lineage, which tells no observer: its edits are found waiting.
 */
final class OneLineage extends Expansion {
  private final Lineage lineage;
  private @Nullable Summand summand;

  /** How many of the edits that were ever logged have been seen. */
  private long seen;

  OneLineage(Lineage lineage, SumTuning tuning) {
    super(
        new WeightedSum(lineage.facts(), true, () -> SummandTree.ofShapley(lineage)),
        lineage.clauses(),
        tuning);
    this.lineage = lineage;
    seen = lineage.edits().logged() - lineage.edits().size();
  }

  @Override
  public boolean takeEdited() {
    if (summand == null) {
      summand = sum.add(Source.WHOLE, BigDecimal.ONE, Reading.UNKNOWN);
      sum.setTree(summand, sum.newTree());
    }
    Edits edits = lineage.edits();
    int fresh = (int) (edits.logged() - seen);
    seen = edits.logged();
    for (int i = edits.size() - fresh; i < edits.size(); i++) {
      touch(edits.get(i).facts());
    }
    if (fresh > 0) {
      sum.forget(summand);
    }
    return fresh > 0;
  }

  @Override
  void adopt(List<Summand> loaded) {
    summand = loaded.get(0);
    seen = lineage.edits().logged();
  }

  @Override
  boolean areTwins(int fact, int other) {
    return summand != null && summand.tree != null && summand.tree.areTwins(fact, other);
  }

  @Override
  void setFromTree(Summand own, Reading reading, SummandTree tree) {
    sum.setReading(own, reading);
  }

  @Override
  void greatestWeight(Agenda agenda, Consumer<BigDecimal> result) {
    result.accept(BigDecimal.ONE);
  }
}
