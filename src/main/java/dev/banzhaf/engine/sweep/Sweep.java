package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.Signed;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Bounds each fact's power in a maximum. Each call is for the steps after those of the last. */
public sealed interface Sweep permits BanzhafSweep, ShapleySweep {
  /** The cost of a sweep that is too large. */
  long NEVER = Long.MAX_VALUE;

  /** Plans the tables, and gives about the units of one pass, or {@link #NEVER}. */
  void plan(LongConsumer cost);

  void run();

  /** For a number below {@link Stages#factLimit}. Null for a fact in no clause. */
  @Nullable Signed power(int fact);

  /** What another sweep should go on from, or null if nothing is left to do. */
  @Nullable PointSums unfinished();
}
