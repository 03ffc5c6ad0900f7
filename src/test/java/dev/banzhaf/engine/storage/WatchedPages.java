package dev.banzhaf.engine.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;

/** {@link MemoryPages} that hold a tree to the rules for its pages, and count the bytes written. */
public final class WatchedPages implements Pages {
  public final Map<Long, byte[]> stored = new TreeMap<>();
  public long written;
  private final Pages pages = new MemoryPages(stored);

  @Override
  public byte[] get(long number) {
    byte[] page = pages.get(number);
    return page == null ? null : page.clone();
  }

  @Override
  public void put(long number, byte[] page) {
    assertThat(number).isNotNegative();
    assertThat(page.length).isLessThanOrEqualTo(MAX_BYTES);
    pages.put(number, page.clone());
    written += page.length;
  }

  @Override
  public void delete(long number) {
    pages.delete(number);
  }

  public long bytes() {
    return stored.values().stream().mapToLong(page -> page.length).sum();
  }
}
