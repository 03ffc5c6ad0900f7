package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import java.math.BigInteger;

/** How bounds are stored. */
public final class StoredNumbers {
  private StoredNumbers() {}

  public static void write(Interval value, ByteWriter out) {
    out.word(value.lo()).word(value.hi());
  }

  public static Interval interval(ByteReader in) {
    return new Interval(in.word(), in.word());
  }

  public static void write(Dyadic value, ByteWriter out) {
    BigInteger spread = value.hi().subtract(value.lo());
    out.bytes(value.lo().toByteArray()).bytes(spread.toByteArray()).number(-value.exponent());
  }

  public static Dyadic dyadic(ByteReader in) {
    BigInteger lo = new BigInteger(in.bytes());
    return new Dyadic(lo, lo.add(new BigInteger(in.bytes())), -in.number());
  }
}
