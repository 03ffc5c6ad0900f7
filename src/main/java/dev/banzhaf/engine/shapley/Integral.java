package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A tree's Shapley values at one precision, as far as the points have come. A point is
 * <em>done</em> and in the sums, <em>open</em> with a tree of its own, or not yet visited. Only a
 * {@link Visits} changes one, and only its own copy.
 */
public final class Integral {
  /** The most bits by which a power must be below the mean value, to be left out. */
  private static final int NEGLIGIBLE_BITS = 42;

  /** About the heap of one fact in a point's tree, and of one cut. */
  private static final long FACT_BYTES = 200;

  private static final long CUT_BYTES = 80;

  /** The tree whose shape all points have. */
  final DTree shape;

  final Node root;
  final Precision precision;
  final Grid grid;
  private final int ruleBits;

  /** The points in the order of their visits, and how many have had theirs. */
  final int[] order;

  int visited;
  PowerSums sums;
  Cuts cuts = new Cuts();
  final NavigableMap<Integer, DTree> open = new TreeMap<>();

  /** At most the chance that the lineage holds, which is what all its values add up to. */
  private long total = Real.ZERO;

  /** Is shown a fact's Shapley value, times {@link dev.banzhaf.engine.arithmetic.Unit#part}. */
  public interface Values {
    void accept(Leaf leaf, Interval value, @Nullable Dyadic precise);
  }

  /** For a tree that has a root, and facts with ids below the limit. */
  public Integral(DTree shape, int idLimit, Precision precision, int ruleBits) {
    this(shape, precision, ruleBits, new PowerSums(idLimit));
  }

  private Integral(DTree shape, Precision precision, int ruleBits, PowerSums sums) {
    this.shape = shape;
    this.precision = precision;
    this.ruleBits = ruleBits;
    this.sums = sums;
    root = Objects.requireNonNull(shape.root());
    grid = Grid.of(root, precision, ruleBits);
    order = halving(grid.size());
  }

  /**
   * The last point comes first, as it shows what is negligible. Then each range is halved, so that
   * a cut spares as many points as it can.
   */
  private static int[] halving(int size) {
    IntList order = IntList.of(size - 1);
    IntList ranges = IntList.of(0, size - 1);
    for (int i = 0; i < ranges.size(); i += 2) {
      int from = ranges.get(i);
      int to = ranges.get(i + 1);
      if (from < to) {
        int middle = (from + to) / 2;
        order.add(middle);
        List.of(from, middle, middle + 1, to).forEach(ranges::add);
      }
    }
    return order.toArray();
  }

  Integral copy() {
    Integral copy = new Integral(shape, precision, ruleBits, sums.copy());
    copy.visited = visited;
    copy.cuts = cuts.copy();
    copy.open.putAll(open);
    copy.total = total;
    return copy;
  }

  public Precision precision() {
    return precision;
  }

  public int ruleBits() {
    return ruleBits;
  }

  public int visited() {
    return visited;
  }

  public boolean isAllVisited() {
    return visited == order.length;
  }

  /** The trees of the open points, for tasks on their cores. */
  public NavigableMap<Integer, DTree> open() {
    return open;
  }

  /** The chances that the facts have at a point, by id. */
  IntFunction<Chance> chancesAt(int point) {
    Chance t = grid.scale(point);
    return fact -> Objects.requireNonNull(shape.leaf(fact)).chance().times(t);
  }

  boolean isInDoubles() {
    return precision.equals(Precision.DOUBLES);
  }

  /** Is told of a lower bound on the chance that the tree holds, at the point under way. */
  void noteHolds(long least) {
    // Only the first point has no cuts. An exact integral may leave nothing out.
    if (visited == 1 && !precision.equals(Precision.EXACT)) {
      total = least;
    }
  }

  /** A power below this is left out. It is a part of the mean value, far below the rule's error. */
  long floor() {
    long part = Real.twoTo(-Math.min(NEGLIGIBLE_BITS, 2 * ruleBits + 2));
    return Real.over(Real.times(total, part, false), Real.of(root.factCount(), 0, true), false);
  }

