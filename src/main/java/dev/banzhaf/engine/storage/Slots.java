package dev.banzhaf.engine.storage;

import dev.banzhaf.engine.storage.PagedRecords.Section;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Numbered items, stored a few to a page. A new item takes the lowest free number, which keeps the
 * pages dense under churn, and depends on nothing but what is stored.
 */
public final class Slots<T> {
  private static final int PER_PAGE = 16;

  private final List<@Nullable T> items = new ArrayList<>();
  private final BitSet taken = new BitSet();
  private final BitSet changedPages = new BitSet();
  private int firstFree;

  public interface Reader<T> {
    T read(int id, ByteReader in);
  }

  /** One more than the highest number in use. */
  public int end() {
    return taken.length();
  }

  /** The first number in use from this one on, or -1. */
  public int next(int from) {
    return taken.nextSetBit(from);
  }

  public boolean has(int id) {
    return taken.get(id);
  }

  public T get(int id) {
    T item = items.get(id);
    if (item == null) {
      throw new IllegalArgumentException("nothing has the number " + id);
    }
    return item;
  }

  public void forEach(Consumer<T> action) {
    for (int id = next(0); id >= 0; id = next(id + 1)) {
      action.accept(get(id));
    }
  }

  /** A new list of the items that pass a test, by number. */
  public List<T> where(Predicate<T> test) {
    return taken.stream().mapToObj(this::get).filter(test).toList();
  }

  /** The number that the next item will get. */
  public int nextFree() {
    firstFree = taken.nextClearBit(firstFree);
    return firstFree;
  }

  public int add(T item) {
    int id = nextFree();
    put(id, item);
    changed(id);
    return id;
  }

  public void remove(int id) {
    items.set(id, null);
    taken.clear(id);
    firstFree = Math.min(firstFree, id);
    changed(id);
  }

  public void changed(int id) {
    changedPages.set(id / PER_PAGE);
  }

  public void save(PagedRecords records, Section section, BiConsumer<T, ByteWriter> writer) {
    for (int page : changedPages.stream().toArray()) {
      int first = page * PER_PAGE;
      int present = 0;
      for (int i = 0; i < PER_PAGE; i++) {
        present |= taken.get(first + i) ? 1 << i : 0;
      }
      if (present == 0) {
        records.remove(section, page);
        continue;
      }
      ByteWriter out = new ByteWriter().number(present);
      for (int rest = present; rest != 0; rest &= rest - 1) {
        writer.accept(get(first + Integer.numberOfTrailingZeros(rest)), out);
      }
      records.put(section, page, out);
    }
    changedPages.clear();
  }

  public void load(PagedRecords records, Section section, Reader<T> reader) {
    for (int page : records.indexes(section)) {
      ByteReader in = records.get(section, page);
      for (int rest = in.below(1 << PER_PAGE); rest != 0; rest &= rest - 1) {
        int id = page * PER_PAGE + Integer.numberOfTrailingZeros(rest);
        put(id, reader.read(id, in));
      }
    }
  }

  private void put(int id, T item) {
    while (items.size() <= id) {
      items.add(null);
    }
    items.set(id, item);
    taken.set(id);
  }
}
