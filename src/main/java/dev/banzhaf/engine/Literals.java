package dev.banzhaf.engine;

/** A variable with a value, as {@code 2 * variable + value}. A list of them is a path. */
final class Literals {
  private Literals() {}

  static int absent(int variable) {
    return 2 * variable;
  }

  /** The same variable with the other value. */
  static int opposite(int literal) {
    return literal ^ 1;
  }

  static int variable(int literal) {
    return literal >> 1;
  }

  /** 1 for present, 0 for absent. */
  static int value(int literal) {
    return literal & 1;
  }
}
