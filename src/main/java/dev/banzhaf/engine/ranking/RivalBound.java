package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Node;
import org.jspecify.annotations.Nullable;

/**
 * The facts behind some place in a list, as two numbers: their greatest upper bound, and the
 * greatest among those of another scope than that one's.
 *
 * <p>A fact ahead of them may count its slack only against rivals of its own scope; see {@link
 * Place}. Whichever scope that is, one of the two numbers bounds all the rivals outside it.
 */
final class RivalBound implements Judge.Rivals {
  private final long factor;
  private final long noise;
  private long greatest;
  private @Nullable Node greatestScope;
  private long greatestElsewhere;

  RivalBound(StoppingRule rule, Candidate leading) {
    noise = rule.noise(leading.power().lo());
    factor = rule.factor();
  }

  void add(long bound, @Nullable Node scope) {
    if (scope == greatestScope) {
      greatest = Math.max(greatest, bound);
    } else if (bound > greatest) {
      greatestElsewhere = greatest;
      greatest = bound;
      greatestScope = scope;
    } else {
      greatestElsewhere = Math.max(greatestElsewhere, bound);
    }
  }

  @Override
  public void add(Candidate passed) {
    add(passed.power().hi(), passed.place().scope());
  }

  long greatest() {
    return greatest;
  }

  @Override
  public Verdict verdictOn(Candidate ahead) {
    Interval power = ahead.power();
    long outside = greatestScope == ahead.place().scope() ? greatestElsewhere : greatest;
    long floor = ahead.floorIn(greatestScope);
    long allowed = allowed(power.lo());
    boolean ordered = outside <= allowed && greatest <= allowed(floor);
    boolean certain = outside <= power.lo() && greatest <= floor;
    return new Verdict(
        ordered, outside <= allowed, certain, power.hi() <= allowed, power.isExact());
  }

  private long allowed(long power) {
    return Math.max(Real.times(power, factor, false), Real.plus(power, noise, false));
  }

  @Override
  public long units(Candidate candidate) {
    return 12;
  }
}
