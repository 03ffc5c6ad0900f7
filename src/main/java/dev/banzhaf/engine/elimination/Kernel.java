package dev.banzhaf.engine.elimination;

/**
 * The inner loops of a table product, in doubles or modulo a number held in a double. The tile
 * loops index all their arrays alike, which is what the JIT needs to vectorise them. Each kind has
 * its own copy of each loop, so that no cell costs a call. Each cell's sum has a fixed order, so
 * the results are the same on any machine.
 */
sealed interface Kernel {
  /** {@code sum = a * b}, over the first cells. */
  void multiply(double[] sum, double[] a, double[] b, int count);

  /** {@code sum += a * b}, over the first cells. */
  void accumulate(double[] sum, double[] a, double[] b, int count);

  /** Adds each cell of a tile to {@code cells[start + map[i]]}. */
  void scatter(double[] tile, int[] map, double[] cells, int start);

  /** Adds a whole product of at most 8 variables to its result. The tables start at c, a and b. */
  void small(double[] cells, Product product, int c, int a, int b);

  /** Rounded to nearest; the caller counts the roundings. */
  record Plain() implements Kernel {
    @Override
    public void multiply(double[] sum, double[] a, double[] b, int count) {
      for (int i = 0; i < count; i++) {
        sum[i] = a[i] * b[i];
      }
    }

    @Override
    public void accumulate(double[] sum, double[] a, double[] b, int count) {
      for (int i = 0; i < count; i++) {
        sum[i] += a[i] * b[i];
      }
    }

    @Override
    public void scatter(double[] tile, int[] map, double[] cells, int start) {
      for (int i = 0; i < map.length; i++) {
        cells[start + map[i]] += tile[i];
      }
    }

    @Override
    public void small(double[] cells, Product product, int c, int a, int b) {
      byte[] at = Bits.GATHERED;
      int maskC = product.resultMask() << 8;
      int maskA = product.leftMask() << 8;
      int maskB = product.rightMask() << 8;
      int count = 1 << product.arity();
      for (int i = 0; i < count; i++) {
        cells[c + (at[maskC + i] & 0xFF)] +=
            cells[a + (at[maskA + i] & 0xFF)] * cells[b + (at[maskB + i] & 0xFF)];
      }
    }
  }

  /**
   * Exact, on integers of size at most a modulus below 2^50. A fused multiply-add recovers what a
   * product rounds away. The estimated quotient is off by under 3/4, so the remainder is in range.
   */
  record Modular(double modulus, double inverse) implements Kernel {
    Modular(long modulus) {
      this((double) modulus, 1.0 / (double) modulus);
    }

    private static double fold(double sum, double a, double b, double modulus, double inverse) {
      double product = a * b;
      double quotient = Math.rint((product + sum) * inverse);
      return Math.fma(quotient, -modulus, product) + Math.fma(a, b, -product) + sum;
    }

    @Override
    public void multiply(double[] sum, double[] a, double[] b, int count) {
      double m = modulus;
      double inv = inverse;
      for (int i = 0; i < count; i++) {
        sum[i] = fold(0, a[i], b[i], m, inv);
      }
    }

    @Override
    public void accumulate(double[] sum, double[] a, double[] b, int count) {
      double m = modulus;
      double inv = inverse;
      for (int i = 0; i < count; i++) {
        sum[i] = fold(sum[i], a[i], b[i], m, inv);
      }
    }

    @Override
    public void scatter(double[] tile, int[] map, double[] cells, int start) {
      for (int i = 0; i < map.length; i++) {
        double sum = cells[start + map[i]] + tile[i];
        cells[start + map[i]] = sum - modulus * Math.rint(sum * inverse);
      }
    }

    @Override
    public void small(double[] cells, Product product, int c, int a, int b) {
      byte[] at = Bits.GATHERED;
      int maskC = product.resultMask() << 8;
      int maskA = product.leftMask() << 8;
      int maskB = product.rightMask() << 8;
      int count = 1 << product.arity();
      for (int i = 0; i < count; i++) {
        int to = c + (at[maskC + i] & 0xFF);
        double left = cells[a + (at[maskA + i] & 0xFF)];
        cells[to] = fold(cells[to], left, cells[b + (at[maskB + i] & 0xFF)], modulus, inverse);
      }
    }
  }
}
