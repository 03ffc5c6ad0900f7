package dev.banzhaf.engine.arithmetic;

import dev.banzhaf.engine.work.Agenda;
import java.util.function.BinaryOperator;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Interval arithmetic at one precision, so that one formula serves both {@link Interval} and {@link
 * Dyadic}. Every operation rounds outward.
 *
 * @param subtracter only for differences that are known not to be negative
 * @param cost the units of work in one operation that gave this result
 * @param agenda is charged that cost, unless the caller counts the work itself
 */
public record Arithmetic<N>(
    N one,
    BinaryOperator<N> adder,
    BinaryOperator<N> multiplier,
    BinaryOperator<N> subtracter,
    ToIntFunction<N> cost,
    @Nullable Agenda agenda) {
  public static final Arithmetic<Interval> UNCOUNTED = ofIntervals(null);

  public static Arithmetic<Interval> ofIntervals(@Nullable Agenda agenda) {
    return new Arithmetic<>(
        Interval.ONE, Interval::plus, Interval::times, Interval::minus, result -> 2, agenda);
  }

  public static Arithmetic<Dyadic> ofDyadics(Precision precision, Agenda agenda) {
    int bits = precision.bits();
    BinaryOperator<Dyadic> plus = (a, b) -> a.plus(b, bits);
    BinaryOperator<Dyadic> times = (a, b) -> a.times(b, bits);
    BinaryOperator<Dyadic> minus = (a, b) -> a.minus(b, bits);
    return new Arithmetic<>(Dyadic.ONE, plus, times, minus, Dyadic::cost, agenda);
  }

  public N plus(N a, N b) {
    return counted(adder.apply(a, b));
  }

  public N times(N a, N b) {
    return counted(multiplier.apply(a, b));
  }

  public N minus(N a, N b) {
    return counted(subtracter.apply(a, b));
  }

  private N counted(N result) {
    if (agenda != null) {
      agenda.spend(cost.applyAsInt(result));
    }
    return result;
  }
}
