package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.lineage.Term;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.sum.Source.Span;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Bounds a gap of {@link Levels} from its neighbours. If it is due for refinement, some of its
 * levels are solved first, and smaller gaps are left between them.
 */
final class GapTask implements SumTask {
  /** The next level to be solved has up to this many times the clauses of the last. */
  private static final int GROWTH = 3;

  /** One of the spans that take the gap's place. A solved level has the tree that it needs. */
  private record Piece(Span span, Reading reading, @Nullable SummandTree tree) {}

  private final Levels levels;
  private final Summand gap;
  private final Span span;
  private final GapBounds bounds;
  private final SumContext context;
  private final Agenda agenda;
  private final boolean splits;

  /** From the greatest weight down, as far as they were gathered. */
  private final List<int[]> clauses = new ArrayList<>();

  /** The tops of the gap's levels as they were met, and then that of the lower neighbour. */
  private final List<BigDecimal> tops = new ArrayList<>();

  /** How many of the clauses each has, for those that are gathered in full. */
  private final IntList ends = new IntList();

  private final List<Piece> pieces = new ArrayList<>();

  /** The last solved level so far: its place among the tops, its reading and its clauses. */
  private int solved = -1;

  private Reading upper;
  private int upperEnd;
  private @Nullable SummandTree growing;
  private long steps;

  GapTask(
      Levels levels,
      Summand gap,
      GapBounds bounds,
      Reading upper,
      Reading lower,
      SumContext context) {
    this.levels = levels;
    this.gap = gap;
    this.bounds = bounds;
    this.upper = upper;
    this.context = context;
    span = Levels.span(gap);
    agenda = context.agenda();
    splits = gap.due == Summand.Due.REFINEMENT;
    tops.add(span.top());
    Iterator<Levels.Ranked> terms = levels.downTo(span.below());
    agenda.repeat(() -> gatherNext(terms));
    agenda.thenIf(() -> splits, this::solveSome);
    agenda.then(() -> bound(span.below(), lower, clausesOfLower()));
  }

  @Override
  public void commit() {
    levels.removeSpan(gap);
    levels.sum.countSteps(steps);
    for (Piece piece : pieces) {
      Summand summand = levels.addSpan(piece.span, piece.reading);
      if (piece.tree != null) {
        levels.sum.setTree(summand, piece.tree);
      }
    }
    if (splits && levels.isLeast(span.below())) {
      levels.boundWholeAgain();
    }
  }

  /** A split takes whole levels, and at least one. */
  private boolean gatherNext(Iterator<Levels.Ranked> terms) {
    if (!terms.hasNext()) {
      ends.add(clauses.size());
      return false;
    }
    Levels.Ranked next = terms.next();
    boolean begins = next.key().compareTo(tops.get(tops.size() - 1)) < 0;
    if (begins) {
      ends.add(clauses.size());
      tops.add(next.key());
    }
    Term term = levels.terms.get(next.term());
    long limit = (long) GROWTH * upperEnd + context.tuning().firstClauses();
    boolean above = next.key().compareTo(span.top()) > 0;
    if (!above && (begins || !splits) && clauses.size() + term.clauseCount() > limit) {
      return false;
    }
    clauses.addAll(levels.terms.clausesOf(term));
    upperEnd = above ? clauses.size() : upperEnd;
    agenda.spend(8L + 8L * term.clauseCount());
    return true;
  }

  /** How many of the clauses the lower neighbour has, or -1 if they were too many to gather. */
  private int clausesOfLower() {
    return ends.size() == tops.size() ? clauses.size() : -1;
  }

  private void solveSome() {
    int count = tops.size() - 1;
    if ((long) count * ends.get(count - 1) <= context.tuning().fillClauses()) {
      agenda.each(count, this::solve);
    } else if (tops.get(count).compareTo(span.below()) > 0) {
      solve(count - 1);
    } else {
      // Halving the weights halves both gaps' coefficients, whatever their levels.
      BigDecimal middle = span.top().add(span.below()).multiply(new BigDecimal("0.5"));
      int place = Collections.binarySearch(tops, middle, Comparator.reverseOrder());
      solve(place >= 0 ? place : -place - 2);
    }
  }

  /** Each level grows out of the tree of the last, unless that one had to be kept. */
  private void solve(int level) {
    int end = ends.get(level);
    SummandTree tree = growing == null ? levels.sum.newTree() : growing;
    steps -= tree.steps();
    FirstLook.grow(tree, clauses.subList(growing == null ? 0 : upperEnd, end), context);
    FirstLook.read(
        tree,
        gap.reading,
        context,
        reading -> {
          bound(tops.get(level), reading, end);
          growing = tree.isSolved() ? tree : null;
          Span own = new Span(tops.get(level + 1), tops.get(level));
          pieces.add(new Piece(own, reading, tree.isSolved() ? null : tree));
          steps += tree.steps();
          solved = level;
          upper = reading;
          upperEnd = end;
        });
  }

  /** Leaves a gap from the last solved level down to the next, if any weight lies between. */
  private void bound(BigDecimal below, Reading lower, int lowerEnd) {
    BigDecimal top = tops.get(solved + 1);
    if (top.compareTo(below) > 0) {
      List<int[]> added = lowerEnd < 0 ? null : clauses.subList(upperEnd, lowerEnd);
      pieces.add(
          new Piece(new Span(below, top), bounds.between(upper, lower, added, gap.reading), null));
    }
  }
}
