package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.ranking.AllPowers;
import dev.banzhaf.engine.ranking.Candidate;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.Seal;
import dev.banzhaf.engine.sum.Reading.Basis;
import dev.banzhaf.engine.sum.Reading.Outcome;
import dev.banzhaf.engine.work.Agenda;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An ordinary lineage and d-tree, for the clauses of one summand. */
final class SummandTree {
  /** The page that holds the root of the others. */
  private static final long ROOT = -1;

  /** The aggregate's own facts. The lineage numbers its facts apart from them. */
  private final Facts outer;

  private final Lineage lineage = Lineage.empty();
  private final DTree tree = new DTree();

  /**
   * How often a clause is there beyond the first time: from several terms, or with different
   * exogenous facts. Only looked up, so its hash order reaches nothing.
   */
  private final Map<IntBuffer, Integer> repeats = new HashMap<>();

  private @Nullable PagedRecords records;

  SummandTree(Facts outer) {
    this.outer = outer;
  }

  void add(int[] clause) {
    int before = clauseCount();
    lineage.add(List.of(outer.names(clause)));
    if (clauseCount() == before) {
      repeats.merge(IntBuffer.wrap(clause), 1, Integer::sum);
    }
  }

  void remove(int[] clause) {
    Integer spare = repeats.remove(IntBuffer.wrap(clause));
    if (spare == null) {
      lineage.remove(List.of(outer.names(clause)));
    } else if (spare > 1) {
      repeats.put(IntBuffer.wrap(clause), spare - 1);
    }
  }

  int clauseCount() {
    return lineage.clauses().size();
  }

  /** The edits that the tree has yet to take in. */
  Rebuild.Batch waiting() {
    return new Rebuild.Batch(lineage.edits().size(), lineage.isMinimal());
  }

  boolean isSolved() {
    return tree.cores().unsolved() == 0;
  }

  DTree dTree() {
    return tree;
  }

  Task rebuild(Rebuild.Batch batch, TaskContext context) {
    return new Rebuild(tree, lineage, batch, context);
  }

  /** Makes a change, which has taken in this many edits. */
  void apply(Change change, int edits) {
    tree.apply(change);
    lineage.edits().dropFirst(edits);
    if (lineage.edits().size() == 0) {
      lineage.facts().sweep();
    }
  }

  /** The number that the aggregate has for a candidate's fact. */
  int outerId(Candidate candidate) {
    return Objects.requireNonNull(outer.find(candidate.name())).id();
  }

  /**
   * The facts worth listing. A large tree leaves out those that are far below its leading one, so
   * that an edit costs the few that matter.
   */
  AllPowers powers(Node root, SumContext context) {
    Tuning tuning = context.tuning().tree();
    Precision precision = tree.precision();
    boolean all = root.factCount() <= tuning.quickExactFacts() || precision.equals(Precision.EXACT);
    long part = Real.twoTo(-Math.max(tuning.firstBits() / 2, precision.bits()));
    long floor = all ? Real.ZERO : Real.times(root.maxPower(), part, false);
    return new AllPowers(root, floor, precision, context.agenda());
  }

  /** Narrows a reading by what the tree proves. The tree must have taken in its edits. */
  void read(Reading known, SumContext context, Consumer<Reading> result) {
    Agenda agenda = context.agenda();
    Node root = tree.root();
    if (root == null) {
      Outcome constant = Outcome.of(tree.alwaysHolds() ? Interval.ONE : Interval.ZERO);
      deliver(new Reading.Builder(known, Basis.SOLVED, constant, Real.ZERO), agenda, result);
      return;
    }
    Outcome outcome = new Outcome(root.fails(), root.holds(), root.factCount(), tree.precision());
    Basis basis = isSolved() ? Basis.SOLVED : Basis.UNSOLVED;
    AllPowers powers = powers(root, context);
    agenda.then(
        () -> {
          Reading.Builder reading = new Reading.Builder(known, basis, outcome, powers.rest());
          agenda.each(
              powers.found(),
              fact -> {
                reading.add(outerId(fact), fact.power(), fact.precise());
                agenda.spend(fact.precise() == null ? 16 : 8L * fact.precise().cost());
              });
          deliver(reading, agenda, result);
        });
  }

  private static void deliver(Reading.Builder builder, Agenda agenda, Consumer<Reading> result) {
    Reading reading = builder.finish(agenda);
    agenda.then(() -> result.accept(reading));
  }

  /** About its heap, besides that of its cores. */
  long heapBytes() {
    return 2_000 + lineage.heapBytes();
  }

  void save(Pages pages) {
    records = records == null ? new PagedRecords() : records;
    lineage.save(records);
    ByteWriter own = new ByteWriter();
    tree.save(records, own);
    ByteWriter root = new ByteWriter();
    records.flush(pages, root);
    pages.put(ROOT, root.append(own).seal(Seal.SHORT));
  }

  boolean isStored() {
    return records != null;
  }

  void erase(Pages pages) {
    Objects.requireNonNull(records).erase(pages);
    pages.delete(ROOT);
  }

  /** For a new tree, which must then be told {@link #countRepeats}. */
  void load(Pages pages) {
    byte[] root = Objects.requireNonNullElse(pages.get(ROOT), new byte[0]);
    ByteReader in = ByteReader.unseal("the root of a summand's tree", root, Seal.SHORT);
    records = PagedRecords.open(in, pages);
    lineage.facts().load(records);
    lineage.clauses().load(records);
    lineage.edits().load(records);
    tree.load(lineage.facts(), fact -> lineage.chanceAfter(0, fact), records, in);
  }

  /** Repeats are not stored, as they follow from the summand's clauses. */
  void countRepeats(List<int[]> clauses) {
    if (clauses.size() > clauseCount()) {
      clauses.forEach(clause -> repeats.merge(IntBuffer.wrap(clause), 1, Integer::sum));
      repeats.values().removeIf(count -> count == 1);
      repeats.replaceAll((clause, count) -> count - 1);
    }
  }
}
