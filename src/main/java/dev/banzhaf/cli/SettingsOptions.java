package dev.banzhaf.cli;

import dev.banzhaf.answer.Settings;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that a round's result depends on. */
final class SettingsOptions {
  @Option(
      names = "--goal",
      paramLabel = "GOAL",
      description =
          "TOP: the leading k facts, in order. RANK: all facts, in order. APPROX: a tight interval for every fact. EXACT: every value. Default: ${DEFAULT-VALUE}.")
  private Goal goal = Policy.DEFAULT.goal();

  @Option(
      names = "--k",
      paramLabel = "N",
      description = "How many leading facts to list, 1 to 1000. Default: ${DEFAULT-VALUE}.")
  private int k = Policy.DEFAULT.k();

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      description = "The relative error allowed, from 0 to below 1. Default: ${DEFAULT-VALUE}.")
  private double epsilon = Policy.DEFAULT.epsilon();

  @Option(
      names = "--measure",
      paramLabel = "MEASURE",
      description =
          "BANZHAF: how far a fact moves the result, on average. SHAPLEY: its part of the result. Default: ${DEFAULT-VALUE}.")
  private Measure measure = Settings.DEFAULT.measure();

  @Option(
      names = "--chance",
      paramLabel = "P",
      description =
          "The chance, from 0 to 1, that a fact is there, unless it has its own. Default: 0.5 under BANZHAF, 1 under SHAPLEY.")
  private @Nullable Double chance;

  @Option(
      names = "--budget",
      paramLabel = "UNITS",
      description = "Units of work for one round. Default: ${DEFAULT-VALUE}.")
  private long budget = Effort.DEFAULT.budget();

  @Option(
      names = "--max-rounds",
      paramLabel = "N",
      description = "Rounds after one event before LIMIT. Default: ${DEFAULT-VALUE}.")
  private int maxRounds = Settings.DEFAULT.maxRounds();

  @Option(
      names = "--max-tree-bytes",
      paramLabel = "BYTES",
      description = "Size of one answer's d-tree before LIMIT. Default: ${DEFAULT-VALUE}.")
  private long maxTreeBytes = Effort.DEFAULT.maxTreeBytes();

  @Option(
      names = "--max-exact-facts",
      paramLabel = "N",
      description =
          "Above this many facts, EXACT gives 15 digits in place of whole values. Default: ${DEFAULT-VALUE}.")
  private int maxExactFacts = Effort.DEFAULT.maxExactFacts();

  /** Ends the command with exit status 2, naming the flag, if one is out of range. */
  Settings settings() {
    require(k >= 1 && k <= Policy.MAX_K, "--k", "from 1 to " + Policy.MAX_K, k);
    require(epsilon >= 0 && epsilon < 1, "--epsilon", "from 0 to below 1", epsilon);
    if (chance != null) {
      require(chance >= 0 && chance <= 1, "--chance", "from 0 to 1", chance);
    }
    require(budget >= Effort.MIN_BUDGET, "--budget", "at least " + Effort.MIN_BUDGET, budget);
    require(maxRounds >= 1, "--max-rounds", "at least 1", maxRounds);
    require(maxTreeBytes >= 1, "--max-tree-bytes", "at least 1", maxTreeBytes);
    require(maxExactFacts >= 0, "--max-exact-facts", "at least 0", maxExactFacts);
    return new Settings(
        new Policy(goal, k, epsilon),
        new Effort(budget, maxTreeBytes, maxExactFacts),
        maxRounds,
        measure,
        chance);
  }

  /** Ends the command with exit status 2 unless a flag's value is in range. */
  static void require(boolean holds, String flag, String range, Object found) {
    if (!holds) {
      throw CommandException.usage(flag + " must be " + range + ", not " + found);
    }
  }
}
