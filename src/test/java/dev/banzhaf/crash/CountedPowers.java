package dev.banzhaf.crash;

import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Each fact's power by its definition, from the result of every world. Powers come times {@link
 * #scale}, which makes them exact decimals.
 *
 * @param results by the set of present facts, as bits
 */
record CountedPowers(BigDecimal[] results, double[] chances) {
  BigDecimal scale() {
    return BigDecimal.valueOf(factorial(chances.length));
  }

  BigDecimal[] banzhaf() {
    BigDecimal[] powers = new BigDecimal[chances.length];
    for (int fact = 0; fact < powers.length; fact++) {
      double[] without = chances.clone();
      without[fact] = 0;
      BigDecimal[] worlds = worlds(without);
      BigDecimal change = BigDecimal.ZERO;
      for (int world = 0; world < results.length; world++) {
        change = change.add(worlds[world].multiply(change(fact, world)));
      }
      powers[fact] = change.multiply(scale());
    }
    return powers;
  }

  /** The Shapley values among the facts of each world, weighted by that world's chance. */
  BigDecimal[] shapley() {
    BigDecimal[] powers = new BigDecimal[chances.length];
    Arrays.fill(powers, BigDecimal.ZERO);
    BigDecimal[] worlds = worlds(chances);
    for (int world = 0; world < results.length; world++) {
      for (int fact = 0; fact < powers.length && worlds[world].signum() > 0; fact++) {
        if ((world >> fact & 1) == 1) {
          powers[fact] = powers[fact].add(worlds[world].multiply(shapley(fact, world)));
        }
      }
    }
    return powers;
  }

  private BigDecimal shapley(int fact, int world) {
    int others = world & ~(1 << fact);
    int size = Integer.bitCount(world);
    BigDecimal sum = BigDecimal.ZERO;
    int ahead = others;
    do {
      int count = Integer.bitCount(ahead);
      long orders = factorial(count) * factorial(size - 1 - count);
      sum = sum.add(change(fact, ahead).multiply(BigDecimal.valueOf(orders)));
      ahead = (ahead - 1) & others;
    } while (ahead != others);
    return sum.multiply(BigDecimal.valueOf(factorial(chances.length) / factorial(size)));
  }

  private BigDecimal change(int fact, int world) {
    return results[world | 1 << fact].subtract(results[world]);
  }

  /** The chance of each world. */
  private static BigDecimal[] worlds(double[] chances) {
    BigDecimal[] worlds = new BigDecimal[1 << chances.length];
    worlds[0] = BigDecimal.ONE;
    for (int fact = 0; fact < chances.length; fact++) {
      BigDecimal there = new BigDecimal(chances[fact]);
      for (int world = 0; world < 1 << fact; world++) {
        worlds[world | 1 << fact] = worlds[world].multiply(there);
        worlds[world] = worlds[world].subtract(worlds[world | 1 << fact]);
      }
    }
    return worlds;
  }

  private static long factorial(int n) {
    return n == 0 ? 1 : n * factorial(n - 1);
  }
}
