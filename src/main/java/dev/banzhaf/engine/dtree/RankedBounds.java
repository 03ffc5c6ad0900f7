package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A core's bounds, with a tournament over its inputs that finds the leading ones without a scan.
 * All its powers leave out the factor Q.
 */
public final class RankedBounds {
  /** A node of the tournament has 2^this children. */
  public static final int GROUP_BITS = 4;

  public static final int GROUP = 1 << GROUP_BITS;

  private final CoreBounds proven;
  private final List<long[]> peaks = new ArrayList<>();
  private Interval powerSum = Interval.ZERO;
  private int leadingInput;

  private RankedBounds(CoreBounds proven, long[] inputPeaks) {
    this.proven = proven;
    peaks.add(inputPeaks);
  }

  /** For a core that is about to be opened again. */
  public static RankedBounds placeholder() {
    CoreBounds unknown = new CoreBounds(Interval.CHANCE, Interval.CHANCE, new Interval[0], true);
    return new RankedBounds(unknown, new long[] {Real.ONE});
  }

  /** Ranks the inputs, once the steps before it have filled in the gains. */
  public static void of(
      Node[] inputs, CoreBounds bounds, Agenda agenda, Consumer<RankedBounds> result) {
    RankedBounds ranked = new RankedBounds(bounds, new long[inputs.length]);
    agenda.each(inputs.length, 8, i -> ranked.enter(inputs, i));
    for (long[] tier = ranked.peaks(0); tier.length > 1; ) {
      long[] below = tier;
      long[] above = new long[(below.length + GROUP - 1) / GROUP];
      agenda.each(below.length, i -> above[i / GROUP] = Math.max(above[i / GROUP], below[i]));
      ranked.peaks.add(above);
      tier = above;
    }
    agenda.then(() -> result.accept(ranked));
  }

  private void enter(Node[] inputs, int i) {
    long[] peak = peaks(0);
    Interval gain = proven.gains()[i];
    peak[i] = Real.times(gain.hi(), inputs[i].maxPower(), true);
    String leader = inputs[leadingInput].leader();
    if (Node.leading(peak[i], inputs[i].leader(), peak[leadingInput], leader) < 0) {
      leadingInput = i;
    }
    powerSum = powerSum.plus(gain.times(inputs[i].powerSum()));
  }

  public CoreBounds proven() {
    return proven;
  }

  /** Tier 0 bounds the powers in each input. Each further tier has the maxima of groups. */
  public long[] peaks(int tier) {
    return peaks.get(tier);
  }

  /** The tier that has one peak. */
  public int topTier() {
    return peaks.size() - 1;
  }

  public int leadingInput() {
    return leadingInput;
  }

  Interval powerSum() {
    return powerSum;
  }
}
