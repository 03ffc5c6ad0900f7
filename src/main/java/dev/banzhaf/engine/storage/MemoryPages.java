package dev.banzhaf.engine.storage;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pages on the heap, for an answer that lives no longer than its process. */
public record MemoryPages(Map<Long, byte[]> pages) implements Pages {

  @Override
  public byte @Nullable [] get(long number) {
    return pages.get(number);
  }

  @Override
  public void put(long number, byte[] page) {
    pages.put(number, page);
  }

  @Override
  public void delete(long number) {
    pages.remove(number);
  }
}
