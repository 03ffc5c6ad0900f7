package dev.banzhaf.engine;

import dev.banzhaf.engine.Ranking.Progress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Spends each round's budget on one task after another.
 *
 * <p>Which task comes next depends only on stored state, and a task changes none of that until it
 * is done. So for a task that a round leaves unfinished, its settings and the units it has spent
 * are all that is stored. After a load it is run again that far, outside the budget. A review that
 * settled is kept the same way, so that asking again gives the same list.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class Scheduler {
  private final Lineage lineage;
  private final DTree tree;
  private final Tuning tuning;
  private @Nullable Running running;

  private static final class Running {
    final Policy policy;
    final Effort effort;

    /** Of no edits, unless it is a rebuild. */
    final Rebuild.Batch batch;

    final Agenda agenda = new Agenda();
    @Nullable Task task;
    long spent;

    Running(Policy policy, Effort effort, Rebuild.Batch batch) {
      this.policy = policy;
      this.effort = effort;
      this.batch = batch;
    }
  }

  Scheduler(Lineage lineage, DTree tree, Tuning tuning) {
    this.lineage = lineage;
    this.tree = tree;
    this.tuning = tuning;
  }

  Ranking run(Policy policy, Effort effort) {
    StoppingRule aim = StoppingRule.of(policy, effort, lineage.facts.counted());
    dropIfStale(policy, effort);
    long work = 0;
    while (work < effort.budget()) {
      if (running == null && !begin(policy, effort)) {
        return unsettled(aim, Progress.CAPPED, work);
      }
      Running current = Objects.requireNonNull(running);
      Task task = resume(current);
      long left = Math.min(effort.budget() - work, Long.MAX_VALUE - current.spent);
      boolean done = current.agenda.runUntil(current.spent + left);
      work += current.agenda.spent() - current.spent;
      current.spent = current.agenda.spent();
      if (done && task instanceof GoalCheck review && review.settled != null) {
        return ranking(Progress.SETTLED, review.settled, work);
      }
      if (done) {
        running = null;
        task.commit();
        work += 16;
        if (task instanceof GoalCheck review && review.capped) {
          return unsettled(aim, Progress.CAPPED, work);
        }
      }
    }
    return unsettled(aim, Progress.REFINING, work);
  }

  /** About the heap that an unfinished task holds. */
  long heapBytes() {
    return running == null || running.task == null
        ? 0
        : Math.min(8 * running.spent, (48 << 20) + 200 * lineage.clauses.lengths());
  }

  void save(ByteWriter out) {
    out.flag(running != null);
    if (running != null) {
      Policy policy = running.policy;
      Effort effort = running.effort;
      out.number(policy.goal().ordinal()).number(policy.k()).fraction(policy.epsilon());
      out.number(effort.budget()).number(effort.maxTreeBytes()).number(effort.maxExactFacts());
      out.number(running.batch.edits()).flag(running.batch.minimal()).number(running.spent);
    }
  }

  void load(ByteReader in) {
    if (in.flag()) {
      running =
          new Running(
              new Policy(in.oneOf(Goal.values()), in.integer(), in.fraction()),
              new Effort(in.number(), in.number(), in.integer()),
              new Rebuild.Batch(in.below(lineage.edits.size() + 1), in.flag()));
      running.spent = in.number();
    }
  }

  /** A rebuild always runs to its end, so that a flow of edits cannot keep undoing it. */
  private void dropIfStale(Policy policy, Effort effort) {
    Running current = running;
    if (current == null || current.batch.edits() > 0) {
      return;
    }
    if (!current.policy.equals(policy)
        || current.effort.maxTreeBytes() != effort.maxTreeBytes()
        || current.effort.maxExactFacts() != effort.maxExactFacts()) {
      tree.bits = 0;
      running = null;
    } else if (lineage.edits.size() > 0) {
      running = null;
    } else {
      lineage.facts.sweep();
    }
  }

  /** Returns false if the next task would grow a tree that is past its cap. */
  private boolean begin(Policy policy, Effort effort) {
    int edits = lineage.edits.size();
    if (edits == 0) {
      lineage.facts.sweep();
      CoreSummary cores = tree.census();
      if ((cores.busy() > 0 || cores.bits() < tree.bits) && cores.bytes() > effort.maxTreeBytes()) {
        return false;
      }
    }
    running = new Running(policy, effort, new Rebuild.Batch(edits, lineage.isMinimal()));
    return true;
  }

  private Task resume(Running current) {
    if (current.task == null) {
      current.task = next(current);
      current.agenda.runUntil(current.spent);
    }
    return current.task;
  }

  private Task next(Running current) {
    CoreInitializer work = new CoreInitializer(current.agenda, current.effort, tuning);
    if (current.batch.edits() > 0) {
      return new Rebuild(tree, lineage, current.batch, work);
    }
    StoppingRule aim = StoppingRule.of(current.policy, current.effort, lineage.facts.counted());
    if (tree.census().busy() > 0) {
      Core core = tree.find(census -> census.busy() > 0);
      return switch (core.turn) {
        case LAY_OUT -> new OrderTask(tree, core, work);
        case PROBE -> new ProbeTask(tree, core, aim, work);
        default ->
            Refinement.of(core).due.isEmpty()
                ? new BranchBoundsTask(tree, core, work)
                : new BranchTask(tree, core, work);
      };
    }
    if (tree.census().bits() < tree.bits) {
      return new PrecisionTask(
          tree, tree.find(census -> census.bits() < tree.bits), tree.bits, work);
    }
    return new GoalCheck(tree, lineage.facts, aim, work);
  }

  /** The leading k facts as they stand, which may already prove what {@link Goal#TOP} asks. */
  private Ranking unsettled(StoppingRule aim, Progress progress, long work) {
    ResultList listing = new ResultList(tree, lineage.facts, aim);
    Node root = tree.root;
    if (lineage.edits.size() > 0) {
      return ranking(progress, listing.unknown(), work);
    }
    if (root == null) {
      return ranking(Progress.SETTLED, listing.zeros(aim.listed()), work);
    }
    Agenda agenda = new Agenda();
    TopK survey = new TopK(root, lineage.facts.counted(), aim.k(), aim, TopK.Depth.QUICK, agenda);
    agenda.runUntil(Long.MAX_VALUE);
    boolean met = aim.listed() == aim.k() && aim.isMetBy(survey.verdict);
    return ranking(
        met ? Progress.SETTLED : progress,
        listing.of(root, survey, aim.k()),
        work + agenda.spent());
  }

  private Ranking ranking(Progress progress, ResultList.Result list, long work) {
    return new Ranking(
        progress,
        list.certain(),
        lineage.facts.counted(),
        lineage.clauses.size(),
        tree.steps,
        work,
        list.facts());
  }
}
