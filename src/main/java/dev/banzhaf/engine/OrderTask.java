package dev.banzhaf.engine;

/** Finds the elimination order of a core that got its first bounds without one. */
final class OrderTask implements Task {
  private final DTree tree;
  private final Core core;
  private final CoreInitializer work;
  private EliminationOrder layout = EliminationOrder.NONE;

  OrderTask(DTree tree, Core core, CoreInitializer work) {
    this.tree = tree;
    this.core = core;
    this.work = work;
    work.layOut(core.formula, null, (found, bags) -> layout = found);
  }

  @Override
  public void commit() {
    core.layout = layout;
    core.turn = work.firstTurn(core.formula, layout);
    tree.changed(core);
  }
}
