package dev.banzhaf.engine.arithmetic;

/** How many bits a computation keeps of each {@link Dyadic}. */
public record Precision(int bits) {
  /** No dyadics at all: doubles and {@link Real}s will do. */
  public static final Precision DOUBLES = new Precision(0);

  /** Dyadics in the gates, but tables still in doubles, of which nothing is then rounded away. */
  public static final Precision FINE = new Precision(64);

  public static final Precision EXACT = new Precision(Dyadic.EXACT);

  public boolean isBelow(Precision other) {
    return bits < other.bits;
  }
}
