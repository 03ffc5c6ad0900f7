package dev.banzhaf.bench.engine;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.Ranking;
import dev.banzhaf.engine.Shapes;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Taking a lineage in, and its first round, on shapes that each stress one part of the engine. */
@State(Scope.Thread)
public class RoundKernels {
  /** Merging twins, a long thin decomposition, and tables. */
  @Param({"hierarchical", "chain", "grid"})
  public String shape;

  private List<List<String>> clauses;

  @Setup
  public void generate() {
    clauses =
        switch (shape) {
          case "hierarchical" -> Shapes.hierarchical(1_000);
          case "chain" -> Shapes.chain(1_000);
          default -> Shapes.grid(10);
        };
  }

  @Benchmark
  public IncrementalSolver intake() {
    IncrementalSolver tree = new IncrementalSolver();
    tree.lineage().replace(clauses, List.of(), Map.of());
    return tree;
  }

  @Benchmark
  public Ranking intakeAndRound() {
    return intake().refine(Policy.DEFAULT, Effort.DEFAULT);
  }
}
