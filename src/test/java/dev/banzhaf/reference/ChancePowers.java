package dev.banzhaf.reference;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;

import dev.banzhaf.reference.Circuit.Node;
import dev.banzhaf.reference.Reference.Range;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Banzhaf powers at any chances: the derivatives of a circuit, in decimals of 50 digits. */
public final class ChancePowers {
  private static final MathContext DIGITS = new MathContext(50);

  /** Far above the rounding error of sums and products of positive numbers. */
  private static final BigDecimal ERROR = new BigDecimal("1E-35");

  private ChancePowers() {}

  public static Reference of(Circuit circuit, Map<String, Double> chances) {
    BigDecimal[] chance =
        circuit.facts().stream()
            .map(f -> new BigDecimal(chances.get(f)))
            .toArray(BigDecimal[]::new);
    BigDecimal[] value = zeros(circuit.nodes().size() + 1);
    value[Circuit.ONE] = ONE;
    for (int at = Circuit.ONE + 1; at <= circuit.root(); at++) {
      Node node = circuit.nodes().get(at);
      if (node.isProduct()) {
        add(value, at, value[node.first()], value[node.second()]);
      } else {
        add(value, at, value[node.first()], chance[node.fact()]);
        add(value, at, value[node.second()], ONE.subtract(chance[node.fact()]));
      }
    }
    BigDecimal[] weight = zeros(value.length);
    BigDecimal[] present = zeros(chance.length);
    BigDecimal[] absent = zeros(chance.length);
    weight[circuit.root()] = ONE;
    for (int at = circuit.root(); at > Circuit.ONE; at--) {
      Node node = circuit.nodes().get(at);
      if (node.isProduct()) {
        add(weight, node.first(), weight[at], value[node.second()]);
        add(weight, node.second(), weight[at], value[node.first()]);
      } else {
        add(weight, node.first(), weight[at], chance[node.fact()]);
        add(weight, node.second(), weight[at], ONE.subtract(chance[node.fact()]));
        add(present, node.fact(), weight[at], value[node.first()]);
        add(absent, node.fact(), weight[at], value[node.second()]);
      }
    }
    Map<String, Range> powers = new HashMap<>();
    for (int fact = 0; fact < chance.length; fact++) {
      powers.put(
          circuit.facts().get(fact),
          Range.around(absent[fact].subtract(present[fact]), absent[fact].multiply(ERROR)));
    }
    return new Reference(powers);
  }

  private static void add(BigDecimal[] sums, int at, BigDecimal one, BigDecimal other) {
    sums[at] = sums[at].add(one.multiply(other), DIGITS);
  }

  private static BigDecimal[] zeros(int count) {
    BigDecimal[] zeros = new BigDecimal[count];
    Arrays.fill(zeros, ZERO);
    return zeros;
  }
}
