package dev.banzhaf.engine.storage;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes stored state. {@link ByteReader} reads it back. */
public final class ByteWriter {
  private static final int MAX_NUMBER_BYTES = 10;

  private byte[] bytes;
  private int size;

  public ByteWriter() {
    this(256);
  }

  public ByteWriter(int capacity) {
    bytes = new byte[capacity];
  }

  /** Seven bits to a byte, low bits first. */
  public ByteWriter number(long value) {
    reserve(MAX_NUMBER_BYTES);
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  /** Eight bytes whatever the value, so that a change does not move what follows. */
  public ByteWriter word(long value) {
    reserve(Long.BYTES);
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      bytes[size++] = (byte) (value >>> shift);
    }
    return this;
  }

  /** A double as a {@link #word}. */
  public ByteWriter doubleWord(double value) {
    return word(Double.doubleToLongBits(value));
  }

  /** A double as a {@link #number}. */
  public ByteWriter doubleNumber(double value) {
    return number(Double.doubleToLongBits(value));
  }

  public ByteWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  public ByteWriter numbers(int[] values) {
    number(values.length);
    for (int value : values) {
      number(value);
    }
    return this;
  }

  public ByteWriter bytes(byte[] values) {
    return number(values.length).append(values, values.length);
  }

  public ByteWriter text(String value) {
    return bytes(value.getBytes(StandardCharsets.UTF_8));
  }

  public ByteWriter decimal(BigDecimal value) {
    return signed(value.scale()).bytes(value.unscaledValue().toByteArray());
  }

  /** A {@link #number} that is short when it is near 0, on either side. */
  public ByteWriter signed(long value) {
    return number(value << 1 ^ value >> 63);
  }

  /** All that another writer holds, with no length before it. */
  public ByteWriter append(ByteWriter other) {
    return append(other.bytes, other.size);
  }

  private ByteWriter append(byte[] values, int count) {
    reserve(count);
    System.arraycopy(values, 0, bytes, size, count);
    size += count;
    return this;
  }

  /** All that was written, then its checksum. */
  public byte[] seal(Seal seal) {
    byte[] sealed = Arrays.copyOf(bytes, size + seal.length);
    System.arraycopy(seal.of(bytes, size), 0, sealed, size, seal.length);
    return sealed;
  }

  int size() {
    return size;
  }

  /** The bytes written are the first {@link #size} of these. */
  byte[] buffer() {
    return bytes;
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
