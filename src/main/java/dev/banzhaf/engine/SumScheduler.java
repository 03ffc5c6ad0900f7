package dev.banzhaf.engine;

import dev.banzhaf.engine.Ranking.Progress;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.sum.Expansion;
import dev.banzhaf.engine.sum.Standings;
import dev.banzhaf.engine.sum.SumCheck;
import dev.banzhaf.engine.sum.SumContext;
import dev.banzhaf.engine.sum.SumRule;
import dev.banzhaf.engine.sum.SumTask;
import dev.banzhaf.engine.sum.SumTuning;
import dev.banzhaf.engine.sum.Summand;
import dev.banzhaf.engine.sum.WeightedSum;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Spends each round's budget on a weighted sum: first on the summands that are due, then a check.
 */
final class SumScheduler implements Rounds {
  private final Expansion expansion;
  private final WeightedSum sum;
  private final SumTuning tuning;
  private @Nullable Running<SumTask> running;

  /** What that task works on, or null for a check of the goal. */
  private @Nullable Summand summand;

  /** The narrowest bounds on the sum of all magnitudes since the last edit, so no share widens. */
  private @Nullable Signed magnitude;

  /** The facts' count of renumberings when that task began, or was loaded. */
  private long renumberings;

  SumScheduler(Expansion expansion, SumTuning tuning) {
    this.expansion = expansion;
    this.tuning = tuning;
    sum = expansion.sum();
  }

  @Override
  public Ranking run(Policy policy, Effort effort) {
    SumRule rule = rule(policy);
    dropIfEdited();
    if (running != null && running.batch.edits() == 0 && !running.suits(policy, effort)) {
      running = null;
    }
    long work = 0;
    while (work < effort.budget()) {
      if (running == null) {
        begin(policy, effort);
      }
      Running<SumTask> current = Objects.requireNonNull(running);
      SumTask task = current.resume(this::next);
      work += current.run(effort.budget() - work);
      if (!current.isDone()) {
        break;
      }
      if (task instanceof SumCheck check && check.settled() != null) {
        Standings standings = check.settled();
        if (current.settled == null) {
          current.settled = list(standings);
        }
        return ranking(Progress.SETTLED, standings, current.settled, work);
      }
      running = null;
      work += Running.TASK_UNITS;
      if (task instanceof SumCheck check && check.isCapped()) {
        return unsettled(rule, Progress.CAPPED, work);
      }
      if (summand != null) {
        expansion.spend(current.agenda.spent());
      }
      task.commit();
    }
    return unsettled(rule, Progress.REFINING, work);
  }

  @Override
  public long heapBytes() {
    return expansion.heapBytes() + (running == null ? 0 : running.heapBytes(expansion.clauses()));
  }

  @Override
  public void save(PagedRecords records, ByteWriter out) {
    dropIfEdited();
    expansion.save(records, out);
    out.flag(magnitude != null);
    if (magnitude != null) {
      out.decimal(magnitude.lower()).decimal(magnitude.upper());
    }
    out.flag(running != null);
    if (running != null) {
      running.save(out.number(summand == null ? 0 : summand.id() + 1L));
    }
  }

  @Override
  public void load(PagedRecords records, ByteReader in) {
    expansion.load(records, in);
    renumberings = sum.facts().renumberings();
    magnitude = in.flag() ? new Signed(in.decimal(), in.decimal()) : null;
    if (in.flag()) {
      int id = in.integer() - 1;
      summand = id < 0 ? null : sum.get(id);
      running = Running.load(in, summand == null ? 0 : summand.waiting().edits());
    }
  }

  /** Work on a tree goes on while others are edited, and a rebuild always runs to its end. */
  private void dropIfEdited() {
    if (expansion.takeEdited()) {
      magnitude = null;
      if (running != null && (summand == null || !summand.outlastsEdit(running.batch))) {
        running = null;
      }
    }
    // A mark or a chance for a fact in no clause is no edit. But a loop over all ids would now
    // count other units after a load.
    boolean overIds = summand == null || !summand.numbersApart();
    if (running != null
        && running.batch.edits() == 0
        && overIds
        && renumberings != sum.facts().renumberings()) {
      running = null;
    }
  }

  /** Past the cap a summand still gets its first reading, as a plain lineage gets its rebuild. */
  private void begin(Policy policy, Effort effort) {
    renumberings = sum.facts().renumberings();
    Summand due = sum.nextDue();
    summand = due == null || (sum.isFull(effort.maxTreeBytes()) && !due.isUnknown()) ? null : due;
    running =
        new Running<>(policy, effort, summand == null ? Rebuild.Batch.NONE : summand.waiting());
  }

  private SumTask next(Running<SumTask> current) {
    Effort effort = current.effort;
    SumRule rule = rule(current.policy);
    SumContext context =
        new SumContext(
            current.agenda, effort.budget(), effort.maxTreeBytes(), rule.ruleBits(), tuning);
    return summand == null
        ? new SumCheck(expansion, rule, context)
        : expansion.work(summand, current.batch, context);
  }

  private SumRule rule(Policy policy) {
    Goal goal = policy.goal();
    int facts = sum.facts().counted();
    int k = Math.min(policy.k(), facts);
    boolean byOrder = goal == Goal.TOP || goal == Goal.RANK;
    return new SumRule(
        byOrder, k, goal == Goal.TOP ? k : facts, goal == Goal.EXACT ? 0 : policy.epsilon());
  }

  /** The leading k facts as they stand, which may already prove what the goal asks. */
  private Ranking unsettled(SumRule rule, Progress progress, long work) {
    Agenda agenda = new Agenda();
    Standings standings = new Standings(expansion, rule.k(), rule, agenda);
    agenda.runUntil(Long.MAX_VALUE);
    boolean met = rule.listed() == rule.k() && standings.meets(rule);
    return ranking(
        met ? Progress.SETTLED : progress, standings, list(standings), work + agenda.spent());
  }

  private List<FactBounds> list(Standings standings) {
    Signed now = SumList.rounded(standings.magnitude());
    magnitude = magnitude == null ? now : magnitude.meet(now);
    return SumList.of(standings, magnitude, sum.unit());
  }

  private Ranking ranking(
      Progress progress, Standings standings, List<FactBounds> facts, long work) {
    return new Ranking(
        progress,
        standings.isCertain(),
        sum.facts().counted(),
        expansion.clauses().size(),
        sum.steps(),
        work,
        facts);
  }
}
