package dev.banzhaf.engine.storage;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * Reads what {@link ByteWriter} wrote. Whatever the bytes, it throws only {@link
 * CorruptStateException}, and believes no length beyond the bytes that are left.
 */
public final class ByteReader {
  private final String what;
  private final ByteBuffer buffer;

  /** Reads the first {@code count} bytes. Messages call them {@code what}. */
  ByteReader(String what, byte[] bytes, int count) {
    this.what = what;
    buffer = ByteBuffer.wrap(bytes, 0, count).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Checks the seal, and reads what comes before it. */
  public static ByteReader unseal(String what, byte[] sealed, Seal seal) {
    int end = sealed.length - seal.length;
    ByteReader in = new ByteReader(what, sealed, Math.max(0, end));
    in.require(end >= 0, "it is cut off");
    boolean intact =
        Arrays.equals(seal.of(sealed, end), 0, seal.length, sealed, end, sealed.length);
    in.require(intact, "its checksum does not match");
    return in;
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  public long number() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      require(shift < Long.SIZE && hasMore(), "a number is cut off");
      byte next = buffer.get();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  /** A number from 0 to {@code most}. */
  public long upTo(long most) {
    long value = number();
    require(value >= 0 && value <= most, "a number is out of range");
    return value;
  }

  public int below(int limit) {
    return (int) upTo(limit - 1L);
  }

  public int integer() {
    return (int) upTo(Integer.MAX_VALUE);
  }

  /** How many items follow, each of at least one byte. */
  public int count() {
    int count = integer();
    require(count <= buffer.remaining(), "a list is cut off");
    return count;
  }

  /** A constant that was stored as its ordinal. */
  public <T> T oneOf(T[] choices) {
    return choices[below(choices.length)];
  }

  /** A constant that was stored as its name. */
  public <T extends Enum<T>> T named(Class<T> type, String name) {
    try {
      return Enum.valueOf(type, name);
    } catch (IllegalArgumentException e) {
      throw damaged("it names an unknown " + type.getSimpleName());
    }
  }

  public long word() {
    require(buffer.remaining() >= Long.BYTES, "a number is cut off");
    return buffer.getLong();
  }

  public double doubleWord() {
    return Double.longBitsToDouble(word());
  }

  public boolean flag() {
    return upTo(1) == 1;
  }

  public int[] numbers() {
    int[] values = new int[count()];
    Arrays.setAll(values, i -> integer());
    return values;
  }

  public byte[] bytes() {
    byte[] values = new byte[count()];
    buffer.get(values);
    return values;
  }

  public String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  public BigDecimal decimal() {
    long scale = signed();
    byte[] digits = bytes();
    require(scale == (int) scale && digits.length > 0, "a decimal is out of range");
    BigInteger unscaled = new BigInteger(digits);
    // One that is made from a long takes a third of the heap.
    return unscaled.bitLength() < Long.SIZE
        ? BigDecimal.valueOf(unscaled.longValue(), (int) scale)
        : new BigDecimal(unscaled, (int) scale);
  }

  public long signed() {
    long folded = number();
    return folded >>> 1 ^ -(folded & 1);
  }

  public void expectEnd() {
    require(!hasMore(), "it goes on past its end");
  }

  /** Refuses the value, and says how it is damaged, unless it is sound. */
  public void require(boolean sound, String how) {
    if (!sound) {
      throw damaged(how);
    }
  }

  private CorruptStateException damaged(String how) {
    return new CorruptStateException(what + " is damaged: " + how);
  }
}
