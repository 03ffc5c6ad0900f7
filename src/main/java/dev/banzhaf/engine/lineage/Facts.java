package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.Slots;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The facts of a lineage, by name and by number, with running counts. */
public final class Facts {
  /** Keeps every power, and every ratio of two, within the range of a {@link Real}. */
  public static final int MAX = 4_000_000;

  /** Fewer names than this are sorted again each time. */
  private static final int WORTH_KEEPING_SORTED = 256;

  /** The bits of a stored fact's flags. */
  private static final int EXOGENOUS = 1;

  private static final int HAS_CHANCE = 2;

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
  private long renumberings;

  private double usual = 0.5;

  private Chance usualChance = Chance.HALF;

  /** The facts with a chance of their own, and the counted ones with another than these two. */
  private int withChance;

  private int unusual;
  private int uneven;

  /** The n of a Banzhaf value: the facts in a clause that are not exogenous. */
  public int counted() {
    return counted;
  }

  /** The facts that are in a clause, are marked or have a chance. */
  public int named() {
    return named;
  }

  int marked() {
    return marked;
  }

  public long nameLength() {
    return nameLength;
  }

  /** How many facts have a chance of their own. */
  public int withChance() {
    return withChance;
  }

  /** How many counted facts have another chance than the usual one. */
  public int unusual() {
    return unusual;
  }

  /** Whether every counted fact has the chance 1/2. */
  public boolean areEven() {
    return uneven == 0;
  }

  /** The chance of a fact that has none of its own. */
  public double usual() {
    return usual;
  }

  public double chance(int id) {
    return get(id).chanceOr(usual);
  }

  /** The same, as the tree's arithmetic takes it. */
  public Chance chanceOf(int id) {
    return shared(chance(id));
  }

  /** A number as a chance. The facts that have the usual one share it. */
  Chance shared(double chance) {
    return chance == usual ? usualChance : Chance.of(chance);
  }

  /** The facts' own chances. */
  public SortedMap<String, Double> chances() {
    SortedMap<String, Double> chances = new TreeMap<>();
    havingChance().forEach(fact -> chances.put(fact.name(), chance(fact.id())));
    return chances;
  }

  /** Only while no work rests on the last one. */
  public void setUsual(double chance) {
    if (chance != usual) {
      slots.forEach(fact -> countChance(fact, -1));
      usual = chance;
      usualChance = Chance.of(chance);
      slots.forEach(fact -> countChance(fact, 1));
    }
  }

  /**
   * A new own chance for one fact, or NaN for none.
   *
   * @param moves whether that changes a chance that was in force
   */
  record NewChance(Fact fact, double chance, boolean moves) {}

  /**
   * What it takes to give facts these chances, by number. With {@code only}, all others lose
   * theirs.
   */
  List<NewChance> toSet(Map<String, Double> chances, boolean only) {
    List<NewChance> changes = new ArrayList<>();
    SortedMap<String, Double> unknown = new TreeMap<>(); // so that the map's order reaches nothing
    chances.forEach(
        (name, chance) -> {
          Fact fact = find(name);
          if (fact == null) {
            unknown.put(name, chance);
          } else {
            note(fact, Math.abs(chance), changes);
          }
        });
    unknown.forEach(
        (name, chance) -> changes.add(new NewChance(intern(name), Math.abs(chance), false)));
    for (Fact fact : only ? havingChance() : List.<Fact>of()) {
      if (!chances.containsKey(fact.name())) {
        note(fact, Double.NaN, changes);
      }
    }
    changes.sort(Comparator.comparingInt(change -> change.fact.id()));
    return changes;
  }

  /** What it takes for these facts to lose their own chances, by number. */
  List<NewChance> toClear(List<Fact> some) {
    List<NewChance> changes = new ArrayList<>();
    Stream<Fact> byId = some.stream().distinct().sorted(Comparator.comparingInt(Fact::id));
    byId.forEach(fact -> note(fact, Double.NaN, changes));
    return changes;
  }

  void apply(NewChance change) {
    count(change.fact, -1);
    change.fact.setChance(change.chance);
    recounted(change.fact);
    slots.changed(change.fact.id());
  }

  private void note(Fact fact, double chance, List<NewChance> changes) {
    if (Double.compare(fact.chanceOr(Double.NaN), chance) != 0) {
      double inForce = Double.isNaN(chance) ? usual : chance;
      changes.add(new NewChance(fact, chance, inForce != fact.chanceOr(usual)));
    }
  }

  List<Fact> havingChance() {
    return withChance == 0 ? List.of() : slots.where(Fact::hasChance);
  }

  /** The names of the exogenous facts, in order. */
  public List<String> marks() {
    return exogenous().stream().map(Fact::name).sorted().toList();
  }

  /** Whether this fact is one of the {@link #named}. */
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

  /** Rises whenever an id is given out or freed, which may move {@link #idLimit}. */
  public long renumberings() {
    return renumberings;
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
      renumberings++;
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
        renumberings++;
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
    slots.save(records, Section.FACTS, this::write);
  }

  public void load(PagedRecords records) {
    slots.load(records, Section.FACTS, this::read);
  }

  private void write(Fact fact, ByteWriter out) {
    out.text(fact.name());
    out.number((fact.isExogenous() ? EXOGENOUS : 0) | (fact.hasChance() ? HAS_CHANCE : 0));
    if (fact.hasChance()) {
      out.doubleWord(chance(fact.id()));
    }
  }

  private Fact read(int id, ByteReader in) {
    Fact fact = new Fact(in.text(), id);
    int flags = in.below(2 * HAS_CHANCE);
    fact.set(0, (flags & EXOGENOUS) != 0);
    if ((flags & HAS_CHANCE) != 0) {
      fact.setChance(Chance.checked(in.doubleWord()));
    }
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

  private void countChance(Fact fact, int sign) {
    withChance += fact.hasChance() ? sign : 0;
    if (fact.isCounted()) {
      unusual += fact.chanceOr(usual) == usual ? 0 : sign;
      uneven += fact.chanceOr(usual) == 0.5 ? 0 : sign;
    }
  }

  private void count(Fact fact, int sign) {
    countChance(fact, sign);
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
