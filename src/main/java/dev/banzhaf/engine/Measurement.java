package dev.banzhaf.engine;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.internal.Internal;
import java.util.Objects;

/**
 * What an answer's powers mean.
 *
 * @param chance that of each fact that has none of its own
 */
@Internal
public record Measurement(Measure measure, double chance) {
  public static final Measurement DEFAULT = of(Measure.BANZHAF);

  public Measurement {
    Objects.requireNonNull(measure, "measure");
    chance = Chance.checked(chance);
  }

  public static Measurement of(Measure measure) {
    return new Measurement(measure, measure.defaultChance());
  }
}
