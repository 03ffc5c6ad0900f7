package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Fraction;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateBuilder;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;

/** A random core whose inputs are ANDs and ORs of facts, with its numbers by brute force. */
public final class CountedFormula implements Chances<Dyadic> {
  public final CoreFormula formula;

  /** For each input, the subsets of its facts in which it fails, and in which it holds. */
  private final List<BigInteger[]> counts = new ArrayList<>();

  public final List<Node> inputs = new ArrayList<>();

  /** Each row has two or three variables, and most a private input too. */
  public CountedFormula(Random random, int variables, int rowCount, IntSupplier inputSize) {
    for (int v = 0; v < variables; v++) {
      addInput(inputSize.getAsInt(), random.nextBoolean());
    }
    int[][] rows = new int[Math.max(variables, rowCount)][];
    int[] own = new int[rows.length];
    for (int r = 0; r < rows.length; r++) {
      int[] row = random.ints(2 + random.nextInt(2), 0, variables).toArray();
      row[0] = r % variables;
      rows[r] = Arrays.stream(row).distinct().toArray();
      own[r] = random.nextInt(4) == 0 ? CoreFormula.NO_INPUT : inputs.size();
      if (own[r] != CoreFormula.NO_INPUT) {
        addInput(inputSize.getAsInt(), random.nextBoolean());
      }
    }
    formula = new CoreFormula(inputs.toArray(new Node[0]), variables, rows, own);
  }

  @Override
  public Dyadic of(int input, int value) {
    return Dyadic.exactly(counts.get(input)[value], -inputs.get(input).factCount());
  }

  /** The chance that no row holds, given some literals, each {@code 2 * input + value}. */
  public Fraction none(int... literals) {
    BigInteger[][] weights = counts.toArray(new BigInteger[0][]);
    for (int literal : literals) {
      weights[literal >> 1] = new BigInteger[] {BigInteger.ZERO, BigInteger.ZERO};
      weights[literal >> 1][literal & 1] = subsets(literal >> 1);
    }
    BigInteger sum = BigInteger.ZERO;
    for (int world = 0; world < 1 << formula.variables(); world++) {
      sum = sum.add(weigh(world, weights));
    }
    return Fraction.of(sum, -inputs.stream().mapToLong(input -> input.factCount()).sum());
  }

  public Fraction drop(int input) {
    return none(2 * input).minus(none(2 * input + 1));
  }

  private BigInteger weigh(int world, BigInteger[][] weights) {
    BigInteger product = BigInteger.ONE;
    for (int v = 0; v < formula.variables(); v++) {
      product = product.multiply(weights[v][world >> v & 1]);
    }
    for (int r = 0; r < formula.rowCount() && product.signum() != 0; r++) {
      boolean held = true;
      for (int v : formula.row(r)) {
        held &= (world >> v & 1) == 1;
      }
      int own = formula.privateInput(r);
      if (own != CoreFormula.NO_INPUT) {
        product = held ? product.multiply(weights[own][0]) : product.multiply(subsets(own));
      } else if (held) {
        return BigInteger.ZERO;
      }
    }
    return product;
  }

  private BigInteger subsets(int input) {
    return BigInteger.ONE.shiftLeft(inputs.get(input).factCount());
  }

  private void addInput(int size, boolean or) {
    GateBuilder gate = new GateBuilder(or ? Gate.Kind.OR : Gate.Kind.AND, new Agenda(), node -> {});
    for (int i = 0; i < size; i++) {
      gate.add(new Leaf(i, inputs.size() + ":" + i, Chance.HALF));
    }
    inputs.add(gate.build());
    BigInteger most = subsets(inputs.size() - 1).subtract(BigInteger.ONE);
    counts.add(new BigInteger[] {or ? BigInteger.ONE : most, or ? most : BigInteger.ONE});
  }
}
