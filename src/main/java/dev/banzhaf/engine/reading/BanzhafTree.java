package dev.banzhaf.engine.reading;

import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.ranking.AllPowers;
import dev.banzhaf.engine.reading.Reading.Basis;
import dev.banzhaf.engine.reading.Reading.Outcome;
import dev.banzhaf.engine.refine.Aim;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.work.Agenda;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** A summand's Banzhaf powers are those of its own tree. */
final class BanzhafTree extends SummandTree {
  BanzhafTree(Facts outer) {
    super(outer);
  }

  @Override
  public boolean isSolved() {
    return tree.cores().unsolved() == 0;
  }

  @Override
  public boolean hasWork() {
    return Tasks.hasCoreWork(tree);
  }

  @Override
  public Runnable work(int ruleBits, TaskContext context) {
    return onCore(tree, context);
  }

  @Override
  public void narrow(
      IntPredicate wanted, long width, TaskContext context, Consumer<Runnable> result) {
    Node root = Objects.requireNonNull(tree.root());
    new Aim(
            root,
            powers(root, context).found(),
            fact -> wanted.test(outerId(fact.leaf())),
            context.agenda())
        .turns(change -> result.accept(() -> tree.apply(change)));
  }

  @Override
  void read(Node root, Reading known, TaskContext context, Consumer<Reading> result) {
    Agenda agenda = context.agenda();
    Outcome outcome =
        new Outcome(root.fails(), root.holds(), root.factCount(), root.bits(), tree.precision());
    Basis basis = isSolved() ? Basis.SOLVED : Basis.UNSOLVED;
    AllPowers powers = powers(root, context);
    agenda.then(
        () -> {
          Reading.Builder reading = new Reading.Builder(known, basis, outcome, powers.rest());
          agenda.each(
              powers.found(),
              fact -> enter(fact.leaf(), fact.power(), fact.precise(), reading, agenda));
          deliver(reading, agenda, result);
        });
  }

  /**
   * The facts worth listing. A large tree leaves out those that are far below its leading one, so
   * that an edit costs the few that matter.
   */
  private AllPowers powers(Node root, TaskContext context) {
    Tuning tuning = context.tuning();
    Precision precision = tree.precision();
    boolean all = root.factCount() <= tuning.quickExactFacts() || precision.equals(Precision.EXACT);
    long part = Real.twoTo(-Math.max(tuning.firstBits() / 2, precision.bits()));
    long floor = all ? Real.ZERO : Real.times(root.maxPower(), part, false);
    return new AllPowers(root, floor, precision, context.agenda());
  }
}
