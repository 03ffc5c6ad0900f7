package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A maximum of one-clause terms by falling weight, and its powers from their definitions. */
@SuppressWarnings("ArrayRecordComponent")
record Maximum(List<Term> terms, double[] chances) {
  /** Only a division by n! is rounded to it. */
  private static final MathContext DIGITS = new MathContext(60);

  private static final double[] ODD = {0, 1, 0.5, 0x1p-1074, 1e-200, 1e-9, Math.nextDown(1.0)};

  record Term(BigDecimal weight, int[] clause) {}

  /** The chances are all 1, all 1/2, middling, or some of them odd, for kinds from 0 to 3. */
  static Maximum random(Random random, int kind) {
    int facts = 1 + random.nextInt(kind == 3 ? 6 : 8);
    int common = random.nextInt(4) == 0 ? random.nextInt(3) : 0;
    int offset = 50 * random.nextInt(3);
    int spread = random.nextBoolean() ? 3 : 100;
    double density = 0.1 + 0.4 * random.nextDouble();
    List<Term> terms = new ArrayList<>();
    for (int left = 1 + random.nextInt(12); left > 0; left--) {
      int sure = random.nextInt(30) == 0 ? -1 : random.nextInt(facts);
      int[] clause =
          IntStream.range(0, facts)
              .filter(fact -> fact < common || fact == sure || random.nextDouble() < density)
              .toArray();
      terms.add(new Term(BigDecimal.valueOf(random.nextInt(spread) - offset, 1), clause));
    }
    terms.sort(Comparator.comparing(Term::weight).reversed());
    double[] chances = new double[facts];
    for (int fact = 0; fact < facts; fact++) {
      boolean odd = kind == 3 && random.nextBoolean();
      double usual = kind < 2 ? 1.0 / (1 + kind) : 0.2 + 0.8 * random.nextDouble();
      chances[fact] = odd ? ODD[random.nextInt(ODD.length)] : usual;
    }
    return new Maximum(terms, chances);
  }

  Stages stages(Agenda agenda) {
    Stages stages = new Stages(fact -> chances[fact], agenda);
    agenda.each(terms, term -> stages.add(term.weight, List.of(term.clause)));
    agenda.then(stages::close);
    return stages;
  }

  boolean has(int fact) {
    return terms.stream().flatMapToInt(term -> Arrays.stream(term.clause)).anyMatch(f -> f == fact);
  }

  BigDecimal greatestWeight() {
    return terms.get(0).weight.abs().max(terms.get(terms.size() - 1).weight.abs());
  }

  /** The expected change when it is added. */
  BigDecimal banzhaf(int fact) {
    BigDecimal sum = BigDecimal.ZERO;
    for (int set = 0; set < 1 << chances.length; set++) {
      if ((set >> fact & 1) == 0) {
        sum = sum.add(change(set, fact).multiply(chanceOf(set, fact)));
      }
    }
    return sum;
  }

  /** Over the sets of facts that may be present: its mean change over all orders of the set. */
  BigDecimal shapley(int fact) {
    int n = chances.length;
    BigDecimal[] changes = new BigDecimal[1 << n];
    Arrays.setAll(changes, set -> change(set, fact));
    BigDecimal sum = BigDecimal.ZERO;
    for (int others = 0; others < 1 << n; others++) {
      BigDecimal chance = (others >> fact & 1) == 0 ? chanceOf(others, fact) : BigDecimal.ZERO;
      int count = Integer.bitCount(others);
      BigDecimal within = BigDecimal.ZERO;
      for (int ahead = others; chance.signum() != 0; ahead = ahead - 1 & others) {
        int k = Integer.bitCount(ahead);
        long orders = factorial(k) * factorial(count - k) * (factorial(n) / factorial(count + 1));
        within = within.add(changes[ahead].multiply(BigDecimal.valueOf(orders)));
        if (ahead == 0) {
          break;
        }
      }
      sum = sum.add(within.multiply(chance));
    }
    return sum.multiply(new BigDecimal(chances[fact]))
        .divide(BigDecimal.valueOf(factorial(n)), DIGITS);
  }

  private static long factorial(int n) {
    return n == 0 ? 1 : n * factorial(n - 1);
  }

  /** That just this set is present, of all facts but one. */
  private BigDecimal chanceOf(int set, int but) {
    BigDecimal product = BigDecimal.ONE;
    for (int fact = 0; fact < chances.length; fact++) {
      BigDecimal p = new BigDecimal(chances[fact]);
      if (fact != but) {
        product = product.multiply((set >> fact & 1) == 1 ? p : BigDecimal.ONE.subtract(p));
      }
    }
    return product;
  }

  private BigDecimal change(int set, int fact) {
    return result(set | 1 << fact).subtract(result(set));
  }

  private BigDecimal result(int set) {
    for (Term term : terms) {
      if (Arrays.stream(term.clause).allMatch(fact -> (set >> fact & 1) == 1)) {
        return term.weight;
      }
    }
    return BigDecimal.ZERO;
  }
}
