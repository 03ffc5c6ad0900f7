package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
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
    ASSUME,
    /** Changes the chances of these facts, whose numbers rise. */
    CHANCE;

    public boolean isOfClause() {
      return this == ADD || this == REMOVE;
    }
  }

  /**
   * @param before for {@link Kind#CHANCE}, the chances that the facts had until then
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Edit(Kind kind, int[] facts, double[] before) {}

  private static final double[] NO_CHANCES = {};

  /** The places of the edits that change chances. */
  private IntList chanceEdits = new IntList(0);

  private List<Edit> waiting = new ArrayList<>();
  private boolean changed;
  private long dropped;

  public int size() {
    return waiting.size();
  }

  public Edit get(int index) {
    return waiting.get(index);
  }

  boolean mayAssume() {
    return waiting.isEmpty() || waiting.get(waiting.size() - 1).kind == Kind.ASSUME;
  }

  /** How many were logged since it was made or loaded. */
  public long logged() {
    return dropped + waiting.size();
  }

  /** Whether none needs more than the first format has. */
  public boolean arePlain() {
    return chanceEdits.isEmpty();
  }

  /** The chance that a fact had after the first few edits, given the one that it has now. */
  double chanceAfter(int edits, int fact, double now) {
    double chance = now;
    for (int i = chanceEdits.size() - 1; i >= 0 && chanceEdits.get(i) >= edits; i--) {
      Edit edit = waiting.get(chanceEdits.get(i));
      int at = Arrays.binarySearch(edit.facts, fact);
      chance = at < 0 ? chance : edit.before[at];
    }
    return chance;
  }

  void log(Kind kind, int[] facts) {
    log(new Edit(kind, facts, NO_CHANCES));
  }

  void log(Edit edit) {
    if (edit.kind == Kind.CHANCE) {
      chanceEdits.add(waiting.size());
    }
    waiting.add(edit);
    changed = true;
  }

  public void dropFirst(int count) {
    if (count > 0) {
      List<Edit> left = waiting.subList(count, waiting.size());
      dropped += count;
      waiting = new ArrayList<>();
      chanceEdits = new IntList(0);
      changed = true;
      left.forEach(this::log);
    }
  }

  public void save(PagedRecords records) {
    if (changed && waiting.isEmpty()) {
      records.remove(Section.EDITS, 0);
    } else if (changed) {
      ByteWriter out = new ByteWriter();
      for (Edit edit : waiting) {
        out.number(edit.kind.ordinal()).numbers(edit.facts);
        for (double chance : edit.before) {
          out.doubleWord(chance);
        }
      }
      records.put(Section.EDITS, 0, out);
    }
    changed = false;
  }

  public void load(PagedRecords records) {
    if (records.has(Section.EDITS, 0)) {
      for (ByteReader in = records.get(Section.EDITS, 0); in.hasMore(); ) {
        Kind kind = in.oneOf(Kind.values());
        int[] facts = in.numbers();
        double[] before = kind == Kind.CHANCE ? new double[facts.length] : NO_CHANCES;
        Arrays.setAll(before, i -> Chance.checked(in.doubleWord()));
        log(new Edit(kind, facts, before));
      }
      changed = false;
    }
  }
}
