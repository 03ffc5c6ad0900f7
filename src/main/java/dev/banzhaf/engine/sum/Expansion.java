package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes an aggregate as a {@link WeightedSum}, and keeps it so as its terms change. It also knows
 * what work narrows each summand.
 */
public abstract sealed class Expansion implements Terms.Observer permits TermSum, Levels {
  /** Probes stop at a fraction of a rule's width. A sum cannot tell one, so they never stop. */
  private static final StoppingRule UNENDING =
      StoppingRule.towards(Real.ONE);

  /** With more clauses than this, even an aggregate of few facts may be dear to make exact. */
  private static final int CLAUSES_PER_POLISHED_FACT = 4;

  final Terms terms;
  final WeightedSum sum;
  final SumTuning tuning;
  private boolean edited;

  Expansion(Terms terms, boolean shapley, SumTuning tuning) {
    this.terms = terms;
    this.tuning = tuning;
    sum = new WeightedSum(terms.facts(), shapley);
  }

  /** Of the sum of the weights of the terms that hold. */
  public static Expansion ofSum(Terms terms, boolean shapley, SumTuning tuning) {
    return new TermSum(terms, shapley, tuning);
  }

  /** Of the greatest of those weights, or the least. */
  public static Expansion ofExtreme(
      boolean greatest, Terms terms, boolean shapley, SumTuning tuning) {
    return new Levels(greatest, terms, shapley, tuning);
  }

  /** The aggregate with every fact present. */
  public abstract BigDecimal result();

  /** Takes over the summands of a load, and enters whatever was not stored. */
  abstract void adopt(List<Summand> loaded);

  /** The terms whose clauses a summand of one lineage has. */
  abstract Iterator<Term> termsOf(Summand summand);

  /** A term's clauses as they are in a summand. */
  final List<int[]> clausesOf(Summand summand, Term term) {
    List<int[]> clauses = terms.clausesOf(term);
    return summand.source instanceof Source.Cover cover
        ? clauses.stream().map(cover::cut).toList()
        : clauses;
  }

  /** The work that is due on a summand with no tree. */
  SumTask withoutTree(Summand summand, SumContext context) {
    return new FirstLook(this, summand, context);
  }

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

  /** Is told of the work that each task on a summand took. */
  public void spend(long units) {}

  /** Work that comes before any more refining of the summands, or null. */
  @Nullable SumTask shortcut(SumContext context) {
    return null;
  }

  /** Whether it is cheap to make every power exact. */
  final boolean isSmall() {
    int few = tuning.polishedFacts();
    return terms.facts().counted() <= few
        && terms.clauses().size() <= CLAUSES_PER_POLISHED_FACT * few;
  }

  public long heapBytes() {
    return sum.heapBytes();
  }

  /** Writes the records that changed, and adds the rest to {@code root}. */
  public void save(PagedRecords records, ByteWriter root) {
    sum.save(records, root);
  }

  /** For a new expansion, whose terms have just been loaded. */
  public void load(PagedRecords records, ByteReader in) {
    List<Summand> loaded = sum.load(records, in);
    adopt(loaded);
    for (Summand summand : loaded) {
      if (summand.tree != null && !(summand.source instanceof Source.Span)) {
        List<int[]> clauses = new ArrayList<>();
        termsOf(summand).forEachRemaining(term -> clauses.addAll(clausesOf(summand, term)));
        summand.tree.countRepeats(clauses);
      }
    }
    for (int fact = 0; fact < terms.facts().idLimit(); fact++) {
      sum.totals().touch(fact);
    }
  }

  @Override
  public void edited() {
    edited = true;
  }

  /** Whether the terms have changed since this was last asked. */
  public final boolean takeEdited() {
    boolean was = edited;
    edited = false;
    return was;
  }

  /** The next task of a summand that is due. Its tree first takes in this batch of edits. */
  public final SumTask work(Summand summand, Rebuild.Batch batch, SumContext context) {
    SummandTree tree = summand.tree;
    if (tree == null) {
      return withoutTree(summand, context);
    }
    if (batch.edits() == 0 && !Tasks.hasCoreWork(tree.dTree())) {
      List<Reading> read = new ArrayList<>();
      tree.read(summand.reading, context, read::add);
      return () -> setFromTree(summand, read.get(0), tree);
    }
    Task task =
        batch.edits() > 0
            ? tree.rebuild(batch, context.forTree())
            : Tasks.onCore(tree.dTree(), UNENDING, context.forTree());
    return () -> sum.changeTree(summand, own -> own.apply(task.result(), batch.edits()));
  }

  /** Tells the totals of facts that may have come or gone with a clause. */
  final void touch(int[] clause) {
    for (int fact : clause) {
      sum.totals().touch(fact);
    }
  }
}
