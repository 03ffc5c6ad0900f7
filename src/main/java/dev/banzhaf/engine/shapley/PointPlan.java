package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.ranking.AllPowers;
import dev.banzhaf.engine.refine.Aim;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Chooses the open points that add the most to the widths of some wanted facts, and one step of
 * work for each. This only steers the work.
 */
public final class PointPlan {
  /** The chosen points have at least this part of the width that all add together. */
  private static final long COVERED = Real.of(0.75, 0, false);

  private record Scored(int point, DTree tree, Aim aim, long score) {}

  private final List<Scored> scored = new ArrayList<>();
  private final List<Runnable> turns = new ArrayList<>();
  private final BitSet chosen = new BitSet();

  /** The greatest chance of a wanted fact, which multiplies its powers. */
  private long likeliest;

  private long width;
  private long covered;

  /** Complete for later steps. */
  public PointPlan(Integral integral, Predicate<Leaf> wanted, Agenda agenda) {
    // Each point has the same facts to test.
    BitSet facts = new BitSet();
    agenda.each(
        integral.sums.idLimit(),
        4,
        id -> {
          Leaf leaf = integral.shape.leaf(id);
          if (leaf != null && !leaf.holds().isZero() && wanted.test(leaf)) {
            facts.set(id);
            likeliest = Math.max(likeliest, leaf.holds().hi());
          }
        });
    agenda.each(
        new ArrayList<>(integral.open.keySet()), point -> score(integral, point, facts, agenda));
    agenda.sort(scored, Comparator.comparingLong(each -> -each.score));
    agenda.each(scored, this::choose);
  }

  /** At least what the open points add to the width of any wanted fact. */
  public long width() {
    return Real.times(width, likeliest, true);
  }

  /** Starts the work, and returns the points that have some. */
  public BitSet commit() {
    turns.forEach(Runnable::run);
    return chosen;
  }

  private void score(Integral integral, int point, BitSet facts, Agenda agenda) {
    DTree tree = Objects.requireNonNull(integral.open.get(point));
    Node root = Objects.requireNonNull(tree.root());
    AllPowers powers = new AllPowers(root, integral.floor(), Precision.DOUBLES, agenda);
    Aim aim = new Aim(root, powers.found(), fact -> facts.get(fact.leaf().factId()), agenda);
    agenda.then(
        () -> {
          long score = Real.times(aim.width(), Real.of(integral.grid.weight(point), 0, true), true);
          scored.add(new Scored(point, tree, aim, score));
          width = Real.plus(width, score, true);
        });
  }

  private void choose(Scored each) {
    if (covered < Real.times(width, COVERED, false)) {
      covered = Real.plus(covered, each.score, true);
      chosen.set(each.point);
      if (!Tasks.hasCoreWork(each.tree)) {
        each.aim.turns(change -> turns.add(() -> each.tree.apply(change)));
      }
    }
  }
}
