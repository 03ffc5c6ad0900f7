package dev.banzhaf.engine.reading;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.reading.Reading.Basis;
import dev.banzhaf.engine.reading.Reading.Outcome;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.RootedRecords;
import dev.banzhaf.engine.work.Agenda;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * An ordinary lineage and d-tree, for the clauses of one summand.
 *
 * <p>Work on it is queued on an agenda and changes nothing. It gives a {@code Runnable}, which puts
 * its result in place once the agenda is empty.
 */
public abstract sealed class SummandTree permits BanzhafTree, ShapleyTree {
  /** Probes stop at a fraction of a rule's width. A sum cannot tell one, so they never stop. */
  private static final StoppingRule UNENDING = StoppingRule.towards(Real.ONE);

  final DTree tree = new DTree();

  /**
   * The answer's facts. A lineage that is not the answer's own numbers its facts apart from them.
   */
  private final Facts outer;

  private final Lineage lineage;

  /**
   * How often a clause is there beyond the first time: from several terms, or with different
   * exogenous facts. Only looked up, so its hash order reaches nothing.
   */
  private final Map<IntBuffer, Integer> repeats = new HashMap<>();

  private final RootedRecords records = new RootedRecords();

  SummandTree(Facts outer) {
    this.outer = outer;
    lineage = Lineage.empty();
    lineage.facts().setUsual(outer.usual());
  }

  SummandTree(Lineage borrowed) {
    outer = borrowed.facts();
    lineage = borrowed;
  }

  /** One with no clause, for an aggregate with these facts. */
  public static SummandTree of(Facts outer, boolean shapley) {
    return shapley ? new ShapleyTree(outer) : new BanzhafTree(outer);
  }

  /** For an answer's own lineage, which the answer edits and stores. */
  public static SummandTree ofShapley(Lineage lineage) {
    return new ShapleyTree(lineage);
  }

  /** Whether only a higher precision would narrow its reading. */
  public abstract boolean isSolved();

  /** Whether {@link #work} comes before its next reading. It must have taken in its edits. */
  public abstract boolean hasWork();

  /** A Shapley value's rule starts with an error of about 2^-{@code ruleBits}. */
  public abstract Runnable work(int ruleBits, TaskContext context);

  /**
   * Finds the work that would narrow some facts of the answer, in a tree that is not solved and has
   * none waiting. The widest of them has this width now.
   */
  public abstract void narrow(
      IntPredicate wanted, long width, TaskContext context, Consumer<Runnable> result);

  abstract void read(Node root, Reading known, TaskContext context, Consumer<Reading> result);

  /** For a tree that belongs to a task, and has just been rebuilt: makes it fit to be read. */
  public void begin(int ruleBits, TaskContext context) {}

  TaskContext forRebuild(TaskContext context) {
    return context;
  }

  public final void add(int[] clause) {
    if (outer.unusual() > 0 || facts().withChance() > 0) {
      Map<String, Double> chances = new HashMap<>();
      for (int fact : clause) {
        chances.put(outer.get(fact).name(), outer.chance(fact));
      }
      lineage.setChances(chances);
    }
    int before = clauseCount();
    lineage.add(List.of(outer.names(clause)));
    if (clauseCount() == before) {
      repeats.merge(IntBuffer.wrap(clause), 1, Integer::sum);
    }
  }

  public final void remove(int[] clause) {
    Integer spare = repeats.remove(IntBuffer.wrap(clause));
    if (spare == null) {
      lineage.remove(List.of(outer.names(clause)));
    } else if (spare > 1) {
      repeats.put(IntBuffer.wrap(clause), spare - 1);
    }
  }

  public final int clauseCount() {
    return lineage.clauses().size();
  }

  /** The edits that the tree has yet to take in. */
  public final Rebuild.Batch waiting() {
    return new Rebuild.Batch(lineage.edits().size(), lineage.isMinimal());
  }

