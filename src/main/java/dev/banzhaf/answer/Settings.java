package dev.banzhaf.answer;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Measurement;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.arithmetic.Chance;
import org.jspecify.annotations.Nullable;

/**
 * Everything but the events that a round's result depends on. Each update records it.
 *
 * @param policy the policy of answers that have none of their own
 * @param maxRounds rounds after one event before {@code LIMIT}
 * @param chance of facts that have none of their own; null for the default of the measure in force
 */
public record Settings(
    Policy policy, Effort effort, int maxRounds, Measure measure, @Nullable Double chance) {
  public static final Settings DEFAULT = new Settings(Policy.DEFAULT, Effort.DEFAULT, 10_000);

  public Settings {
    if (maxRounds < 1) {
      throw new IllegalArgumentException("the most rounds must be at least 1, not " + maxRounds);
    }
    String fault = chance == null ? null : Chance.fault(chance);
    if (fault != null) {
      throw new IllegalArgumentException("chance: " + fault);
    }
  }

  /** Settings for Banzhaf values, at the default chance. */
  public Settings(Policy policy, Effort effort, int maxRounds) {
    this(policy, effort, maxRounds, Measure.BANZHAF, null);
  }

  public Measurement measurement() {
    return chance == null ? Measurement.of(measure) : new Measurement(measure, chance);
  }

  /** Whether an answer that asks for nothing else is plain under these. */
  public boolean isPlain() {
    return measurement().equals(Measurement.DEFAULT);
  }

  /**
   * These as an update records them. A chance that is the measure's default is left out, so that
   * settings which give the same update are equal.
   */
  public Settings recorded() {
    double inForce = measurement().chance();
    return new Settings(
        policy, effort, maxRounds, measure, inForce == measure.defaultChance() ? null : inForce);
  }
}
