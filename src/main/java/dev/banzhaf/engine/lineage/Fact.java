package dev.banzhaf.engine.lineage;

/** A fact of the lineage. Only {@link Facts} changes it, and keeps its counts in step. */
public final class Fact {
  private final String name;
  private final int id;
  private int uses;
  private boolean exogenous;

  /** Its own, or NaN. */
  private double chance = Double.NaN;

  Fact(String name, int id) {
    this.name = name;
    this.id = id;
  }

  public String name() {
    return name;
  }

  /** Its number in clauses and in storage. A fact that has left gives it up. */
  public int id() {
    return id;
  }

  /** How many clauses hold it. */
  int uses() {
    return uses;
  }

  boolean isExogenous() {
    return exogenous;
  }

  /** Whether it counts in n, and gets a value. */
  boolean isCounted() {
    return uses > 0 && !exogenous;
  }

  /** Whether it is in a clause, is marked or has a chance of its own. */
  public boolean isNamed() {
    return uses > 0 || exogenous || hasChance();
  }

  boolean hasChance() {
    return !Double.isNaN(chance);
  }

  double chanceOr(double usual) {
    return hasChance() ? chance : usual;
  }

  /** NaN takes its own chance away. */
  void setChance(double own) {
    chance = own;
  }

  void set(int newUses, boolean isExogenous) {
    uses = newUses;
    exogenous = isExogenous;
  }
}
