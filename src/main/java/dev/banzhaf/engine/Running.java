package dev.banzhaf.engine;

import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.lineage.Clauses;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A task under way, and the settings that it began under.
 *
 * <p>Which task comes next depends only on stored state, and a task changes none of that until it
 * is done. So its settings and the units it has spent are all that is stored. After a load it is
 * run again that far, outside the budget. A goal check that settled is kept the same way, so that
 * asking again gives the same list.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class Running<T> {
  /** The work in choosing a task and applying its result. */
  static final int TASK_UNITS = 16;

  final Policy policy;
  final Effort effort;

  /** Of no edits, unless it is a rebuild. */
  final Rebuild.Batch batch;

  final Agenda agenda = new Agenda();

  /** Once a goal check has settled, so that asking again does not write the list again. */
  @Nullable List<FactBounds> settled;

  /** Missing after a load. */
  private @Nullable T task;

  private long spent;
  private boolean done;

  Running(Policy policy, Effort effort, Rebuild.Batch batch) {
    this.policy = policy;
    this.effort = effort;
    this.batch = batch;
  }

  /** The task, which is made if it is missing. */
  T resume(Function<Running<T>, T> maker) {
    if (task == null) {
      task = maker.apply(this);
      agenda.runUntil(spent);
    }
    return task;
  }

  /** Works for about this many units at most, and returns those spent. */
  long run(long units) {
    long before = spent;
    done = agenda.runUntil(spent + Math.min(units, Long.MAX_VALUE - spent));
    spent = agenda.spent();
    return spent - before;
  }

  boolean isDone() {
    return done;
  }

  /** Whether it would be the same task under these settings. */
  boolean suits(Policy other, Effort now) {
    return policy.equals(other)
        && effort.maxTreeBytes() == now.maxTreeBytes()
        && effort.maxExactFacts() == now.maxExactFacts();
  }

  /**
   * About the heap that it holds: a word for each unit spent, up to what one branch's tables and a
   * rebuild of all these clauses would take.
   */
  long heapBytes(Clauses clauses) {
    return task == null ? 0 : Math.min(8 * spent, (48 << 20) + 200 * clauses.lengths());
  }

  void save(ByteWriter out) {
    out.number(policy.goal().ordinal()).number(policy.k()).doubleWord(policy.epsilon());
    out.number(effort.budget()).number(effort.maxTreeBytes()).number(effort.maxExactFacts());
    out.number(batch.edits()).flag(batch.minimal()).number(spent);
  }

  /** Its batch can have no more edits than are waiting. */
  static <T> Running<T> load(ByteReader in, int waiting) {
    Running<T> running =
        new Running<>(
            new Policy(in.oneOf(Goal.values()), in.integer(), in.doubleWord()),
            new Effort(in.number(), in.number(), in.integer()),
            new Rebuild.Batch(in.below(waiting + 1), in.flag()));
    running.spent = in.number();
    return running;
  }
}
