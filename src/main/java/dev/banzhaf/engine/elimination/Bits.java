package dev.banzhaf.engine.elimination;

/** Packs the bits of a number that a mask selects: from a cell of a union to a cell of a part. */
final class Bits {
  /** At {@code mask << 8 | value}, for bytes. */
  static final byte[] GATHERED = new byte[1 << 16];

  static {
    for (int mask = 1; mask < 256; mask++) {
      for (int value = 0; value < 256; value++) {
        int rest = GATHERED[mask >> 1 << 8 | value >> 1] & 0xFF;
        GATHERED[mask << 8 | value] = (byte) ((mask & 1) == 0 ? rest : rest << 1 | (value & 1));
      }
    }
  }

  private Bits() {}

  static int gather(int value, int mask) {
    int packed = 0;
    int size = 0;
    for (int shift = 0; shift < Integer.SIZE && mask >>> shift != 0; shift += 8) {
      int part = mask >>> shift & 0xFF;
      packed |= (GATHERED[part << 8 | (value >>> shift & 0xFF)] & 0xFF) << size;
      size += Integer.bitCount(part);
    }
    return packed;
  }
}
