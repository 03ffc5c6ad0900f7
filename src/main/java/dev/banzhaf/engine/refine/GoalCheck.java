package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.ranking.PreciseTopK;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopK;
import dev.banzhaf.engine.ranking.TopList;
import dev.banzhaf.engine.ranking.Verdict;
import dev.banzhaf.engine.work.Agenda;
import org.jspecify.annotations.Nullable;

/**
 * Holds the tree against the goal. It ends in one of three ways:
 *
 * <ul>
 *   <li>the goal is met, and it has the {@link #settled} list;
 *   <li>the bounds of unsolved cores are in the way, and it gives those a turn;
 *   <li>only rounding is in the way, and it asks for a higher precision.
 * </ul>
 */
public final class GoalCheck implements Task {
  /** Up to this many facts, ties are worth proving even where epsilon does not ask for it. */
  private static final int FEW_FACTS = 256;

  /** About the work of an exact list for each fact, besides its digits. */
  private static final double EXACT_FACT_UNITS = 200;

  private final int facts;
  private final StoppingRule rule;
  private final TaskContext context;
  private final Agenda agenda;
  private Precision precision;
  private @Nullable RefinementTargets targets;
  private @Nullable TopList settled;
  private boolean capped;

  GoalCheck(DTree tree, int facts, StoppingRule rule, TaskContext context) {
    this.facts = facts;
    this.rule = rule;
    this.context = context;
    agenda = context.agenda();
    precision = tree.precision();
    Node root = tree.root();
    if (root == null) {
      settled = TopList.EMPTY;
    } else if (Precision.DOUBLES.isBelow(precision)) {
      TopK top = new TopK(root, facts, rule.listed(), rule, TopK.Depth.CONTENDERS, agenda);
      agenda.then(() -> checkPrecisely(root, top));
    } else if (rule.exact()
        && root.cores().unsolved() == 0
        && root.factCount() > Real.FRACTION_BITS) {
      raisePrecision(root); // such values have more bits than a Real
    } else {
      check(root, TopK.Depth.QUICK);
    }
  }

  @Override
  public Change result() {
    return targets == null ? new Change.Needs(precision) : targets.turns();
  }

  /** Null unless the goal is met. */
  public @Nullable TopList settled() {
    return settled;
  }

  /** Whether the precision that the goal needs does not fit under the cap. */
  public boolean isCapped() {
    return capped;
  }

  private void check(Node root, TopK.Depth depth) {
    TopK top = new TopK(root, facts, rule.listed(), rule, depth, agenda);
    agenda.then(() -> conclude(root, top.result(), depth));
  }

  private void conclude(Node root, TopList list, TopK.Depth depth) {
    boolean solved = root.cores().unsolved() == 0;
    boolean met = rule.isMetBy(list.verdict());
    if (met && solved && isWorthPolishing(root, list.verdict())) {
      precision = Precision.EXACT;
    } else if (met) {
      settled = list;
    } else if (depth == TopK.Depth.QUICK && list.listed() < root.factCount()) {
      check(root, TopK.Depth.RIVALS);
    } else if (solved) {
      raisePrecision(root);
    } else {
      targets = new RefinementTargets(root, list, rule, agenda);
    }
  }

  private void checkPrecisely(Node root, TopK coarse) {
    capped = !fits(root, precision, coarse.tieGroups());
    if (capped) {
      return;
    }
    PreciseTopK top = new PreciseTopK(root, coarse, rule, precision, agenda);
    Runnable settle = () -> settled = top.result();
    agenda.either(() -> rule.isMetBy(top.result().verdict()), settle, () -> raisePrecision(root));
  }

  /** What is solved in one round should come out tight, and small answers with their ties. */
  private boolean isWorthPolishing(Node root, Verdict verdict) {
    int n = root.factCount();
    double words = (double) root.bits() / Long.SIZE;
    double cost =
        PrecisionTask.exactCost(root.cores(), root.bits()) + EXACT_FACT_UNITS * n + words * n;
    return (!verdict.tight() || (!verdict.certain() && n <= FEW_FACTS))
        && (rule.even() || root.bits() <= FEW_FACTS)
        && cost <= context.budget()
        && fits(root, Precision.EXACT, n);
  }

  private void raisePrecision(Node root) {
    if (precision.equals(Precision.EXACT)) {
      throw new IllegalStateException("exact values left " + rule + " unsettled");
    }
    Tuning tuning = context.tuning();
    Precision first = rule.even() ? new Precision(tuning.firstBits()) : Precision.FINE;
    Precision next =
        rule.needsValues() ? Precision.EXACT : tuning.after(precision, first, root.bits());
    capped = !fits(root, next, 0);
    precision = capped ? precision : next;
  }

  /** Two sums for each input of a core, and a power for each candidate. */
  private boolean fits(Node root, Precision at, int candidates) {
    long each = Dyadic.OBJECT_BYTES + Math.min(at.bits(), root.bits()) / Byte.SIZE;
    return Math.min(at.bits(), root.bits()) < Node.MAX_BITS
        && each * (2L * root.cores().inputs() + candidates) <= context.maxTreeBytes();
  }
}
