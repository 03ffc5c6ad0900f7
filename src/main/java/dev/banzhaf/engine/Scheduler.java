package dev.banzhaf.engine;

import dev.banzhaf.engine.Ranking.Progress;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.lineage.Lineage;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopK;
import dev.banzhaf.engine.ranking.TopList;
import dev.banzhaf.engine.refine.GoalCheck;
import dev.banzhaf.engine.refine.Tasks;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Spends each round's budget on one task after another.
 *
 * <p>Which task comes next depends only on stored state, and a task changes none of that until it
 * is done. So for a task that a round leaves unfinished, its settings and the units it has spent
 * are all that is stored. After a load it is run again that far, outside the budget. A goal check
 * that settled is kept the same way, so that asking again gives the same list.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class Scheduler {
  /** The work in choosing a task and applying its result. */
  private static final int TASK_UNITS = 16;

  private final Lineage lineage;
  private final DTree tree;
  private final Tuning tuning;
  private @Nullable Running running;

  /** A task, and the settings that it began under. After a load the task itself is missing. */
  private static final class Running {
    final Policy policy;
    final Effort effort;

    /** Of no edits, unless it is a rebuild. */
    final Rebuild.Batch batch;

    final Agenda agenda = new Agenda();
    @Nullable Task task;
    long spent;

    /** Once a goal check has settled, so that asking again does not write the list again. */
    @Nullable List<FactBounds> settled;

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
    StoppingRule rule = rule(policy, effort);
    dropIfStale(policy, effort);
    long work = 0;
    while (work < effort.budget()) {
      if (running == null && !begin(policy, effort)) {
        return unsettled(rule, Progress.CAPPED, work);
      }
      Running current = Objects.requireNonNull(running);
      Task task = resume(current);
      long left = Math.min(effort.budget() - work, Long.MAX_VALUE - current.spent);
      boolean done = current.agenda.runUntil(current.spent + left);
      work += current.agenda.spent() - current.spent;
      current.spent = current.agenda.spent();
      if (!done) {
        break;
      }
      if (task instanceof GoalCheck check && check.settled() != null) {
        TopList top = check.settled();
        if (current.settled == null) {
          current.settled = new ResultList(tree, lineage.facts(), rule).of(top, rule.listed());
        }
        return ranking(Progress.SETTLED, top.verdict().certain(), current.settled, work);
      }
      running = null;
      tree.apply(task.result());
      lineage.edits().dropFirst(current.batch.edits());
      work += TASK_UNITS;
      if (task instanceof GoalCheck check && check.isCapped()) {
        return unsettled(rule, Progress.CAPPED, work);
      }
    }
    return unsettled(rule, Progress.REFINING, work);
  }

  /**
   * About the heap that an unfinished task holds: a word for each unit spent, up to what one
   * branch's tables and a rebuild of all the rows would take.
   */
  long heapBytes() {
    return running == null || running.task == null
        ? 0
        : Math.min(8 * running.spent, (48 << 20) + 200 * lineage.clauses().lengths());
  }

  void save(ByteWriter out) {
    out.flag(running != null);
    if (running != null) {
      Policy policy = running.policy;
      Effort effort = running.effort;
      out.number(policy.goal().ordinal()).number(policy.k()).doubleWord(policy.epsilon());
      out.number(effort.budget()).number(effort.maxTreeBytes()).number(effort.maxExactFacts());
      out.number(running.batch.edits()).flag(running.batch.minimal()).number(running.spent);
    }
  }

  void load(ByteReader in) {
    if (in.flag()) {
      running =
          new Running(
              new Policy(in.oneOf(Goal.values()), in.integer(), in.doubleWord()),
              new Effort(in.number(), in.number(), in.integer()),
              new Rebuild.Batch(in.below(lineage.edits().size() + 1), in.flag()));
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
      tree.apply(new Change.Needs(Precision.DOUBLES));
      running = null;
    } else if (lineage.edits().size() > 0) {
      running = null;
    } else {
      lineage.facts().sweep();
    }
  }

  /** Returns false if the next task would grow a tree that is past its cap. */
  private boolean begin(Policy policy, Effort effort) {
    int edits = lineage.edits().size();
    if (edits == 0) {
      lineage.facts().sweep();
      if (Tasks.hasCoreWork(tree) && tree.cores().bytes() > effort.maxTreeBytes()) {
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
    Effort effort = current.effort;
    TaskContext context =
        new TaskContext(current.agenda, effort.budget(), effort.maxTreeBytes(), tuning);
    return current.batch.edits() > 0
        ? new Rebuild(tree, lineage, current.batch, context)
        : Tasks.next(tree, lineage.facts().counted(), rule(current.policy, effort), context);
  }

  private StoppingRule rule(Policy policy, Effort effort) {
    Goal goal = policy.goal();
    int facts = lineage.facts().counted();
    int k = Math.min(policy.k(), facts);
    boolean byOrder = goal == Goal.TOP || goal == Goal.RANK;
    boolean exact = goal == Goal.EXACT;
    long factor = StoppingRule.factorFor(exact ? 0 : policy.epsilon());
    int listed = goal == Goal.TOP ? k : facts;
    return new StoppingRule(byOrder, exact, k, listed, factor, facts <= effort.maxExactFacts());
  }

  /** The leading k facts as they stand, which may already prove what {@link Goal#TOP} asks. */
  private Ranking unsettled(StoppingRule rule, Progress progress, long work) {
    Node root = tree.root();
    if (lineage.edits().size() > 0) {
      return ranking(progress, false, new ResultList(tree, lineage.facts(), rule).unknown(), work);
    }
    if (root == null) {
      return ranking(Progress.SETTLED, TopList.EMPTY, rule, rule.listed(), work);
    }
    Agenda agenda = new Agenda();
    TopK top = new TopK(root, lineage.facts().counted(), rule.k(), rule, TopK.Depth.QUICK, agenda);
    agenda.runUntil(Long.MAX_VALUE);
    boolean met = rule.listed() == rule.k() && rule.isMetBy(top.result().verdict());
    Progress reached = met ? Progress.SETTLED : progress;
    return ranking(reached, top.result(), rule, rule.k(), work + agenda.spent());
  }

  private Ranking ranking(
      Progress progress, TopList top, StoppingRule rule, int places, long work) {
    List<FactBounds> facts = new ResultList(tree, lineage.facts(), rule).of(top, places);
    return ranking(progress, top.verdict().certain(), facts, work);
  }

  private Ranking ranking(Progress progress, boolean certain, List<FactBounds> facts, long work) {
    int clauses = lineage.clauses().size();
    return new Ranking(
        progress, certain, lineage.facts().counted(), clauses, tree.steps(), work, facts);
  }
}
