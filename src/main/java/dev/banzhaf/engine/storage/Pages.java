package dev.banzhaf.engine.storage;

import org.jspecify.annotations.Nullable;

/** Where one answer's state is kept: numbered pages of at most {@link #MAX_BYTES} each. */
public interface Pages {
  int MAX_BYTES = 256 << 10;

  byte @Nullable [] get(long number);

  void put(long number, byte[] page);

  void delete(long number);
}
