package dev.banzhaf.engine.elimination;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/**
 * Exact tables at the speed of doubles. With each input's chances scaled to counts of its facts'
 * subsets, every result is an integer of at most 2^bits. A fact whose chance has b bits counts as b
 * facts. The plan is run modulo enough coprime numbers for the Chinese remainder theorem to give
 * those integers back.
 *
 * <p>In {@code x y | y z}, 5 of the 8 subsets fail. Runs modulo 3 and 4 would give 2 and 1, and 5
 * is the one number below 12 with those residues. So Q is 5/8.
 */
public final class ResidueTables extends FlatTables {
  /**
   * Each modulus lies just below 2^50, which {@link Kernel.Modular} needs, and gives at least this
   * many bits.
   */
  public static final int MODULUS_BITS = 49;

  /** Of the inputs in some row: the subsets in which each fails, and holds. */
  private final BigInteger[][] counts;

  /** The inputs in some row: first the variables, then the private ones. */
  private final IntList used = new IntList();

  private final List<BigInteger> moduli = new ArrayList<>();

  /** For each modulus: each used input's drop, then the chance that no row holds. */
  private final List<long[]> residues = new ArrayList<>();

  private BigInteger modulusProduct = BigInteger.ONE;
  private long modulus = (1L << (MODULUS_BITS + 1)) + 1;
  private Kernel kernel = new Kernel.Modular(modulus);
  private int bits;

  public ResidueTables(ContractionPlan plan, Agenda agenda) {
    super(plan, 2, agenda);
    counts = new BigInteger[2][formula.inputCount()];
  }

  public void solve(Chances<Dyadic> exact, Consumer<Solution<Dyadic>> result) {
    agenda.each(plan.variables.size(), i -> count(plan.variables.get(i), exact));
    agenda.each(formula.rowCount(), r -> count(formula.privateInput(r), exact));
    agenda.repeat(this::nextModulus);
    agenda.then(() -> releaseAnd(() -> reconstruct(result)));
  }

  private void count(int input, Chances<Dyadic> exact) {
    if (input != CoreFormula.NO_INPUT) {
      int size = formula.input(input).bits();
      counts[0][input] = exact.of(input, 0).loAt(-size);
      counts[1][input] = exact.of(input, 1).loAt(-size);
      used.add(input);
      bits += size;
      agenda.spend(16);
    }
  }

  private boolean nextModulus() {
    if (modulusProduct.bitLength() > bits + 1) {
      return false;
    }
    modulus -= 2;
    BigInteger candidate = BigInteger.valueOf(modulus);
    agenda.spend(100 + moduli.size() * 2L);
    if (modulusProduct.mod(candidate).gcd(candidate).equals(BigInteger.ONE)) {
      moduli.add(candidate);
      modulusProduct = modulusProduct.multiply(candidate);
      kernel = new Kernel.Modular(modulus);
      run();
      readResidues();
    }
    return true;
  }

  @Override
  void setRow(int table, int privateInput) {
    if (privateInput == CoreFormula.NO_INPUT) {
      fill(table, 1, 0);
    } else {
      double fails = residue(counts[0][privateInput]);
      fill(table, (fails + residue(counts[1][privateInput])) % (double) modulus, fails);
    }
  }

  @Override
  void setVariable(int table, int variable) {
    fill(table, residue(counts[0][variable]), residue(counts[1][variable]));
  }

  @Override
  void contract(Product product) {
    multiply(kernel, product, start(product.result()));
  }

  private double residue(BigInteger count) {
    boolean small = count.bitLength() <= MODULUS_BITS;
    return (double) (small ? count : count.mod(moduli.get(moduli.size() - 1))).longValue();
  }

  private void readResidues() {
    long[] read = new long[used.size() + 1];
    int[] size = {0};
    residues.add(read);
    readVariables(0, (v, at) -> read[size[0]++] = (long) (cells[start(at)] - cells[last(at)]));
    readPrivateInputs(0, (input, at) -> read[size[0]++] = (long) cells[last(at)]);
    agenda.then(() -> read[used.size()] = (long) cells[start(plan.root())]);
  }

  private void reconstruct(Consumer<Solution<Dyadic>> result) {
    List<BigInteger> basis = new ArrayList<>();
    agenda.each(moduli.size(), 500 + 10L * moduli.size(), m -> basis.add(basis(moduli.get(m))));
    List<Dyadic> drops = drops(Dyadic.ZERO);
    agenda.each(
        used.size(),
        i -> {
          int others = bits - formula.input(used.get(i)).bits();
          combine(basis, i, others, drop -> drops.set(used.get(i), drop));
        });
    combine(basis, used.size(), bits, fails -> result.accept(new Solution<>(fails, drops)));
  }

  /** The number that is 1 modulo this modulus, and 0 modulo the others. */
  private BigInteger basis(BigInteger of) {
    BigInteger others = modulusProduct.divide(of);
    return others.multiply(others.mod(of).modInverse(of));
  }

  /** Gives back one count of the subsets of some facts, as a chance. */
  private void combine(List<BigInteger> basis, int index, int ofBits, Consumer<Dyadic> result) {
    BigInteger[] sum = {BigInteger.ZERO};
    IntFunction<BigInteger> residue = m -> BigInteger.valueOf(residues.get(m)[index]);
    IntConsumer add = m -> sum[0] = sum[0].add(basis.get(m).multiply(residue.apply(m)));
    agenda.each(moduli.size(), 24 + 2L * moduli.size(), add);
    agenda.then(() -> result.accept(Dyadic.exactly(sum[0].mod(modulusProduct), -ofBits)));
  }
}
