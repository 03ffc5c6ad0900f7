package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import java.util.ArrayList;
import java.util.List;

/**
 * The changes to the lineage that the d-tree has yet to take in, oldest first. Their clauses have
 * no exogenous facts.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
public final class Edits {
  /** The order is part of the stored format. */
  public enum Kind {
    ADD,
    REMOVE,
    /** Takes these facts as present. Never follows an edit of another kind. */
    ASSUME
  }

  @SuppressWarnings("ArrayRecordComponent")
  public record Edit(Kind kind, int[] facts) {}

  private List<Edit> waiting = new ArrayList<>();
  private boolean changed;

  public int size() {
    return waiting.size();
  }

  public Edit get(int index) {
    return waiting.get(index);
  }

  boolean mayAssume() {
    return waiting.isEmpty() || waiting.get(waiting.size() - 1).kind == Kind.ASSUME;
  }

  void log(Kind kind, int[] facts) {
    waiting.add(new Edit(kind, facts));
    changed = true;
  }

  public void dropFirst(int count) {
    if (count > 0) {
      waiting = new ArrayList<>(waiting.subList(count, waiting.size()));
      changed = true;
    }
  }

  public void save(PagedRecords records) {
    if (changed && waiting.isEmpty()) {
      records.remove(Section.EDITS, 0);
    } else if (changed) {
      ByteWriter out = new ByteWriter();
      waiting.forEach(edit -> out.number(edit.kind.ordinal()).numbers(edit.facts));
      records.put(Section.EDITS, 0, out);
    }
    changed = false;
  }

  public void load(PagedRecords records) {
    if (records.has(Section.EDITS, 0)) {
      for (ByteReader in = records.get(Section.EDITS, 0); in.hasMore(); ) {
        waiting.add(new Edit(in.oneOf(Kind.values()), in.numbers()));
      }
    }
  }
}
