package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.NestedPages;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the summands, and stores them. A reading and a tree have records of their own, so a
 * change to one summand writes nothing large of another.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
final class SummandStore {
  private record Dropped(int id, SummandTree tree) {}

  private final Slots<Summand> slots = new Slots<>();

  /**
   * Since the last save: the numbers with another reading or tree, and the stored trees that left.
   */
  private final BitSet readings = new BitSet();

  private final BitSet trees = new BitSet();
  private final List<Dropped> dropped = new ArrayList<>();
  private @Nullable NestedPages nested;

  Summand get(int id) {
    return slots.get(id);
  }

  Summand create(Source source) {
    Summand summand = new Summand(slots.nextFree(), source);
    readings.set(slots.add(summand));
    return summand;
  }

  void remove(Summand summand) {
    dropTree(summand);
    slots.remove(summand.id);
    readings.set(summand.id);
  }

  void changed(Summand summand) {
    slots.changed(summand.id);
    trees.set(summand.id, summand.tree != null);
  }

  void reread(Summand summand) {
    slots.changed(summand.id);
    readings.set(summand.id);
  }

  /** For a summand that is about to lose its tree, if it has one. */
  void dropTree(Summand summand) {
    if (summand.tree != null && summand.tree.isStored()) {
      dropped.add(new Dropped(summand.id, summand.tree));
    }
    trees.clear(summand.id);
  }

  void save(PagedRecords records) {
    NestedPages pages = nested == null ? new NestedPages(records) : nested;
    nested = pages;
    dropped.forEach(gone -> gone.tree.erase(pages.of(gone.id)));
    dropped.clear();
    trees.stream().forEach(id -> Objects.requireNonNull(get(id).tree).save(pages.of(id)));
    trees.clear();
    readings.stream().forEach(id -> saveReading(id, records));
    readings.clear();
    slots.save(records, Section.SUMMANDS, SummandStore::write);
  }

  List<Summand> load(Supplier<SummandTree> newTree, PagedRecords records) {
    NestedPages pages = new NestedPages(records);
    nested = pages;
    slots.load(
        records,
        Section.SUMMANDS,
        (id, in) -> {
          Summand summand = new Summand(id, Source.read(in));
          summand.coefficient = in.decimal();
          summand.due = in.oneOf(Summand.Due.values());
          if (in.flag()) {
            summand.tree = newTree.get();
            summand.tree.load(pages.of(id));
          }
          if (records.has(Section.READINGS, id)) {
            summand.reading = Reading.read(records.get(Section.READINGS, id));
          }
          return summand;
        });
    return slots.where(summand -> true);
  }

  private void saveReading(int id, PagedRecords records) {
    if (!slots.has(id) || get(id).isUnknown()) {
      records.remove(Section.READINGS, id);
    } else {
      ByteWriter out = new ByteWriter();
      get(id).reading.write(out);
      records.put(Section.READINGS, id, out);
    }
  }

  private static void write(Summand summand, ByteWriter out) {
    Source.write(summand.source, out);
    out.decimal(summand.coefficient).number(summand.due.ordinal()).flag(summand.tree != null);
  }
}
