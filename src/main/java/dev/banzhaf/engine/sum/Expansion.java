package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes an answer as a {@link WeightedSum}, and keeps it so as it is edited. It also knows what
 * work narrows each summand.
 */
public abstract sealed class Expansion permits TermExpansion, OneLineage {
  /** With more clauses than this, even an aggregate of few facts may be dear to make exact. */
  private static final int CLAUSES_PER_POLISHED_FACT = 4;

  final WeightedSum sum;
  final SumTuning tuning;
  private final Clauses clauses;

  Expansion(WeightedSum sum, Clauses clauses, SumTuning tuning) {
    this.sum = sum;
    this.clauses = clauses;
    this.tuning = tuning;
  }

  /** Of the Shapley values in one lineage, all of which is logged as edits. */
  public static Expansion ofShapley(Lineage lineage, SumTuning tuning) {
    return new OneLineage(lineage, tuning);
  }

  /** Whether the answer has changed since this was last asked. */
  public abstract boolean takeEdited();

  /** Takes over the summands of a load, and enters whatever was not stored. */
  abstract void adopt(List<Summand> loaded);

  /** Gives the greatest magnitude of a weight. */
  abstract void greatestWeight(Agenda agenda, Consumer<BigDecimal> result);

  /** The summand whose refinement would narrow this one. */
  Summand toRefineFor(Summand summand) {
    return summand;
  }

  /** Gives a summand the reading of its own tree, and keeps that tree only if it is of use. */
  void setFromTree(Summand summand, Reading reading, SummandTree tree) {
    boolean large = tree.clauseCount() >= tuning.keptClauses();
    boolean editable = !(summand.source instanceof Source.Span);
    boolean finished = tree.isSolved() && (summand.tree == null || reading.widest() == Real.ZERO);
    // A cover is never refined, and is dear to gather however small its tree.
    boolean keep =
        summand.source instanceof Source.Cover ? tree.isSolved() : !finished || (large && editable);
    SummandTree kept = keep ? tree : null;
    if (!Objects.equals(kept, summand.tree)) {
      sum.setTree(summand, kept);
    }
    sum.setReading(summand, reading);
  }

  public final WeightedSum sum() {
    return sum;
  }

  public final Clauses clauses() {
    return clauses;
  }

  /** Whether two facts are proven equal, however wide their intervals. */
  boolean areTwins(int fact, int other) {
    return false;
  }

  /** Is told of the work that each task on a summand took. */
  public void spend(long units) {}

  /** Work that comes before any more refining of the summands, or null. */
  @Nullable SumTask shortcut(SumContext context) {
    return null;
  }

  /** Whether it is cheap to make every power exact. */
  final boolean isSmall() {
    int few = tuning.polishedFacts();
    return sum.facts().counted() <= few && clauses.size() <= CLAUSES_PER_POLISHED_FACT * few;
  }

  public long heapBytes() {
    return sum.heapBytes();
  }

  /** Writes the records that changed, and adds the rest to {@code root}. */
  public void save(PagedRecords records, ByteWriter root) {
    sum.save(records, root);
  }

  /** For a new expansion, whose input has just been loaded. */
  public void load(PagedRecords records, ByteReader in) {
    adopt(sum.load(records, in));
    for (int fact = 0; fact < sum.facts().idLimit(); fact++) {
      sum.totals().touch(fact);
    }
  }

  /** The next task of a summand that is due. Its tree first takes in this batch of edits. */
  public SumTask work(Summand summand, Rebuild.Batch batch, SumContext context) {
    SummandTree tree = Objects.requireNonNull(summand.tree);
    if (batch.edits() == 0 && !tree.hasWork()) {
      List<Reading> read = new ArrayList<>();
      tree.read(summand.reading, context.forTree(), read::add);
      return () -> setFromTree(summand, read.get(0), tree);
    }
    Runnable commit =
        batch.edits() > 0
            ? tree.rebuild(batch, context.forTree())
            : tree.work(context.ruleBits(), context.forTree());
    return () -> sum.changeTree(summand, own -> commit.run());
  }

  /** Tells the totals of facts that may have come or gone with a clause. */
  final void touch(int[] clause) {
    for (int fact : clause) {
      sum.totals().touch(fact);
    }
  }
}
