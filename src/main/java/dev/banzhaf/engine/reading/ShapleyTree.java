package dev.banzhaf.engine.reading;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Quadrature;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.reading.Reading.Basis;
import dev.banzhaf.engine.reading.Reading.Outcome;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.shapley.FlatShape;
import dev.banzhaf.engine.shapley.Grid;
import dev.banzhaf.engine.shapley.Integral;
import dev.banzhaf.engine.shapley.IntegralStore;
import dev.banzhaf.engine.shapley.PointPlan;
import dev.banzhaf.engine.shapley.Visits;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.work.Agenda;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A summand's Shapley values are an {@link Integral}. Its own tree is only the shape that all
 * points share, and no core of that is solved. An edit mends the shape, and the integral starts
 * again.
 */
final class ShapleyTree extends SummandTree {
  /** An exact integral comes first if its numbers have this part of the bits that count as few. */
  private static final int EXACT_DIVISOR = 4;

  /** And if its tables have at most this many cells. */
  private static final double EXACT_CELLS = 1 << 14;

  /** A finer rule than this is wasted on a {@link Real}. */
  private static final int REAL_RULE_BITS = 26;

  /** Where points stay open, bounds come first by a rule no finer than this. It may well do. */
  private static final int OPEN_RULE_BITS = 12;

  /** With more cells, a higher precision would leave the values without bounds for too long. */
  private static final double FINE_CELLS = 1 << 30;

  /** The open points are no longer what matters, once they give under this part of a width. */
  private static final long OPEN_PART = Real.twoTo(-2);

  /** A reading costs as much as many points, so each comes after this many times the last's. */
  private static final int VISITS_GROWTH = 8;

  private final IntegralStore store = new IntegralStore();
  private @Nullable Integral integral;

  /** Before the next reading: the points to have visited, and the open ones to work on. */
  private int toVisit;

  private BitSet due = new BitSet();

  ShapleyTree(Facts outer) {
    super(outer);
  }

  ShapleyTree(Lineage borrowed) {
    super(borrowed);
  }

  @Override
  public boolean isSolved() {
    Integral own = integral;
    return own == null ? tree.root() == null : own.isAllVisited() && own.open().isEmpty();
  }

  @Override
  public boolean hasWork() {
    Integral own = integral;
    return own == null
        ? tree.root() != null
        : !due.isEmpty() || (own.visited() < toVisit && !own.isAllVisited());
  }

  @Override
  public Runnable work(int ruleBits, TaskContext context) {
    Integral own = integral == null ? first(ruleBits, context) : integral;
    for (int point : due.stream().toArray()) {
      DTree open = Objects.requireNonNull(own.open().get(point));
      if (Tasks.hasCoreWork(open)) {
        return onCore(open, context);
      }
    }
    Visits more = new Visits(own, context);
    return () -> {
      integral = more.result();
      due = more.due();
    };
  }

  @Override
  public void begin(int ruleBits, TaskContext context) {
    if (hasWork()) {
      context.agenda().then(work(ruleBits, context));
    }
  }

  @Override
  public void narrow(
      IntPredicate wanted, long width, TaskContext context, Consumer<Runnable> result) {
    Integral own = Objects.requireNonNull(integral);
    if (!own.isAllVisited()) {
      result.accept(() -> toVisit = VISITS_GROWTH * own.visited());
      return;
    }
    PointPlan plan = new PointPlan(own, leaf -> wanted.test(outerId(leaf)), context.agenda());
    boolean solvable = Objects.requireNonNull(tree.root()).cores().cells() <= FINE_CELLS;
    int finer = Math.min(Quadrature.FINE, 2 * own.ruleBits());
    boolean finest = finer == own.ruleBits();
    // Past the finest rule, a core that cannot be solved leaves nothing but its open points.
    long enough = finest && !solvable ? Real.ZERO : Real.times(width, OPEN_PART, false);
    Runnable again =
        finest || (solvable && own.ruleBits() >= OPEN_RULE_BITS)
            ? () -> apply(new Change.Needs(Precision.FINE), 0)
            : () -> startAgain(finer);
    context
        .agenda()
        .either(
            () -> plan.width() > enough,
            () -> result.accept(() -> due = plan.commit()),
            () -> result.accept(again));
  }

  private void startAgain(int ruleBits) {
    integral = new Integral(tree, idLimit(), Precision.DOUBLES, ruleBits);
    toVisit = Integer.MAX_VALUE;
  }

  @Override
  public void apply(Change change, int edits) {
    super.apply(change, edits);
    integral = null;
    toVisit = change instanceof Change.Rebuilt ? 0 : Integer.MAX_VALUE;
    due = new BitSet();
  }

  @Override
  public long bytes() {
    return super.bytes() + (integral == null ? 0 : integral.bytes());
  }

  @Override
  TaskContext forRebuild(TaskContext context) {
    return context.forShape();
  }

  @Override
  void read(Node root, Reading known, TaskContext context, Consumer<Reading> result) {
    Agenda agenda = context.agenda();
    Integral own = Objects.requireNonNull(integral);
    Outcome outcome =
        new Outcome(
            Interval.CHANCE,
            Interval.CHANCE,
            root.factCount(),
            Grid.exactBits(root),
            own.precision());
    Basis basis = isSolved() ? Basis.SOLVED : Basis.UNSOLVED;
    Reading.Builder reading = new Reading.Builder(known, basis, outcome, Real.ZERO);
    own.values(agenda, (leaf, value, precise) -> enter(leaf, value, precise, reading, agenda));
    deliver(reading, agenda, result);
  }

  @Override
  void save(PagedRecords records, ByteWriter root) {
    super.save(records, root);
    store.save(integral, records);
    root.number(toVisit).numbers(due.stream().toArray());
  }

  @Override
  void load(PagedRecords records, ByteReader root) {
    super.load(records, root);
    integral = store.load(tree, facts(), records);
    toVisit = (int) root.upTo(Integer.MAX_VALUE);
    Arrays.stream(root.numbers()).forEach(due::set);
  }

  /** At the precision that was asked for, or the one that is likely to be. */
  private Integral first(int ruleBits, TaskContext context) {
    Node root = Objects.requireNonNull(tree.root());
    Precision precision = tree.precision();
    boolean flat = FlatShape.suits(root, context);
    if (precision.equals(Precision.DOUBLES)) {
      int few = context.tuning().quickExactFacts() / EXACT_DIVISOR;
      if (Grid.exactBits(root) <= few && root.cores().cells() <= EXACT_CELLS) {
        precision = Precision.EXACT;
      } else if (flat && ruleBits > REAL_RULE_BITS) {
        precision = Precision.FINE;
      }
    }
    int inDoubles = flat ? ruleBits : Math.min(ruleBits, OPEN_RULE_BITS);
    return new Integral(
        tree,
        idLimit(),
        precision,
        precision.equals(Precision.DOUBLES) ? inDoubles : Quadrature.FINE);
  }

  private int idLimit() {
    return facts().idLimit();
  }
}
