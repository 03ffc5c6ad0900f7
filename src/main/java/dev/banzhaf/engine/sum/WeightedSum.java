package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.Summand.Due;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The summands, with all that follows from them: each fact's total, which summands are due, and
 * which are the widest. Every change to a summand goes through here, to keep those in step.
 */
public final class WeightedSum {
  private static final Comparator<Summand> BY_ID = Comparator.comparingInt(Summand::id);

  private final Facts facts;
  private final boolean shapley;
  private final Supplier<SummandTree> trees;
  private final Totals totals;
  private final SummandStore store = new SummandStore();

  /** Those of which nothing is known go first, and then the greatest coefficients. */
  private final NavigableSet<Summand> due =
      new TreeSet<>(
          Comparator.comparing((Summand summand) -> !summand.isUnknown())
              .thenComparingLong(summand -> -summand.size)
              .thenComparing(BY_ID));

  /** Those that are not exact, the widest first. */
  private final NavigableSet<Summand> loose =
      new TreeSet<>(
          Comparator.comparingLong((Summand summand) -> -summand.width()).thenComparing(BY_ID));

  /** The totals, or others that are nowhere wider. */
  private Totals shown;

  private long bytes;
  private long treeHeapBytes;
  private long steps;

  WeightedSum(Facts facts, boolean shapley, Supplier<SummandTree> trees) {
    this.trees = trees;
    this.facts = facts;
    this.shapley = shapley;
    totals = new Totals(facts);
    shown = totals;
  }

  /** The summand to work on next, or null if none is due. */
  public @Nullable Summand nextDue() {
    return due.isEmpty() ? null : due.first();
  }

  public Summand get(int id) {
    return store.get(id);
  }

  /** The memory of its readings and its trees' work is held against the cap on a tree. */
  public boolean isFull(long maxBytes) {
    return bytes > maxBytes;
  }

  /** About its heap, with that of the totals. */
  long heapBytes() {
    boolean compact = !shapley && facts.areEven(); // then a total's digits mostly fit a long
    return bytes + treeHeapBytes + (compact ? 120L : 500L) * facts.named();
  }

  /** The expansions ever made, in all its trees. */
  public long steps() {
    return steps;
  }

  boolean isShapley() {
    return shapley;
  }

  /** What the totals have for a power of 1. */
  public Unit unit() {
    return shapley ? Unit.SHAPLEY : Unit.ONE;
  }

  /** One with no work done, for a summand. */
  SummandTree newTree() {
    return trees.get();
  }

  public Facts facts() {
    return facts;
  }

  Totals totals() {
    return totals;
  }

  Totals shown() {
    return shown;
  }

  void show(Totals narrowest) {
    shown = narrowest;
  }

  Collection<Summand> loose() {
    return loose;
  }

  void countSteps(long more) {
    steps += more;
  }

  /** A new summand, which is due if nothing is known of it. */
  Summand add(Source source, BigDecimal coefficient, Reading reading) {
    Summand summand = store.create(source);
    summand.coefficient = coefficient;
    summand.reading = reading;
    summand.due = summand.isUnknown() ? Due.READING : Due.NOTHING;
    enter(summand);
    return summand;
  }

  void remove(Summand summand) {
    leave(summand);
    store.remove(summand);
    summand.removed = true;
  }

  void setCoefficient(Summand summand, BigDecimal coefficient) {
    if (coefficient.compareTo(summand.coefficient) != 0) {
      leave(summand);
      summand.coefficient = coefficient;
      enter(summand);
      store.changed(summand);
    }
  }

  /** It is due afterwards only if this reading knows nothing. */
  void setReading(Summand summand, Reading reading) {
    leave(summand);
    summand.reading = reading;
    summand.due = summand.isUnknown() ? Due.READING : Due.NOTHING;
    enter(summand);
    store.reread(summand);
  }

  /** For a summand whose lineage has changed. */
  void forget(Summand summand) {
    if (!summand.isUnknown()) {
      setReading(summand, Reading.UNKNOWN);
    }
  }

  void setDue(Summand summand, Due work) {
    change(summand, () -> summand.due = work);
  }

  void setTree(Summand summand, @Nullable SummandTree tree) {
    store.dropTree(summand);
    change(summand, () -> summand.tree = tree);
  }

  void changeTree(Summand summand, Consumer<SummandTree> edit) {
    SummandTree tree = Objects.requireNonNull(summand.tree);
    steps -= tree.steps();
    change(summand, () -> edit.accept(tree));
    steps += tree.steps();
  }

  /** Shows an edit of a summand's clauses to its tree, if it has one. */
  void editClauses(Summand summand, Consumer<SummandTree> edit) {
    if (summand.tree != null) {
      changeTree(summand, edit);
    }
    if (summand.tree == null || summand.waiting().edits() > 0) {
      forget(summand);
    }
  }

  /** Writes the records that changed, and adds the rest to {@code out}. */
  void save(PagedRecords records, ByteWriter out) {
    store.save(records);
    out.number(steps);
  }

  /** For a new sum. Returns the summands, by number. */
  List<Summand> load(PagedRecords records, ByteReader in) {
    List<Summand> all = store.load(trees, records);
    all.forEach(this::enter);
    steps = in.number();
    return all;
  }

  private void change(Summand summand, Runnable change) {
    unlist(summand);
    change.run();
    list(summand);
    store.changed(summand);
  }

  private void enter(Summand summand) {
    summand.size = Real.near(summand.coefficient);
    totals.add(summand.reading, unit(), summand.coefficient, 1);
    list(summand);
  }

  private void leave(Summand summand) {
    totals.add(summand.reading, unit(), summand.coefficient, -1);
    unlist(summand);
  }

  private void list(Summand summand) {
    if (summand.due != Due.NOTHING) {
      due.add(summand);
    }
    if (summand.width() != Real.ZERO) {
      loose.add(summand);
    }
    weigh(summand, 1);
  }

  private void unlist(Summand summand) {
    due.remove(summand);
    loose.remove(summand);
    weigh(summand, -1);
  }

  private void weigh(Summand summand, int sign) {
    bytes += sign * summand.reading.bytes();
    if (summand.tree != null) {
      bytes += sign * summand.tree.bytes();
      treeHeapBytes += sign * summand.tree.heapBytes();
    }
  }
}
