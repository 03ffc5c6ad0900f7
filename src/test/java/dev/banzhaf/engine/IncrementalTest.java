package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.engine.dtree.Invariants;
import dev.banzhaf.engine.storage.WatchedPages;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** An edit costs what it touches, and leaves nothing behind. */
class IncrementalTest {
  private final Random random = new Random(8);
  private final WatchedPages pages = new WatchedPages();

  @Test
  void tenThousandEditsThatEndAtTheStartAtMostDoubleTheState() {
    List<List<String>> start = new ArrayList<>(Shapes.hierarchy(random, 5, 400));
    start.addAll(Shapes.joins(random));
    IncrementalSolver tree = Solving.tree(start);
    List<FactBounds> values = Solving.settle(tree, Solving.EXACT).last().facts();
    long stored = tree.save(pages).length + pages.bytes();
    long heap = tree.heapBytes();
    List<Consumer<IncrementalSolver>> undo = new ArrayList<>();
    for (int left = 10_000; left > 0; left--) {
      if (undo.size() == left || (!undo.isEmpty() && random.nextInt(100) < undo.size())) {
        undo.remove(random.nextInt(undo.size())).accept(tree);
      } else {
        undo.add(edit(tree, start.get(random.nextInt(start.size())), "new" + left));
      }
      tree.refine(new Policy(Goal.TOP, 1, 0.1), Effort.DEFAULT);
      tree.save(pages);
    }
    assertThat(Solving.settle(tree, Solving.EXACT).last().facts()).isEqualTo(values);
    Invariants.check(tree);
    assertThat(tree.save(pages).length + pages.bytes()).isLessThanOrEqualTo(2 * stored);
    assertThat(tree.heapBytes()).isLessThanOrEqualTo(2 * heap);
  }

  @Test
  void askingASettledAnswerAgainDoesNotWriteItsListAgain() {
    IncrementalSolver tree = Solving.tree(Shapes.joins(random));
    List<FactBounds> values = Solving.settle(tree, Solving.EXACT).last().facts();
    assertThat(tree.refine(Solving.EXACT, Effort.DEFAULT).facts()).isNotEmpty().isSameAs(values);
  }

  @Test
  void anEditToALargeHierarchyCostsAFractionOfSolvingIt() {
    assertEditsAreCheap(Shapes.hierarchy(random, 25, 20_000));
  }

  @Test
  void anEditToOneOfManyCoresCostsAFractionOfSolvingThem() {
    List<List<String>> lineage = new ArrayList<>();
    for (int part = 0; part < 500; part++) {
      lineage.addAll(Shapes.join(random, "p" + part, 6, 20));
    }
    assertEditsAreCheap(lineage);
  }

  @Test
  void anAbsorbedClauseLosesNoneOfAWideCoresProgress() throws IOException {
    List<List<String>> lineage = RealLineage.clauses("wide/7e_conference_name");
    Policy policy = new Policy(Goal.TOP, 10, 0);
    IncrementalSolver tree = Solving.tree(lineage);
    Ranking before = Solving.of(tree, policy, Effort.DEFAULT, 8).last();
    assertThat(before.progress()).isEqualTo(Ranking.Progress.REFINING);
    List<List<String>> absorbed = Shapes.product(lineage.subList(0, 1), Shapes.parse("extra"));
    tree.lineage().add(absorbed);
    assertNoWider(tree.refine(policy, Solving.budget(1_000_000)), before);
    tree.lineage().remove(absorbed);
    assertNoWider(tree.refine(policy, Solving.budget(1_000_000)), before);
  }

  /** Powers do not depend on n. Siblings may be multiplied in another order, hence the margin. */
  private static void assertNoWider(Ranking after, Ranking before) {
    FactBounds now = after.facts().get(0);
    assertThat(before.facts())
        .filteredOn(fact -> fact.fact().equals(now.fact()))
        .singleElement()
        .satisfies(
            then -> {
              assertThat(now.lower())
                  .isGreaterThan(then.lower().subtract(then.lower().movePointLeft(6)));
              assertThat(now.upper()).isLessThan(then.upper().add(then.upper().movePointLeft(6)));
            });
  }

  /** Adds a clause with a new fact or removes an old one, and returns how to undo that. */
  private Consumer<IncrementalSolver> edit(
      IncrementalSolver tree, List<String> clause, String fresh) {
    if (random.nextBoolean() && tree.lineage().hasClause(clause)) {
      tree.lineage().remove(List.of(clause));
      return same -> same.lineage().add(List.of(clause));
    }
    tree.lineage().add(List.of(List.of(clause.get(0), clause.get(1), fresh)));
    return same -> same.lineage().deleteFacts(List.of(fresh));
  }

  private void assertEditsAreCheap(List<List<String>> lineage) {
    IncrementalSolver tree = Solving.tree(lineage);
    long fresh = Solving.settle(tree, Policy.DEFAULT).work();
    long whole = tree.save(pages).length + pages.written;
    for (int i = 0; i < 40; i++) {
      edit(tree, lineage.get(random.nextInt(lineage.size())), "new" + i);
      pages.written = 0;
      assertThat(Solving.settle(tree, Policy.DEFAULT).work()).isLessThan(fresh / 20);
      assertThat(tree.save(pages).length + pages.written).isLessThan(whole / 20);
    }
  }
}
