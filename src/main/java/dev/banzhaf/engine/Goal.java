package dev.banzhaf.engine;

/** When refinement may stop. */
public enum Goal {
  /** The leading k facts, in an order proven within epsilon (IchiBan). */
  TOP,
  /** All facts, in an order proven within epsilon (IchiBan). */
  RANK,
  /** All facts, each with an interval that is tight within epsilon (AdaBan). */
  APPROX,
  /** All facts, each with its exact value (ExaBan). Where there is no value, within 1E-9. */
  EXACT
}
