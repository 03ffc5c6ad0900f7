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
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Spends each round's budget on a lineage's Banzhaf powers, in one task after another. */
final class Scheduler implements Rounds {
  private final Lineage lineage;
  private final DTree tree = new DTree();
  private final Tuning tuning;
  private @Nullable Running<Task> running;

  Scheduler(Lineage lineage, Tuning tuning) {
    this.lineage = lineage;
    this.tuning = tuning;
  }

  @Override
  public Ranking run(Policy policy, Effort effort) {
    StoppingRule rule = rule(policy, effort);
    dropIfStale(policy, effort);
    long work = 0;
    while (work < effort.budget()) {
      if (running == null && !begin(policy, effort)) {
        return unsettled(rule, Progress.CAPPED, work);
      }
      Running<Task> current = Objects.requireNonNull(running);
      Task task = current.resume(this::next);
      work += current.run(effort.budget() - work);
      if (!current.isDone()) {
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
      work += Running.TASK_UNITS;
      if (task instanceof GoalCheck check && check.isCapped()) {
        return unsettled(rule, Progress.CAPPED, work);
      }
    }
    return unsettled(rule, Progress.REFINING, work);
  }

  @Override
  public long heapBytes() {
    return tree.cores().bytes() + (running == null ? 0 : running.heapBytes(lineage.clauses()));
  }

  @Override
  public void save(PagedRecords records, ByteWriter out) {
    tree.save(records, out);
    out.flag(running != null);
    if (running != null) {
      running.save(out);
    }
  }

  @Override
  public void load(PagedRecords records, ByteReader in) {
    tree.load(lineage, records, in);
    running = in.flag() ? Running.load(in, lineage.edits().size()) : null;
  }

  /** A rebuild always runs to its end, so that a flow of edits cannot keep undoing it. */
  private void dropIfStale(Policy policy, Effort effort) {
    Running<Task> current = running;
    if (current == null || current.batch.edits() > 0) {
      return;
    }
    if (!current.suits(policy, effort)) {
      tree.apply(new Change.Needs(Precision.DOUBLES));
      running = null;
    } else if (lineage.edits().size() > 0) {
      running = null;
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
    running = new Running<>(policy, effort, new Rebuild.Batch(edits, lineage.isMinimal()));
    return true;
  }

  private Task next(Running<Task> current) {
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
    boolean even = lineage.facts().areEven();
    double epsilon = goal == Goal.EXACT ? 0 : policy.epsilon();
    long factor =
        StoppingRule.factorFor(even ? epsilon : Math.max(StoppingRule.RESOLUTION, epsilon));
    int listed = goal == Goal.TOP ? k : facts;
    boolean values = even && facts <= effort.maxExactFacts();
    return new StoppingRule(byOrder, even && goal == Goal.EXACT, k, listed, factor, values, even);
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
