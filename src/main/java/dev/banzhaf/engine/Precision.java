package dev.banzhaf.engine;

/** How many bits a computation keeps of each {@link Dyadic}. */
record Precision(int bits) {
  /** No dyadics at all: doubles and {@link Real}s will do. */
  static final Precision DOUBLES = new Precision(0);

  static final Precision EXACT = new Precision(Dyadic.EXACT);

  boolean isBelow(Precision other) {
    return bits < other.bits;
  }
}
