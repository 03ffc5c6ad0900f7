package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.ranking.StoppingRule;

/** Says which task a tree needs next, once it has taken in all its edits. */
public final class Tasks {
  private Tasks() {}

  /** Whether the next task would work on a core, and so may grow the tree. */
  public static boolean hasCoreWork(DTree tree) {
    return tree.cores().busy() > 0 || tree.cores().precision().isBelow(tree.precision());
  }

  /** Cores first have their turns, then their higher precision. Then the goal is checked again. */
  public static Task next(DTree tree, int facts, StoppingRule rule, TaskContext context) {
    return hasCoreWork(tree)
        ? onCore(tree, rule, context)
        : new GoalCheck(tree, facts, rule, context);
  }

  /** For a tree that {@link #hasCoreWork}. */
  public static Task onCore(DTree tree, StoppingRule rule, TaskContext context) {
    if (tree.cores().busy() == 0) {
      Precision needed = tree.precision();
      Core core = tree.find(cores -> cores.precision().isBelow(needed));
      return new PrecisionTask(core, needed, context);
    }
    Core core = tree.find(cores -> cores.busy() > 0);
    return switch (core.state().turn()) {
      case ORDER -> new OrderTask(core, context);
      case PROBE -> new ProbeTask(core, rule, context);
      default ->
          core.refinement().search().due().length > 0
              ? new BranchTask(core, context)
              : new BranchBoundsTask(core, context);
    };
  }
}
