package dev.banzhaf.engine.refine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.bounds.KnownCore;
import dev.banzhaf.engine.bounds.Probes;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Search;
import dev.banzhaf.engine.bounds.TaskContext;
import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.bounds.Tunings;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.RankedBounds;
import dev.banzhaf.engine.dtree.Task;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.EliminationOrder;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The search alone, so that a tighter bound from the probes cannot hide its fault. */
class SearchTest {
  static IntStream seeds() {
    return IntStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theSearchHoldsTheTruthAfterEveryTurnAndEndsSolved(int seed) {
    search(new KnownCore(seed), seed);
  }

  /** An open branch may then outweigh the solved ones, and a gain vanish, beyond any double. */
  @Test
  void theSearchHoldsTheTruthWhenInputsAreAlmostSureOrAlmostImpossible() {
    for (int seed = 0; seed < Integer.getInteger("seeds", 150); seed++) {
      try {
        search(new KnownCore(seed, List.of(1, 1, 1, 800, 1_100)), seed);
      } catch (AssertionError | IllegalStateException e) {
        throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static void search(KnownCore known, int seed) {
    Tuning tuning = Tunings.small(1 << seed % 5, 0, 50, 0, true);
    Core core = core(known, seed);
    DTree tree = new DTree();
    tree.apply(new Change.Rebuilt(core, false, List.of(), 0));
    for (int task = 0; task < 5_000 && !core.bounds().solved(); task++) {
      TaskContext context =
          new TaskContext(
              new Agenda(), Effort.DEFAULT.budget(), Effort.DEFAULT.maxTreeBytes(), tuning);
      boolean endsTurn = core.refinement().search().due().length == 0;
      Task next = endsTurn ? new BranchBoundsTask(core, context) : new BranchTask(core, context);
      context.agenda().runUntil(Long.MAX_VALUE);
      tree.apply(next.result());
      if (endsTurn) {
        known.check(core.bounds());
      }
    }
    assertThat(core.bounds().solved()).isTrue();
    assertThat(core.bounds().fails().logWidth()).isLessThan(1e-6);
  }

  private static Core core(KnownCore known, int seed) {
    CoreFormula formula = known.formula;
    int[] order = IntStream.range(0, formula.variables()).toArray();
    Search start = Search.start(formula);
    // Earlier work lets the end of a turn probe within the open branches.
    long work = seed % 3 == 0 ? 1 << 20 : 0;
    Search search =
        new Search(start.branches(), start.due(), start.sums(), false, work, start.logWidth());
    int[] wanted = {seed % order.length, Refinement.failsTarget(formula)};
    Refinement refinement = new Refinement(search, Probes.start(formula), wanted);
    Node[] inputs = known.counted.inputs.toArray(new Node[0]);
    List<RankedBounds> first = new ArrayList<>();
    Agenda.finish(agenda -> RankedBounds.of(inputs, known.first(), agenda, first::add));
    CoreState state =
        new CoreState(
            new EliminationOrder(order, 1e9, 1e9), first.get(0), Turn.SEARCH, refinement, null);
    return new Core(formula, inputs, state, null);
  }
}
