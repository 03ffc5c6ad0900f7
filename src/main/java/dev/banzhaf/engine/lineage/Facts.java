package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The facts of a lineage, by name and by number, with running counts. */
public final class Facts {
  /** Keeps every power, and every ratio of two, within the range of a {@link Real}. */
  public static final int MAX = 4_000_000;

  /** Fewer names than this are sorted again each time. */
  private static final int WORTH_KEEPING_SORTED = 256;

  private final Slots<Fact> slots = new Slots<>();
  private final Map<String, Fact> byName = new HashMap<>();

  /** Facts that may have left the lineage. The d-tree and the edits may still refer to them. */
  private final List<Fact> leaving = new ArrayList<>();

  /** The counted facts by name, from the first time that a large lineage lists its zeros. */
  private @Nullable TreeSet<String> sorted;

  private int counted;
  private int named;
  private int marked;
  private long nameLength;

  /** The n of a Banzhaf value: the facts in a clause that are not exogenous. */
  public int counted() {
    return counted;
  }

  /** The facts that are in a clause or marked. */
  public int named() {
    return named;
  }

  int marked() {
    return marked;
  }

  public long nameLength() {
    return nameLength;
  }

  /** The names of the exogenous facts, in order. */
  public List<String> marks() {
    return exogenous().stream().map(Fact::name).sorted().toList();
  }

  /** Whether this fact is in a clause or marked. */
  public boolean has(String name) {
    Fact fact = find(name);
    return fact != null && fact.isNamed();
  }

  /** Whether a fact has this number, and gets a value. */
  public boolean isCounted(int id) {
    return slots.has(id) && get(id).isCounted();
  }

  public List<String> names(int[] ids) {
    String[] names = new String[ids.length];
    Arrays.setAll(names, i -> get(ids[i]).name());
    return Arrays.asList(names);
  }

  /** Those of these facts that it has. */
  List<Fact> known(Collection<String> names) {
    return names.stream().map(this::find).filter(Objects::nonNull).toList();
  }

  /** The exogenous facts that are not among these. */
  List<Fact> exogenousBut(Collection<String> names) {
    BitSet kept = new BitSet();
    known(names).forEach(fact -> kept.set(fact.id()));
    return exogenous().stream().filter(fact -> !kept.get(fact.id())).toList();
  }

  private List<Fact> exogenous() {
    return marked == 0 ? List.of() : slots.where(Fact::isExogenous);
  }

  /** The counted facts with the lowest ids. There must be as many as are asked for. */
  public List<Fact> firstCounted(int count) {
    List<Fact> first = new ArrayList<>();
    for (int id = slots.next(0); first.size() < count; id = slots.next(id + 1)) {
      if (get(id).isCounted()) {
        first.add(get(id));
      }
    }
    return first;
  }

  /** No id reaches this. */
  public int idLimit() {
    return slots.end();
  }

  public Fact get(int id) {
    return slots.get(id);
  }

  public @Nullable Fact find(String name) {
    return byName.get(name);
  }

  Fact intern(String name) {
    Fact fact = byName.get(name);
    if (fact == null) {
      if (byName.size() >= MAX) {
        throw new IllegalArgumentException("a lineage can have at most " + MAX + " facts");
      }
      fact = new Fact(name, slots.nextFree());
      slots.add(fact);
      byName.put(name, fact);
    }
    return fact;
  }

  void use(Fact fact, int change) {
    boolean matters = fact.uses() == 0 || fact.uses() + change == 0;
    if (matters) {
      count(fact, -1);
    }
    fact.set(fact.uses() + change, fact.isExogenous());
    if (matters) {
      recounted(fact);
    }
  }

  void mark(Fact fact, boolean exogenous) {
    count(fact, -1);
    fact.set(fact.uses(), exogenous);
    recounted(fact);
    slots.changed(fact.id());
  }

  /** Frees the facts that have left. Only for a d-tree that has taken in every edit. */
  public void sweep() {
    for (Fact fact : leaving) {
      if (!fact.isNamed() && byName.remove(fact.name(), fact)) {
        slots.remove(fact.id());
      }
    }
    leaving.clear();
  }

  /** The names of the counted facts, in order. */
  public Collection<String> sortedNames() {
    if (sorted != null) {
      return sorted;
    }
    TreeSet<String> names = new TreeSet<>();
    slots.where(Fact::isCounted).forEach(fact -> names.add(fact.name()));
    sorted = counted >= WORTH_KEEPING_SORTED ? names : null;
    return names;
  }

  public void save(PagedRecords records) {
    slots.save(
        records, Section.FACTS, (fact, out) -> out.text(fact.name()).flag(fact.isExogenous()));
  }

  public void load(PagedRecords records) {
    slots.load(records, Section.FACTS, this::read);
  }

  private Fact read(int id, ByteReader in) {
    Fact fact = new Fact(in.text(), id);
    fact.set(0, in.flag());
    byName.put(fact.name(), fact);
    recounted(fact);
    return fact;
  }

  private void recounted(Fact fact) {
    count(fact, 1);
    if (!fact.isNamed()) {
      leaving.add(fact);
    }
  }

  private void count(Fact fact, int sign) {
    if (fact.isNamed()) {
      named += sign;
      nameLength += (long) sign * fact.name().length();
      marked += fact.isExogenous() ? sign : 0;
    }
    if (fact.isCounted()) {
      counted += sign;
      if (sorted != null && sign > 0) {
        sorted.add(fact.name());
      } else if (sorted != null) {
        sorted.remove(fact.name());
      }
    }
  }
}