  /** Cuts a node if the chance that this is wrong is within its facts' part of the floor. */
  boolean cutIfNegligible(Node node, int point, boolean holds, long wrong) {
    long part = Real.of((double) node.factCount() / root.factCount(), 0, false);
    boolean negligible = wrong < Real.times(floor(), part, false);
    if (negligible) {
      cuts.add(node, point, holds, wrong);
    }
    return negligible;
  }

  /** The memory of its sums and its open points. */
  public long bytes() {
    long bytes = sums.bytes() + CUT_BYTES * cuts.size();
    for (DTree tree : open.values()) {
      bytes += tree.cores().bytes() + FACT_BYTES * Objects.requireNonNull(tree.root()).factCount();
    }
    return bytes;
  }

  /** Shows the value of each fact that has a leaf. */
  public void values(Agenda agenda, Values result) {
    PowerSums all = open.isEmpty() ? sums : sums.copy();
    boolean exact = precision.equals(Precision.EXACT);
    // The one point of an exact integral says nothing until it is done.
    agenda.each(
        exact ? List.of() : new ArrayList<>(open.keySet()),
        point -> {
          Node own = Objects.requireNonNull(Objects.requireNonNull(open.get(point)).root());
          all.add(grid, point, own, floor(), Precision.DOUBLES, agenda);
        });
    Interval cut = upTo(Real.times(cuts.wrong(), sensitivity(), true));
    Interval unknown = upTo(exact && !open.isEmpty() ? Real.ONE : unvisited());
    Dyadic factor = grid.factor();
    Interval coarseFactor = factor.toInterval();
    Arithmetic<Dyadic> math = Arithmetic.ofDyadics(precision, agenda);
    agenda.each(
        all.idLimit(),
        12,
        id -> {
          Leaf leaf = shape.leaf(id);
          if (leaf == null) {
            return;
          }
          Interval coarse = all.coarse(id).plus(unknown);
          if (!all.hasPrecise()) {
            Interval sum = leaf.holds().times(coarse).minus(cut).plus(cut);
            result.accept(leaf, sum.times(coarseFactor).meet(upTo(leaf.holds().hi())), null);
            return;
          }
          Dyadic sum =
              math.times(leaf.chance().exact(), math.plus(all.precise(id), Dyadic.of(coarse)));
          Dyadic value =
              math.times(math.plus(math.minus(sum, Dyadic.of(cut)), Dyadic.of(cut)), factor);
          result.accept(leaf, value.toInterval().meet(upTo(leaf.holds().hi())), value);
        });
  }

  private static Interval upTo(long most) {
    return new Interval(Real.ZERO, most);
  }

  /** A power is at most 1. */
  private long unvisited() {
    long weight = Real.ZERO;
    for (int i = visited; i < order.length; i++) {
      weight = Real.plus(weight, Real.of(grid.weight(order[i]), 0, true), true);
    }
    return weight;
  }

  /**
   * What a wrong cut can do to a sum. With a fact present its chance is at most 1 / (t p) times as
   * great, and with it absent 1 / (1 - t) times. The power then counts p times.
   */
  private long sensitivity() {
    long sum = Real.ZERO;
    for (int point = 0; point < order.length && cuts.wrong() != Real.ZERO; point++) {
      Chance t = grid.scale(point);
      long weight = Real.of(grid.weight(point), 0, true);
      sum = Real.plus(sum, Real.over(weight, t.holds().times(t.fails()).lo(), true), true);
    }
    return sum;
  }

  /** All but the trees of the open points, which are only named. */
  public void write(ByteWriter out) {
    sums.write(out.number(precision.bits()).number(ruleBits));
    cuts.write(out.number(visited).word(total));
    out.numbers(open.keySet().stream().mapToInt(point -> point).toArray());
  }

  /** The trees of its open points are empty, and yet to be loaded. */
  public static Integral read(DTree shape, ByteReader in) {
    Precision precision = new Precision((int) in.upTo(Integer.MAX_VALUE));
    int ruleBits = in.below(Long.SIZE);
    in.require(shape.root() != null, "it has an integral and no tree");
    Integral integral = new Integral(shape, precision, ruleBits, PowerSums.read(in));
    integral.visited = in.below(integral.order.length + 1);
    integral.total = in.word();
    integral.cuts = Cuts.read(shape, in);
    for (int point : in.numbers()) {
      integral.open.put(point, new DTree());
    }
    return integral;
  }
}
