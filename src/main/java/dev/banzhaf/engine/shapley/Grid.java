package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Quadrature;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigInteger;
import java.util.function.Consumer;

/** The points at which a tree is evaluated, and how their powers make the integral. */
public sealed interface Grid {
  /** About the bits of the numbers in an exact evaluation. */
  static int exactBits(Node root) {
    long bits = root.bits() + (long) root.factCount() * Digits.width(root);
    return (int) Math.min(Node.MAX_BITS, bits);
  }

  /** Short of exact precision, its error is about 2^-bits. */
  static Grid of(Node root, Precision precision, int bits) {
    return precision.equals(Precision.EXACT)
        ? new Digits(root.factCount(), root.bits(), Digits.width(root))
        : new Rule(Quadrature.of(root.factCount(), bits));
  }

  /** Points are numbered by rising t. */
  int size();

  Chance scale(int point);

  /** At least what a power of 1 at this point adds to the sum. */
  double weight(int point);

  /** Gives what a precise power adds to the sum. */
  void weigh(int point, Dyadic power, Precision precision, Agenda agenda, Consumer<Dyadic> result);

  /** What turns the sum into the integral, times {@link Unit#part}. */
  Dyadic factor();

  /** The points of a quadrature rule. */
  record Rule(Quadrature rule) implements Grid {
    @Override
    public int size() {
      return rule.size();
    }

    @Override
    public Chance scale(int point) {
      return Chance.of(rule.point(point));
    }

    @Override
    public double weight(int point) {
      return rule.weight(point);
    }

    @Override
    public void weigh(
        int point, Dyadic power, Precision precision, Agenda agenda, Consumer<Dyadic> result) {
      result.accept(power.times(Dyadic.of(weight(point), weight(point), 0), precision.bits()));
    }

    @Override
    public Dyadic factor() {
      double lo = Math.nextDown(1 / Math.nextUp(1 + rule.error()));
      double hi = Math.nextUp(1 / Math.nextDown(1 - rule.error()));
      return Dyadic.of(lo, hi, 0).times(Unit.SHAPLEY.part(), Precision.FINE.bits());
    }
  }

  /**
   * One point that gives the integral exactly. A power is a polynomial in t. At t = 2^-width its
   * coefficients lie so far apart that they are the digits of its exact value (Kronecker's
   * substitution), and the integral of t^k is 1 / (k + 1).
   *
   * <p>The power of x in {@code x | y} is 1 - t. At t = 1/16 that is 15/16, whose digits are 1 and
   * -1, so the integral is 1 - 1/2.
   *
   * @param bits every coefficient is a multiple of 2^-this
   * @param multiple of the numbers from 1 to {@code facts}
   */
  record Digits(int facts, int bits, int width, BigInteger multiple) implements Grid {
    /** The bits kept of an integral that no binary number holds. */
    private static final int QUOTIENT_BITS = 256;

    Digits(int facts, int bits, int width) {
      this(facts, bits, width, Unit.commonMultiple(facts));
    }

    /** Each set of k facts adds at most 2^k to a coefficient, so none exceeds 3^n. */
    private static int width(Node root) {
      return root.bits() + 8 * root.factCount() / 5 + 2;
    }

    @Override
    public int size() {
      return 1;
    }

    @Override
    public Chance scale(int point) {
      return Chance.twoTo(-width);
    }

    @Override
    public double weight(int point) {
      return 1;
    }

    /** Takes the digits off from the right, where those of the highest degree are. */
    @Override
    public void weigh(
        int point, Dyadic power, Precision precision, Agenda agenda, Consumer<Dyadic> result) {
      BigInteger[] left = {power.loAt(-bits - (facts - 1L) * width)};
      BigInteger[] sum = {BigInteger.ZERO};
      BigInteger half = BigInteger.ONE.shiftLeft(width - 1);
      BigInteger mask = half.shiftLeft(1).subtract(BigInteger.ONE);
      agenda.eachBackward(
          facts,
          degree -> {
            BigInteger raised = left[0].add(half);
            BigInteger digit = raised.and(mask).subtract(half);
            left[0] = raised.shiftRight(width);
            sum[0] = sum[0].add(digit.multiply(multiple.divide(BigInteger.valueOf(degree + 1L))));
            agenda.spend(24 + raised.bitLength() / 64);
          });
      agenda.then(() -> result.accept(overMultiple(sum[0])));
    }

    private Dyadic overMultiple(BigInteger sum) {
      Dyadic part = Unit.SHAPLEY.part();
      int shift = QUOTIENT_BITS + multiple.bitLength();
      BigInteger[] quotient = sum.multiply(part.lo()).shiftLeft(shift).divideAndRemainder(multiple);
      long exponent = part.exponent() - bits - shift;
      if (quotient[1].signum() != 0) {
        return new Dyadic(quotient[0], quotient[0].add(BigInteger.ONE), exponent);
      }
      int zeros = quotient[0].getLowestSetBit();
      return zeros < 0
          ? Dyadic.ZERO
          : Dyadic.exactly(quotient[0].shiftRight(zeros), exponent + zeros);
    }

    @Override
    public Dyadic factor() {
      return Dyadic.ONE;
    }
  }
}
