package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.elimination.EliminationOrder;

/** Finds the elimination order of a core that got its first bounds without one. */
final class OrderTask extends CoreTask {
  private EliminationOrder order = EliminationOrder.NONE;

  OrderTask(Core core, TaskContext context) {
    super(core, context);
    EliminationOrder.find(formula, agenda, (found, bags) -> order = found);
  }

  @Override
  CoreState after(CoreState before) {
    Turn turn = Turn.first(formula, order, context);
    return new CoreState(order, before.bounds(), turn, before.refinement(), before.precise());
  }
}
