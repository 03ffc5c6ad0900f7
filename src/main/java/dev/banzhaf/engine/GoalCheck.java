package dev.banzhaf.engine;

import org.jspecify.annotations.Nullable;

/**
 * Holds the tree against the goal. It ends with a settled list, with turns for the cores whose
 * bounds are in the way, or, where only rounding is, with a higher precision.
 */
final class GoalCheck implements Task {
  private static final int FIRST_BITS = 128;

  /** Up to this many facts, ties are worth proving even where epsilon does not ask for it. */
  private static final int FEW_FACTS = 256;

  /** Set when the goal is met. */
  ResultList.@Nullable Result settled;

  /** Set when the precision that the goal needs does not fit under the cap. */
  boolean capped;

  private final DTree tree;
  private final Facts facts;
  private final StoppingRule aim;
  private final CoreInitializer work;
  private final Agenda agenda;
  private @Nullable RefinementTargets wants;
  private int bits;

  GoalCheck(DTree tree, Facts facts, StoppingRule aim, CoreInitializer work) {
    this.tree = tree;
    this.facts = facts;
    this.aim = aim;
    this.work = work;
    agenda = work.agenda;
    bits = tree.bits;
    Node root = tree.root;
    if (root == null) {
      settled = new ResultList(tree, facts, aim).zeros(aim.listed());
    } else if (bits > 0) {
      precisely(root);
    } else if (aim.goal() == Goal.EXACT
        && root.census.open() == 0
        && root.factCount > Real.FRACTION_BITS) {
      raisePrecision(root);
    } else {
      survey(root, TopK.Depth.QUICK);
    }
  }

  @Override
  public void commit() {
    tree.bits = bits;
    if (wants != null) {
      wants.commit(tree);
    }
  }

  private void survey(Node root, TopK.Depth depth) {
    TopK survey = new TopK(root, facts.counted(), aim.listed(), aim, depth, agenda);
    agenda.then(
        () -> {
          boolean solved = root.census.open() == 0;
          if (aim.isMetBy(survey.verdict)) {
            if (solved && isWorthPolishing(root, survey.verdict)) {
              bits = Dyadic.EXACT;
            } else {
              settled = new ResultList(tree, facts, aim).of(root, survey, aim.listed());
            }
          } else if (depth == TopK.Depth.QUICK && survey.listed < root.factCount) {
            survey(root, TopK.Depth.RIVALS);
          } else if (solved) {
            raisePrecision(root);
          } else {
            wants = new RefinementTargets(root, survey, aim, agenda);
          }
        });
  }

  /** What is solved in one round should come out tight, and small answers with their ties. */
  private boolean isWorthPolishing(Node root, Verdict verdict) {
    int n = root.factCount;
    double cost = PrecisionTask.exactCost(root.census, n) + 200.0 * n + n / 64.0 * n;
    return (!verdict.tight() || (!verdict.certain() && n <= FEW_FACTS))
        && cost <= work.effort.budget()
        && fits(root, Dyadic.EXACT, n);
  }

  private void raisePrecision(Node root) {
    if (bits == Dyadic.EXACT) {
      throw new IllegalStateException("exact values left " + aim + " unsettled");
    }
    int n = root.factCount;
    int next = bits == 0 ? (work.tuning.isForced() ? 48 : FIRST_BITS) : bits * 4;
    boolean exact =
        (aim.goal() == Goal.EXACT && aim.values())
            || n <= work.tuning.quickExactFacts()
            || (bits > 0 && next >= n / 2);
    next = exact ? Dyadic.EXACT : next;
    capped = !fits(root, next, 0);
    bits = capped ? bits : next;
  }

  private boolean fits(Node root, int precision, int candidates) {
    long each = 96L + Math.min(precision, root.factCount) / 8;
    return each * (2L * root.census.inputs() + candidates) <= work.effort.maxTreeBytes();
  }

  private void precisely(Node root) {
    TopK survey = new TopK(root, facts.counted(), aim.listed(), aim, TopK.Depth.CONTENDERS, agenda);
    agenda.then(
        () -> {
          capped = !fits(root, bits, survey.groups());
          if (capped) {
            return;
          }
          PreciseTopK.run(root, survey, aim, bits, agenda);
          agenda.then(
              () -> {
                if (aim.isMetBy(survey.verdict)) {
                  settled = new ResultList(tree, facts, aim).of(root, survey, aim.listed());
                } else {
                  raisePrecision(root);
                }
              });
        });
  }
}
