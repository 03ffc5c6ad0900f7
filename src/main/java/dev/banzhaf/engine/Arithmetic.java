package dev.banzhaf.engine;

import java.util.function.BinaryOperator;
import java.util.function.ToIntFunction;

/**
 * Interval arithmetic at one precision, for code that serves both {@link Interval} and {@link
 * Dyadic}.
 *
 * @param cost the units of work in one operation that gave this result
 */
record Arithmetic<N>(
    N zero,
    N one,
    BinaryOperator<N> adder,
    BinaryOperator<N> multiplier,
    BinaryOperator<N> subtracter,
    ToIntFunction<N> cost) {

  N plus(N a, N b, Agenda agenda) {
    return counted(adder.apply(a, b), agenda);
  }

  N times(N a, N b, Agenda agenda) {
    return counted(multiplier.apply(a, b), agenda);
  }

  /** The difference, where it is known not to be negative. */
  N minus(N a, N b, Agenda agenda) {
    return counted(subtracter.apply(a, b), agenda);
  }

  private N counted(N result, Agenda agenda) {
    agenda.spend(cost.applyAsInt(result));
    return result;
  }
}
