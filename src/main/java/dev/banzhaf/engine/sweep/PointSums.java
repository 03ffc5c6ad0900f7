package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.DoubleInterval;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a {@link ShapleySweep} has come.
 *
 * @param points how many are done
 * @param stages how many the next point's plan has
 * @param skipped at least what the stages that were skipped add to any gain or loss
 * @param byFact the sums over those points, and null for a fact in no clause
 */
public record PointSums(int points, int stages, double skipped, List<@Nullable Sides> byFact) {
  /** About the heap of one fact's sums. */
  private static final long FACT_BYTES = 96;

  /** A rule's error is relative, so it holds for gains and losses apart. */
  record Sides(DoubleInterval gain, DoubleInterval loss) {
    static final Sides ZERO = new Sides(DoubleInterval.ZERO, DoubleInterval.ZERO);

    Sides plus(Sides other) {
      return new Sides(gain.plus(other.gain), other.isGain() ? loss : loss.plus(other.loss));
    }

    Sides times(DoubleInterval factor) {
      return new Sides(gain.times(factor), isGain() ? loss : loss.times(factor));
    }

    /** A loss of 0 stays exact. */
    private boolean isGain() {
      return loss.hi() == 0;
    }
  }

  public long heapBytes() {
    return FACT_BYTES * byFact.size();
  }

  public void save(ByteWriter out) {
    out.number(points).number(stages).doubleWord(skipped).number(byFact.size());
    for (Sides sides : byFact) {
      out.flag(sides != null);
      if (sides != null) {
        out.doubleNumber(sides.gain.lo()).doubleNumber(sides.gain.hi());
        out.doubleNumber(sides.loss.lo()).doubleNumber(sides.loss.hi());
      }
    }
  }

  public static PointSums load(ByteReader in) {
    PointSums sums = new PointSums(in.integer(), in.integer(), in.doubleWord(), new ArrayList<>());
    for (int left = in.below(Facts.MAX + 1); left > 0; left--) {
      sums.byFact.add(in.flag() ? new Sides(interval(in), interval(in)) : null);
    }
    return sums;
  }

  private static DoubleInterval interval(ByteReader in) {
    return new DoubleInterval(
        Double.longBitsToDouble(in.number()), Double.longBitsToDouble(in.number()));
  }
}
