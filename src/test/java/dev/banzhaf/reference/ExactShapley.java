package dev.banzhaf.reference;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import dev.banzhaf.reference.Circuit.Node;
import dev.banzhaf.reference.Reference.Range;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Shapley values in whole numbers. Multiplied out, a circuit is a sum of sets of facts with whole
 * coefficients, Harsanyi's dividends, and the members of a set share its dividend equally. So it is
 * enough to add up the dividends by the size of the set. One pass up does that for each node, and
 * one pass down finds what a dividend of each size there is worth to a fact.
 */
public final class ExactShapley {
  private final Circuit circuit;
  private final BigInteger[][] dividends;
  private final BigInteger[][] worth;

  private ExactShapley(Circuit circuit) {
    this.circuit = circuit;
    dividends = new BigInteger[circuit.nodes().size()][];
    worth = new BigInteger[dividends.length][];
  }

  /**
   * @param work the most products of two numbers in one pass; ten million take some seconds
   * @throws TooHardException if that is too few
   */
  public static Reference of(List<List<String>> clauses, long work) {
    Circuit circuit = Circuit.of(clauses, work / 10);
    int[] sizes = new int[circuit.nodes().size()];
    long needed = 0;
    for (int at = 0; at < sizes.length; at++) {
      Node node = circuit.nodes().get(at);
      int first = at <= Circuit.ONE ? 1 : sizes[node.first()];
      int second = at <= Circuit.ONE ? 1 : sizes[node.second()];
      sizes[at] = node.isProduct() ? first + second - 1 : Math.max(first, second) + 1;
      needed += node.isProduct() ? (long) first * second : sizes[at];
    }
    if (needed > work) {
      throw new TooHardException();
    }
    ExactShapley passes = new ExactShapley(circuit);
    passes.up(sizes);
    return passes.down();
  }

  private void up(int[] sizes) {
    for (int at = 0; at < sizes.length; at++) {
      Node node = circuit.nodes().get(at);
      BigInteger[] own = zeros(sizes[at]);
      worth[at] = zeros(sizes[at]);
      dividends[at] = own;
      BigInteger[] first = dividends[node.first()];
      BigInteger[] second = dividends[node.second()];
      if (at <= Circuit.ONE) {
        own[0] = BigInteger.valueOf(at);
      } else if (node.isProduct()) {
        for (int i = 0; i < first.length; i++) {
          for (int j = 0; j < second.length; j++) {
            own[i + j] = own[i + j].add(first[i].multiply(second[j]));
          }
        }
      } else {
        // second + fact x (first - second)
        Arrays.setAll(own, k -> get(second, k).add(get(first, k - 1)).subtract(get(second, k - 1)));
      }
    }
  }

  private Reference down() {
    int facts = circuit.facts().size();
    BigInteger unit = commonMultiple(facts + 1);
    Arrays.setAll(worth[circuit.root()], others -> unit.divide(BigInteger.valueOf(others + 1L)));
    BigInteger[] values = zeros(facts);
    for (int at = circuit.root(); at > Circuit.ONE; at--) {
      Node node = circuit.nodes().get(at);
      BigInteger[] own = worth[at];
      BigInteger[] first = dividends[node.first()];
      BigInteger[] second = dividends[node.second()];
      BigInteger[] toFirst = worth[node.first()];
      BigInteger[] toSecond = worth[node.second()];
      if (node.isProduct()) {
        Arrays.setAll(toFirst, k -> toFirst[k].add(dot(second, own, k)));
        Arrays.setAll(toSecond, k -> toSecond[k].add(dot(first, own, k)));
      } else {
        Arrays.setAll(toFirst, k -> toFirst[k].add(own[k + 1]));
        Arrays.setAll(toSecond, k -> toSecond[k].add(own[k]).subtract(own[k + 1]));
        // The circuit is the lineage's negation, so the fact gains what the circuit loses.
        BigInteger gain = dot(second, own, 0).subtract(dot(first, own, 0));
        values[node.fact()] = values[node.fact()].add(gain);
      }
      worth[at] = null;
      dividends[at] = null;
    }
    Map<String, Range> powers = new HashMap<>();
    for (int fact = 0; fact < facts; fact++) {
      powers.put(circuit.facts().get(fact), Range.of(values[fact], unit));
    }
    return new Reference(powers);
  }

  /** The least number that all from 1 to {@code most} divide. */
  private static BigInteger commonMultiple(int most) {
    BigInteger multiple = ONE;
    for (int k = 2; k <= most; k++) {
      BigInteger next = BigInteger.valueOf(k);
      multiple = multiple.multiply(next.divide(multiple.gcd(next)));
    }
    return multiple;
  }

  private static BigInteger dot(BigInteger[] dividends, BigInteger[] worth, int shift) {
    BigInteger sum = ZERO;
    for (int k = 0; k < dividends.length; k++) {
      sum = sum.add(dividends[k].multiply(worth[k + shift]));
    }
    return sum;
  }

  private static BigInteger get(BigInteger[] numbers, int k) {
    return k >= 0 && k < numbers.length ? numbers[k] : ZERO;
  }

  private static BigInteger[] zeros(int count) {
    BigInteger[] zeros = new BigInteger[count];
    Arrays.fill(zeros, ZERO);
    return zeros;
  }
}
