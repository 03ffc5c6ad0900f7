package dev.banzhaf.engine.elimination;

/** A variable with a value, as {@code 2 * variable + value}. A list of them is a path. */
public final class Literals {
  private Literals() {}

  public static int absent(int variable) {
    return 2 * variable;
  }

  /** The same variable with the other value. */
  public static int opposite(int literal) {
    return literal ^ 1;
  }

  public static int variable(int literal) {
    return literal >> 1;
  }

  /** 1 for present, 0 for absent. */
  public static int value(int literal) {
    return literal & 1;
  }
}
