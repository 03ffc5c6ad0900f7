package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.bounds.ShannonDescent;
import dev.banzhaf.engine.bounds.TableLimit;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.WeitzRecursion;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.work.Agenda;
import java.util.Map;
import java.util.function.Consumer;

/** A task that ends with a new state for one core. */
abstract class CoreTask implements Task {
  final Core core;
  final CoreFormula formula;
  final TaskContext context;
  final Agenda agenda;
  private int steps;

  CoreTask(Core core, TaskContext context) {
    this.core = core;
    this.context = context;
    formula = core.formula();
    agenda = context.agenda();
  }

  /** What the core's state becomes, once the agenda is empty. */
  abstract CoreState after(CoreState before);

  @Override
  public final Change result() {
    return new Change.Refined(Map.of(core, after(core.state())), steps());
  }

  /** The expansions that the new state holds and the old one did not. */
  int steps() {
    return steps;
  }

  /** Goes down from the branch at the end of a path to one whose tables keep to the limit. */
  final void descend(int[] start, TableLimit limit, Consumer<ShannonDescent.Arrival> next) {
    Consumer<ShannonDescent.Arrival> count = arrival -> steps = arrival.steps();
    new ShannonDescent(core::incidence, limit, agenda, count.andThen(next))
        .from(formula, core.state().order(), start);
  }

  /** A recursion with nothing assumed yet. */
  final WeitzRecursion newRecursion() {
    return new WeitzRecursion(formula, core.incidence(), agenda);
  }
}
