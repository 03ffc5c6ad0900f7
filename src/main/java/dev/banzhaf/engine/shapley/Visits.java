package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes an {@link Integral} further, for about one budget: it adds the open points that are solved
 * by now to the sums, and visits new ones. It works on a copy.
 */
public final class Visits {
  /** Points that only need solving are left open until they fill this part of the cap. */
  private static final int OPEN_DIVISOR = 4;

  /** Those of a large tree take longer than a budget, so that laying it out is a small part. */
  private static final long WORK_PER_SETUP = 8;

  private final Integral integral;
  private final TaskContext context;
  private final Agenda agenda;
  private long end;
  private @Nullable FlatPoints flat;
  private final BitSet due = new BitSet();

  public Visits(Integral before, TaskContext context) {
    this.context = context;
    integral = before.copy();
    agenda = context.agenda();
    agenda.spend(integral.sums.idLimit() / 8 + integral.order.length);
    long started = agenda.spent();
    agenda.each(new ArrayList<>(integral.open.keySet()), this::closeIfSolved);
    if (!integral.isAllVisited() && !Precision.FINE.isBelow(integral.precision)) {
      FlatShape.of(
          integral.root,
          context,
          shape -> flat = shape == null ? null : new FlatPoints(shape, integral, agenda));
    }
    agenda.then(
        () -> {
          long units = Math.max(context.budget(), WORK_PER_SETUP * (agenda.spent() - started));
          end = agenda.spent() + Math.min(units, Long.MAX_VALUE / 2);
        });
    agenda.repeat(this::visitNext);
  }

  /** Complete for later steps, as is {@link #due}. */
  public Integral result() {
    return integral;
  }

  /** The open points whose cores must be worked on before any other is visited. */
  public BitSet due() {
    return due;
  }

  private void closeIfSolved(int point) {
    DTree tree = Objects.requireNonNull(integral.open.get(point));
    if (integral.isInDoubles() ? tree.cores().unsolved() == 0 : !Tasks.hasCoreWork(tree)) {
      integral.open.remove(point);
      add(point, Objects.requireNonNull(tree.root()));
    }
  }

  private boolean visitNext() {
    if (integral.isAllVisited() || !due.isEmpty()) {
      return false;
    }
    int point = integral.order[integral.visited++];
    if (flat != null) {
      flat.visit(point);
    } else {
      new Scaling(integral, point, context).run(root -> take(point, root));
    }
    agenda.spend(64);
    return agenda.spent() < end;
  }

  private void take(int point, @Nullable Node root) {
    if (root == null) {
      return;
    }
    integral.noteHolds(root.holds().lo());
    if (integral.isInDoubles()
        && (root.cores().unsolved() == 0 || root.maxPower() < integral.floor())) {
      add(point, root);
      return;
    }
    DTree tree = new DTree();
    tree.apply(new Change.Rebuilt(root, false, List.of(), 0));
    tree.apply(new Change.Needs(integral.precision));
    integral.open.put(point, tree);
    agenda.spend(2L * root.factCount());
    if (integral.isInDoubles()) {
      due.set(
          point,
          Tasks.hasCoreWork(tree) && integral.bytes() > context.maxTreeBytes() / OPEN_DIVISOR);
    } else {
      sharpen(point, tree);
    }
  }

  /** A point needs all its cores at the higher precision. What takes too long is left to tasks. */
  private void sharpen(int point, DTree tree) {
    agenda.repeat(
        () -> {
          if (!Tasks.hasCoreWork(tree) || agenda.spent() >= end) {
            return false;
          }
          Task task = Tasks.onCore(tree, StoppingRule.towards(Real.ONE), context);
          agenda.then(() -> tree.apply(task.result()));
          return true;
        });
    agenda.either(() -> Tasks.hasCoreWork(tree), () -> due.set(point), () -> closeIfSolved(point));
  }

  private void add(int point, Node root) {
    integral.sums.add(integral.grid, point, root, integral.floor(), integral.precision, agenda);
  }
}