  /** Whether its shape proves two facts equal. They have the numbers of its own lineage. */
  public final boolean areTwins(int fact, int other) {
    Leaf leaf = tree.leaf(fact);
    Leaf twin = tree.leaf(other);
    return lineage.edits().size() == 0 && leaf != null && twin != null && leaf.isTwin(twin);
  }

  /** The expansions ever made in it. */
  public final long steps() {
    return tree.steps();
  }

  public final Runnable rebuild(Rebuild.Batch batch, TaskContext context) {
    Task task = new Rebuild(tree, lineage, batch, forRebuild(context));
    return () -> apply(task.result(), batch.edits());
  }

  /** Makes a change, which has taken in this many edits. */
  public void apply(Change change, int edits) {
    tree.apply(change);
    lineage.edits().dropFirst(edits);
    if (lineage.edits().size() == 0) {
      // A chance outlasts its fact's clauses, but here it is only a copy.
      if (!isBorrowed() && facts().named() > 2 * facts().counted()) {
        lineage.dropUnusedChances();
      }
      facts().sweep();
    }
  }

  /** Narrows a reading by what the tree proves. It must have no edits waiting, and have begun. */
  public final void read(Reading known, TaskContext context, Consumer<Reading> result) {
    Node root = tree.root();
    if (root == null) {
      Outcome constant = Outcome.of(tree.alwaysHolds() ? Interval.ONE : Interval.ZERO);
      deliver(
          new Reading.Builder(known, Basis.SOLVED, constant, Real.ZERO), context.agenda(), result);
    } else {
      read(root, known, context, result);
    }
  }

  /** The memory of the work on it, which counts against the cap. */
  public long bytes() {
    return tree.cores().bytes();
  }

  /** About its heap, besides that. */
  public final long heapBytes() {
    return 2_000 + (isBorrowed() ? 0 : lineage.heapBytes());
  }

  public final void save(Pages pages) {
    records.save(pages, this::save);
  }

  public final boolean isStored() {
    return records.isStored();
  }

  public final void erase(Pages pages) {
    records.erase(pages);
  }

  /** For a new tree. One of an aggregate must then be told {@link #countRepeats}. */
  public final void load(Pages pages) {
    records.load(pages, this::load);
  }

  /** Repeats are not stored, as they follow from the summand's clauses. */
  public final void countRepeats(List<int[]> clauses) {
    if (clauses.size() > clauseCount()) {
      clauses.forEach(clause -> repeats.merge(IntBuffer.wrap(clause), 1, Integer::sum));
      repeats.values().removeIf(count -> count == 1);
      repeats.replaceAll((clause, count) -> count - 1);
    }
  }

  void save(PagedRecords own, ByteWriter root) {
    if (!isBorrowed()) {
      lineage.save(own);
    }
    tree.save(own, root);
  }

  void load(PagedRecords own, ByteReader root) {
    if (!isBorrowed()) {
      facts().load(own);
      lineage.clauses().load(own);
      lineage.edits().load(own);
    }
    tree.load(lineage, own, root);
  }

  final Facts facts() {
    return lineage.facts();
  }

  /** The number that the answer has for a leaf's fact. */
  final int outerId(Leaf leaf) {
    return isBorrowed() ? leaf.factId() : Objects.requireNonNull(outer.find(leaf.name())).id();
  }

  final void enter(
      Leaf leaf, Interval power, @Nullable Dyadic precise, Reading.Builder reading, Agenda agenda) {
    reading.add(outerId(leaf), power, precise);
    agenda.spend(precise == null ? 16 : 8L * precise.cost());
  }

  static void deliver(Reading.Builder builder, Agenda agenda, Consumer<Reading> result) {
    Reading reading = builder.finish(agenda);
    agenda.then(() -> result.accept(reading));
  }

  /** The next task of a tree that has work on a core. */
  static Runnable onCore(DTree tree, TaskContext context) {
    Task task = Tasks.onCore(tree, UNENDING, context);
    return () -> tree.apply(task.result());
  }

  /** Whether its lineage is the answer's own. */
  public final boolean isBorrowed() {
    return outer.equals(facts());
  }
}
