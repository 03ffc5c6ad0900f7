package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.lineage.Terms;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.Source.Cover;
import dev.banzhaf.engine.sum.Source.Span;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A maximum's powers are a sum over its <em>levels</em>. The level t is the lineage "some term of
 * weight t or more holds". With w the least weight,
 *
 * <pre>MAX = w * [some term holds] + the integral, from w up, of [the level t holds] dt</pre>
 *
 * <p>The first part is one summand, the {@link Source#WHOLE}. The integral is cut into spans of
 * weights. A span is one level with a reading from its own tree, or a <em>gap</em> of any number of
 * levels, which {@link GapBounds} bounds from its neighbours. No two gaps are neighbours. Work
 * splits the gaps that matter, so most levels are never solved. Where many matter, {@link Sweeping}
 * solves them all at once.
 *
 * <p>An edit at the weight w changes no level above w, and those keep their readings. A minimum is
 * minus the maximum of the negated weights, so a term is ordered by its <em>key</em>.
 */
final class Levels extends TermExpansion {
  /** A gap is put down to a neighbour that has this part of its width. */
  private static final long NEIGHBOUR_PART = Real.twoTo(-2);

  /** About the heap of one term in the order. */
  private static final long RANK_BYTES = 64;

  /** A cover is made once the levels have taken this many units for each fact of each clause. */
  private static final long COVER_UNITS = 4;

  record Ranked(BigDecimal key, int term) {}

  private final boolean greatest;

  /** The terms, from the greatest key down. */
  private final NavigableSet<Ranked> order =
      new TreeSet<>(Comparator.comparing(Ranked::key).reversed().thenComparingInt(Ranked::term));

  /** By their tops. */
  private final NavigableMap<BigDecimal, Summand> spans = new TreeMap<>();

  private @Nullable Summand whole;

  /** Stands in for the whole in the gaps' bounds, until that is solved. Its coefficient is 0. */
  private @Nullable Summand cover;

  /** How many more clauses may come or go, before other facts may be the hubs. */
  private long coverLife;

  private final Sweeping sweeping;

  /** The greatest key that the edit under way has touched. */
  private @Nullable BigDecimal touched;

  Levels(boolean greatest, Terms terms, boolean shapley, SumTuning tuning) {
    super(terms, shapley, tuning);
    this.greatest = greatest;
    sweeping = new Sweeping(this, terms);
  }

  @Override
  public BigDecimal result() {
    return order.isEmpty() ? BigDecimal.ZERO : signed(order.first().key);
  }

  @Override
  public void entered(Term term, int[] clause) {
    order.add(touch(term, term.weight()));
    editTrees(clause, SummandTree::add);
  }

  @Override
  public void left(Term term, int[] clause) {
    Ranked ranked = touch(term, term.weight());
    if (term.clauseCount() == 0) {
      order.remove(ranked);
    }
    editTrees(clause, SummandTree::remove);
  }

  @Override
  public void reweighed(Term term, BigDecimal old) {
    order.remove(touch(term, old));
    order.add(touch(term, term.weight()));
  }

  /** Makes one gap of all the spans that the edit has reached. */
  @Override
  public void edited() {
    super.edited();
    BigDecimal reached = Objects.requireNonNull(touched);
    touched = null;
    sweeping.forget();
    while (!spans.isEmpty() && !survives(spans.firstEntry().getValue(), reached)) {
      sum.remove(spans.pollFirstEntry().getValue());
    }
    if (order.isEmpty()) {
      sum.remove(Objects.requireNonNull(whole));
      whole = null;
      removeCover();
      return;
    }
    // With no tree it would be built again at each edit, ahead of all other work.
    if (cover != null && (cover.tree == null || coverLife == 0)) {
      removeCover();
    }
    BigDecimal least = order.last().key;
    BigDecimal top =
        spans.isEmpty() ? order.first().key : span(spans.firstEntry().getValue()).below();
    if (top.compareTo(least) > 0) {
      addSpan(new Span(least, top), Reading.UNKNOWN);
    }
    if (whole == null) {
      whole = sum.add(Source.WHOLE, signed(least), Reading.UNKNOWN);
    }
    sum.setCoefficient(whole, signed(least));
  }

  @Override
  public void spend(long units) {
    sweeping.spend(units);
  }

  @Override
  public long heapBytes() {
    return super.heapBytes() + sweeping.heapBytes() + RANK_BYTES * order.size();
  }

  @Override
  public void save(PagedRecords records, ByteWriter root) {
    super.save(records, root);
    sweeping.save(records, root.number(coverLife));
  }

  @Override
  public void load(PagedRecords records, ByteReader root) {
    super.load(records, root);
    coverLife = root.number();
    sweeping.load(records, root);
  }

  @Override
  @Nullable SumTask shortcut(SumContext context) {
    if (isSmall()) {
      return null;
    }
    SumTask sweep = sweeping.ifDue(context);
    boolean needed =
        cover == null && !sum.isShapley() && !Objects.requireNonNull(whole).reading.isFromTree();
    long price = COVER_UNITS * terms.clauses().lengths();
    if (sweep != null || !needed || !sweeping.hasSpent(price) || context.isFull(sum)) {
      return sweep;
    }
    int common = terms.commonFacts(terms.get(order.first().term)).length;
    Cover made = new Cover(terms.hubs(common + tuning.hubs()));
    context.agenda().spend(terms.facts().idLimit());
    return () -> {
      cover = sum.add(made, BigDecimal.ZERO, Reading.UNKNOWN);
      coverLife = terms.clauses().size() / 2;
    };
  }

  @Override
  void adopt(List<Summand> loaded) {
    terms.all().forEach(term -> order.add(new Ranked(signed(term.weight()), term.id())));
    for (Summand summand : loaded) {
      if (summand.source instanceof Span span) {
        spans.put(span.top(), summand);
      } else if (summand.source instanceof Cover) {
        cover = summand;
      } else {
        whole = summand;
      }
    }
    super.adopt(loaded);
  }

  @Override
  Iterator<Term> termsOf(Summand summand) {
    BigDecimal least = summand.source instanceof Span span ? span.top() : order.last().key;
    Iterator<Ranked> ranks = downTo(least);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return ranks.hasNext();
      }

      @Override
      public Term next() {
        return terms.get(ranks.next().term);
      }
    };
  }

  @Override
  SumTask withoutTree(Summand summand, SumContext context) {
    boolean refine = summand.due == Summand.Due.REFINEMENT;
    if (summand.reading.isFromTree()
        || summand.equals(cover)
        || (refine && summand.equals(whole))) {
      return super.withoutTree(summand, context);
    }
    Summand upper = above(summand);
    Summand lower = below(summand);
    int[] common = terms.commonFacts(terms.get(order.first().term));
    GapBounds bounds = new GapBounds(terms.facts(), common, sum.isShapley(), context.agenda());
    Reading high = upper == null ? bounds.never() : upper.reading;
    Reading low = lower == null ? standIn(bounds) : lower.reading;
    if (summand.source instanceof Span) {
      return new GapTask(this, summand, bounds, high, low, context);
    }
    List<Reading> read = new ArrayList<>();
    context.agenda().then(() -> read.add(bounds.between(high, low, null, summand.reading)));
    return () -> sum.setReading(summand, read.get(0));
  }

  @Override
  Summand toRefineFor(Summand summand) {
    if (summand.reading.isFromTree()) {
      return summand;
    }
    Summand upper = above(summand);
    Summand lower = below(summand);
    long enough = Real.times(summand.reading.widest(), NEIGHBOUR_PART, true);
    if (Math.max(looseness(upper), looseness(lower)) >= enough) {
      return Objects.requireNonNull(looseness(upper) >= looseness(lower) ? upper : lower);
    }
    // Levels are solved from the top, three times the clauses at a time. The whole comes last.
    int done = upper == null ? 0 : upper.reading.outcome().facts();
    Summand lowest = spans.isEmpty() ? null : spans.firstEntry().getValue();
    if (lower != null) {
      return summand;
    }
    boolean last =
        4 * done >= terms.facts().counted() || lowest == null || lowest.reading.isFromTree();
    return Objects.requireNonNull(last ? whole : lowest);
  }

  /** A gap is bounded again whenever a neighbour has a new reading. */
  @Override
  void setFromTree(Summand summand, Reading reading, SummandTree tree) {
    super.setFromTree(summand, reading, tree);
    if (summand.source instanceof Span span) {
      boundAgain(valueOf(spans.higherEntry(span.top())));
      boundAgain(valueOf(spans.lowerEntry(span.top())));
      if (whole != null && summand.equals(above(whole))) {
        boundWholeAgain();
      }
    } else {
      boundAgain(valueOf(spans.firstEntry()));
      boundWholeAgain();
    }
  }

  /** The terms with a key of at least this, from the greatest down. */
  Iterator<Ranked> downTo(BigDecimal key) {
    return order.headSet(new Ranked(key, Integer.MAX_VALUE), false).iterator();
  }

  Iterator<Ranked> all() {
    return order.iterator();
  }

  /** Turns a power in the maximum of the keys into one in the aggregate. */
  Signed signed(Signed power) {
    return greatest ? power : power.negate();
  }

  boolean isLeast(BigDecimal key) {
    return key.compareTo(order.last().key) == 0;
  }

  /** For when the level above the whole has changed. */
  void boundWholeAgain() {
    boundAgain(whole);
  }

  Summand addSpan(Span span, Reading reading) {
    Summand summand = sum.add(span, signed(span.top().subtract(span.below())), reading);
    spans.put(span.top(), summand);
    return summand;
  }

  void removeSpan(Summand summand) {
    spans.remove(span(summand).top());
    sum.remove(summand);
  }

  static Span span(Summand summand) {
    return (Span) summand.source;
  }

  private Reading standIn(GapBounds bounds) {
    return cover != null && cover.reading.basis() == Reading.Basis.SOLVED
        ? bounds.ofCover(cover.reading)
        : bounds.ofCommonFacts();
  }

  /** The nearest level above a gap or the whole that has a tree's reading. */
  private @Nullable Summand above(Summand summand) {
    Summand next =
        valueOf(
            summand.source instanceof Span span
                ? spans.higherEntry(span.top())
                : spans.firstEntry());
    return next == null || next.reading.isFromTree() ? next : above(next);
  }

  /** The same below, which may be the whole. */
  private @Nullable Summand below(Summand summand) {
    if (!(summand.source instanceof Span span)) {
      return null;
    }
    Summand next = valueOf(spans.lowerEntry(span.top()));
    next = next == null ? whole : next;
    return next != null && next.reading.isFromTree() ? next : null;
  }

  private long looseness(@Nullable Summand level) {
    if (level == null || level.reading.basis() != Reading.Basis.UNSOLVED) {
      return Real.ZERO;
    }
    Reading.Outcome outcome = level.reading.outcome();
    long ofChances = Math.min(outcome.fails().width(), outcome.holds().width());
    return Math.max(level.reading.widest(), sum.isShapley() ? Real.ZERO : ofChances);
  }

  private void boundAgain(@Nullable Summand summand) {
    if (summand != null && !summand.reading.isFromTree() && summand.due == Summand.Due.NOTHING) {
      sum.setDue(summand, Summand.Due.READING);
    }
  }

  private boolean survives(Summand summand, BigDecimal reached) {
    return !order.isEmpty()
        && summand.reading.isFromTree()
        && span(summand).below().compareTo(reached.max(order.last().key)) >= 0;
  }

  private void editTrees(int[] clause, BiConsumer<SummandTree, int[]> edit) {
    touch(clause);
    if (whole != null) {
      sum.editClauses(whole, tree -> edit.accept(tree, clause));
    }
    if (cover != null) {
      coverLife = Math.max(0, coverLife - 1);
      int[] cut = ((Cover) cover.source).cut(clause);
      sum.editClauses(cover, tree -> edit.accept(tree, cut));
    }
  }

  private void removeCover() {
    if (cover != null) {
      sum.remove(cover);
      cover = null;
    }
  }

  private Ranked touch(Term term, BigDecimal weight) {
    BigDecimal key = signed(weight);
    touched = touched == null ? key : touched.max(key);
    return new Ranked(key, term.id());
  }

  /** Turns a weight into a key, and back. */
  private BigDecimal signed(BigDecimal number) {
    return greatest ? number : number.negate();
  }

  private static @Nullable Summand valueOf(Map.@Nullable Entry<BigDecimal, Summand> entry) {
    return entry == null ? null : entry.getValue();
  }
}
