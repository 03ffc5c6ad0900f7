package dev.banzhaf.engine.elimination;

/** The chances of a core's inputs, at some precision. */
public interface Chances<N> {
  /** The chance that an input holds, for value 1, or fails, for value 0. */
  N of(int input, int value);

  default N ofLiteral(int literal) {
    return of(Literals.variable(literal), Literals.value(literal));
  }
}
