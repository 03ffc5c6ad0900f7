package dev.banzhaf.engine.storage;

import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** {@link PagedRecords} that keep their root in a page too, for a part of an answer's work. */
public final class RootedRecords {
  private static final long ROOT = -1;

  private @Nullable PagedRecords records;

  /** The owner puts what changed in the records, and adds the rest to the root. */
  public void save(Pages pages, BiConsumer<PagedRecords, ByteWriter> owner) {
    PagedRecords kept = records == null ? new PagedRecords() : records;
    records = kept;
    ByteWriter own = new ByteWriter();
    owner.accept(kept, own);
    ByteWriter root = new ByteWriter();
    kept.flush(pages, root);
    pages.put(ROOT, root.append(own).seal(Seal.SHORT));
  }

  public void load(Pages pages, BiConsumer<PagedRecords, ByteReader> owner) {
    byte[] root = Objects.requireNonNullElse(pages.get(ROOT), new byte[0]);
    ByteReader in = ByteReader.unseal("the root of a nested tree", root, Seal.SHORT);
    records = PagedRecords.open(in, pages);
    owner.accept(records, in);
  }

  public boolean isStored() {
    return records != null;
  }

  /** For records that {@link #isStored}. */
  public void erase(Pages pages) {
    Objects.requireNonNull(records).erase(pages);
    pages.delete(ROOT);
  }
}
