package dev.banzhaf.engine.bounds;

/** Tunings under which small lineages reach the code for wide cores. */
public final class Tunings {
  private Tunings() {}

  /** Nothing is solved at once for being small, and probes start at their shallowest. */
  public static Tuning small(
      double branchCells,
      double narrowCells,
      long turnUnits,
      int quickExactFacts,
      boolean residues) {
    double residueCost = residues ? 0 : Double.POSITIVE_INFINITY;
    return new Tuning(
        branchCells, 1, narrowCells, 0, 0, 0, turnUnits, 1, 1, 48, quickExactFacts, residueCost);
  }
}
