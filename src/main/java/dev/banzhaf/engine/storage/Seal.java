package dev.banzhaf.engine.storage;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** A CRC-32C at the end of a stored value. The stored format has it in two layouts. */
public enum Seal {
  /** Four bytes, highest first: an answer's header and its held parts. */
  SHORT(Integer.BYTES),
  /** Eight bytes, lowest first: the root of a tree. */
  LONG(Long.BYTES);

  final int length;

  Seal(int length) {
    this.length = length;
  }

  /** The seal of the first {@code count} bytes. */
  byte[] of(byte[] bytes, int count) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, count);
    ByteBuffer seal = ByteBuffer.allocate(length);
    return this == SHORT
        ? seal.putInt((int) crc.getValue()).array()
        : seal.order(ByteOrder.LITTLE_ENDIAN).putLong(crc.getValue()).array();
  }
}
