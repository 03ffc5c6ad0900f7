package dev.banzhaf.engine;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes stored state. {@link ByteReader} reads it back. */
final class ByteWriter {
  private byte[] bytes = new byte[256];
  private int size;

  /** Seven bits to a byte, low bits first. */
  ByteWriter number(long value) {
    room(10);
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      bytes[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  /** Eight bytes whatever the value, so that a change does not move what follows. */
  ByteWriter word(long value) {
    room(Long.BYTES);
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      bytes[size++] = (byte) (value >>> shift);
    }
    return this;
  }

  ByteWriter fraction(double value) {
    return word(Double.doubleToLongBits(value));
  }

  ByteWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  ByteWriter numbers(int[] values) {
    number(values.length);
    for (int value : values) {
      number(value);
    }
    return this;
  }

  ByteWriter bytes(byte[] values) {
    return number(values.length).append(values, values.length);
  }

  ByteWriter append(byte[] values, int count) {
    room(count);
    System.arraycopy(values, 0, bytes, size, count);
    size += count;
    return this;
  }

  ByteWriter text(String value) {
    return bytes(value.getBytes(StandardCharsets.UTF_8));
  }

  ByteWriter range(Interval value) {
    return word(value.lo()).word(value.hi());
  }

  ByteWriter dyadic(Dyadic value) {
    BigInteger width = value.hi().subtract(value.lo());
    return bytes(value.lo().toByteArray()).bytes(width.toByteArray()).number(-value.exponent());
  }

  int size() {
    return size;
  }

  /** The bytes written are the first {@link #size} of these. */
  byte[] buffer() {
    return bytes;
  }

  private void room(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
