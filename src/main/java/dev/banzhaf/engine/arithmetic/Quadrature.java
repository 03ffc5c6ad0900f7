package dev.banzhaf.engine.arithmetic;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A Gauss-Legendre rule on [0, 1], with a proven relative error for the powers of up to n facts.
 *
 * <p>Such a power, at the chance t, is a sum of the terms t^k (1-t)^(n-1-k) with coefficients that
 * are not negative. With fewer facts it is too, once multiplied by t + (1-t). So the rule is no
 * further off for any power than for the worst of those n terms, and that is measured for the very
 * doubles in use. How well the points were found decides only how small the error is.
 *
 * <p>Scaled to the binomial chance of k in n - 1, every term has the integral 1/n. Each point's
 * chances are built outward from the likeliest by their ratios, and divided by their own sum. All
 * of that is positive, so counting the roundings bounds it. The chances rise and then fall, so once
 * one is below {@link #CUT} of the first, all further ones are, and they are left out.
 */
public final class Quadrature {
  /** The bits that leave room for other roundings within a relative error of 1E-9. */
  public static final int FINE = 38;

  private static final int MAX_FACTS = 1 << 22;
  private static final double CUT = 0x1p-80;

  /** The first guesses have two digits or more, and each step doubles them. */
  private static final int NEWTON_STEPS = 5;

  private static final int KEPT_RULES = 64;

  private record Key(int facts, int bits) {}

  /** The one that was used last comes last. */
  private static final Map<Key, Quadrature> KEPT = new LinkedHashMap<>(16, 0.75f, true);

  private final double[] points;
  private final double[] weights;
  private final double error;

  private Quadrature(Key key) {
    points = new double[sizeFor(key.facts, key.bits)];
    weights = new double[points.length];
    findPoints();
    error = measure(key.facts);
  }

  /**
   * A rule whose error is about 2^-bits at most, as far as doubles allow. The count is rounded up
   * by less than a quarter, so that most edits keep their rule.
   */
  public static Quadrature of(int facts, int bits) {
    if (facts < 0 || facts > MAX_FACTS || bits < 1) {
      throw new IllegalArgumentException("no rule for " + facts + " facts and " + bits + " bits");
    }
    int step = Math.max(1, Integer.highestOneBit(facts) / 4);
    Key key = new Key(Math.max(1, (facts + step - 1) / step * step), bits);
    Quadrature rule;
    synchronized (KEPT) {
      rule = KEPT.get(key);
    }
    if (rule == null) {
      // Outside the lock, so that a large rule holds up no other thread.
      rule = new Quadrature(key);
      synchronized (KEPT) {
        KEPT.put(key, rule);
        if (KEPT.size() > KEPT_RULES) {
          KEPT.remove(KEPT.keySet().iterator().next());
        }
      }
    }
    return rule;
  }

  public int size() {
    return points.length;
  }

  /** They rise, strictly between 0 and 1. Each is a multiple of 2^-53, so 1 - t is exact. */
  public double point(int j) {
    return points[j];
  }

  public double weight(int j) {
    return weights[j];
  }

  /** The rule's exact sum is the integral times something from 1 - error to 1 + error. */
  public double error() {
    return error;
  }

  /**
   * A rule of m points first misses the Legendre polynomial of degree 2m. The product is the square
   * of that polynomial's part in a term, and is 0 once the rule is exact.
   */
  private static int sizeFor(int n, int bits) {
    double enough = StrictMath.scalb(1.0, -2 * Math.min(bits, 50) - 3);
    double product = 1;
    int degree = 0;
    while (product > enough) {
      degree++;
      product *= (double) (n - degree) / (n + degree);
    }
    return (degree + 1) / 2;
  }

  /** The lower half by Newton's method, and the upper as its mirror image. */
  private void findPoints() {
    int m = points.length;
    double[] t = new double[(m + 1) / 2];
    for (int j = 0; j < t.length; j++) {
      double angle = Math.PI * (j + 0.75) / (m + 0.5);
      double sine = StrictMath.sin(angle / 2 + 1 / (16 * (m + 0.5) * m * StrictMath.tan(angle)));
      t[j] = sine * sine;
    }
    for (int step = 0; step < NEWTON_STEPS; step++) {
      improve(t);
    }
    for (int j = 0; j < t.length; j++) {
      points[m - 1 - j] = 2 * j + 1 == m ? 0.5 : 1 - t[j];
      points[j] = 1 - points[m - 1 - j];
      weights[m - 1 - j] = weights[j];
    }
  }

  /**
   * The recurrence of P(k) at 1 - 2t is written in k (P(k) - P(k-1)), which keeps the digits of a
   * small t.
   */
  private void improve(double[] t) {
    int m = points.length;
    double[] value = new double[t.length];
    double[] rise = new double[t.length];
    Arrays.fill(value, 1);
    for (int k = 1; k <= m; k++) {
      double factor = 4.0 * k - 2;
      double inverse = 1.0 / k;
      for (int j = 0; j < t.length; j++) {
        rise[j] -= factor * t[j] * value[j];
        value[j] += inverse * rise[j];
      }
    }
    for (int j = 0; j < t.length; j++) {
      double spread = 2 * t[j] * (1 - t[j]);
      double slope = rise[j] - 2 * t[j] * m * value[j];
      weights[j] = 2 * spread / (slope * slope);
      t[j] -= spread * value[j] / slope;
    }
  }

  /** The rule is symmetric, so half the points and half the terms tell all. */
  private double measure(int n) {
    double[] sums = new double[(n + 1) / 2];
    // By Hoeffding's inequality, the cut comes within this many steps.
    int reach = 3 + (int) (6 * StrictMath.sqrt(n));
    double[] chances = new double[2 * reach + 1];
    int longest = 0;
    for (int j = 0; 2 * j < points.length; j++) {
      double weight = 2 * j + 1 == points.length ? weights[j] / 2 : weights[j];
      longest = Math.max(longest, addChances(n - 1, points[j], weight, chances, sums));
    }
    if (n % 2 == 1) {
      sums[n / 2] *= 2;
    }
    double worst = 0;
    for (double sum : sums) {
      worst = Math.max(worst, Math.abs(n * sum - 1));
    }
    // A chance is rounded four times in each step, and its divisor as often, and twice more for the
    // additions. What was cut is missing from that divisor, and from the sums.
    double rounding = (10.0 * longest + points.length + 8) * 0x1.1p-53 + 4.0 * n * CUT;
    return Math.nextUp(worst + rounding * (1 + worst));
  }

  /** Adds the weighted chances of k and of trials - k to one sum. Gives the most steps taken. */
  private static int addChances(
      int trials, double t, double weight, double[] chances, double[] sums) {
    int first = (int) (t * (trials + 1));
    int shift = chances.length / 2 - first;
    chances[first + shift] = 1;
    double total = 1;
    double odds = t / (1 - t);
    int high = first;
    for (double chance = 1; high < trials && chance >= CUT; total += chance) {
      chance *= odds * (trials - high) / (high + 1);
      chances[++high + shift] = chance;
    }
    int low = first;
    for (double chance = 1; low > 0 && chance >= CUT; total += chance) {
      chance *= low / (odds * (trials - low + 1));
      chances[--low + shift] = chance;
    }
    double scale = weight / total;
    for (int k = low; k <= high; k++) {
      sums[Math.min(k, trials - k)] += scale * chances[k + shift];
    }
    return Math.max(high - first, first - low);
  }
}
