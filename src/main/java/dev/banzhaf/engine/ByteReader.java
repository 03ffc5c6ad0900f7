package dev.banzhaf.engine;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Reads what {@link ByteWriter} wrote. No length is believed beyond the bytes that are left. */
final class ByteReader {
  private final ByteBuffer buffer;

  ByteReader(byte[] bytes, int from, int to) {
    buffer = ByteBuffer.wrap(bytes, from, to - from).order(ByteOrder.LITTLE_ENDIAN);
  }

  boolean hasMore() {
    return buffer.hasRemaining();
  }

  long number() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = buffer.get();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new CorruptStateException("the stored tree has a number of over 64 bits");
  }

  int below(int limit) {
    long value = number();
    if (value < 0 || value >= limit) {
      throw new CorruptStateException(
          "the stored tree has " + value + " where a number below " + limit + " belongs");
    }
    return (int) value;
  }

  int integer() {
    return Math.toIntExact(number());
  }

  /** A count of things that take at least a byte each. */
  int length() {
    return below(buffer.remaining());
  }

  <T> T oneOf(T[] choices) {
    return choices[below(choices.length)];
  }

  long word() {
    return buffer.getLong();
  }

  double fraction() {
    return buffer.getDouble();
  }

  boolean flag() {
    return below(2) == 1;
  }

  int[] numbers() {
    int[] values = new int[length()];
    for (int i = 0; i < values.length; i++) {
      values[i] = integer();
    }
    return values;
  }

  byte[] bytes() {
    byte[] values = new byte[length()];
    buffer.get(values);
    return values;
  }

  String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  Interval range() {
    return new Interval(word(), word());
  }

  Dyadic dyadic() {
    BigInteger lo = new BigInteger(bytes());
    return new Dyadic(lo, lo.add(new BigInteger(bytes())), -number());
  }
}
