package dev.banzhaf.engine.reading;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.arithmetic.Signed;
import dev.banzhaf.engine.arithmetic.Unit;
import dev.banzhaf.engine.dtree.StoredNumbers;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.HashIndex;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What is proven of one summand's lineage: an interval for the power of each listed fact, and one
 * bound for all the rest. It never changes once it is built. A Shapley value is kept times {@link
 * Unit#part}.
 */
@SuppressWarnings("EnumOrdinal") // the order of the constants is part of the stored format
public final class Reading {
  /** Where the bounds come from. */
  public enum Basis {
    NONE,
    /** The solved levels on either side. */
    NEIGHBOURS,
    /** A tree that has unsolved cores. */
    UNSOLVED,
    /** A tree in which only rounding is left. */
    SOLVED
  }

  /** All that holds of any lineage: each power is from 0 to 1. */
  public static final Reading UNKNOWN = new Reading(Basis.NONE, Outcome.UNKNOWN, Real.ONE);

  /** An exact power with more binary places than this is rounded, short of exact precision. */
  private static final int EXACT_PLACES = 200;

  /** Those of a power that has more bits than a {@link Real}, and is not exact. */
  private static final int PRECISE_DIGITS = 40;

  /** About the heap of one listed fact. */
  private static final long FACT_BYTES = 64;

  /**
   * The lineage as a whole.
   *
   * @param facts how many of its facts have any power, if a tree has shown that
   * @param bits those of its exact numbers
   * @param precision that of the tree
   */
  public record Outcome(Interval fails, Interval holds, int facts, int bits, Precision precision) {
    public static final Outcome UNKNOWN = of(Interval.CHANCE);

    public static Outcome of(Interval holds) {
      return new Outcome(Interval.ONE.minus(holds), holds, 0, 0, Precision.DOUBLES);
    }
  }

  private record Entry(Interval power, @Nullable Dyadic precise) {}

  private final Basis basis;
  private final Outcome outcome;
  private final long rest;
  private final HashIndex facts = new HashIndex(1);
  private final List<Entry> entries = new ArrayList<>();
  private long widest;
  private long bytes = 4 * FACT_BYTES;

  private Reading(Basis basis, Outcome outcome, long rest) {
    this.basis = basis;
    this.outcome = outcome;
    this.rest = rest;
    widest = rest;
  }

  /** Makes a reading that is nowhere wider than one that is known already. */
  public static final class Builder {
    private final Reading known;
    private final Reading made;
    private final Interval unlisted;

    /** {@code rest} bounds the power of each fact that will not be added. */
    public Builder(Reading known, Basis basis, Outcome outcome, long rest) {
      this.known = known;
      unlisted = new Interval(Real.ZERO, rest);
      made = new Reading(basis, outcome, Math.min(rest, known.rest));
    }

    public boolean has(int fact) {
      return made.facts.find(fact) != HashIndex.ABSENT;
    }

    public void add(int fact, Interval power, @Nullable Dyadic precise) {
      Interval both = power.meet(known.power(fact));
      if (precise != null) {
        made.enter(fact, both, precise.isExact() ? precise : precise.meet(Dyadic.of(both)));
      } else if (both.lo() != Real.ZERO || both.hi() != made.rest) {
        made.enter(fact, both, null);
      }
    }

    /** The reading is complete for the steps that are queued after this call. */
    public Reading finish(Agenda agenda) {
      IntConsumer carry = i -> add(known.fact(i), unlisted, null);
      agenda.eachIf(known.size(), i -> !has(known.fact(i)), carry);
      // Pays for adding it to the totals, and for taking the known one out.
      agenda.then(() -> agenda.each(made.size() + known.size(), 48, i -> {}));
      return made;
    }
  }

  public Basis basis() {
    return basis;
  }

  /** Whether it is of one lineage, by that lineage's own tree. */
  public boolean isFromTree() {
    return basis == Basis.UNSOLVED || basis == Basis.SOLVED;
  }

  public Outcome outcome() {
    return outcome;
  }

  /** At least the power of each fact that is not listed. */
  public long rest() {
    return rest;
  }

  /** How many facts are listed. */
  public int size() {
    return entries.size();
  }

  public int fact(int index) {
    return (int) facts.key(index);
  }

  /** Of any fact, listed or not. */
  public Interval power(int fact) {
    int index = facts.find(fact);
    return index == HashIndex.ABSENT ? unlisted() : entries.get(index).power;
  }

  public Interval unlisted() {
    return new Interval(Real.ZERO, rest);
  }

  /** A listed fact's power in decimals, rounded outward. A narrower one never comes out wider. */
  public Signed decimal(int index, Unit unit, Decimals decimals) {
    Entry entry = entries.get(index);
    Dyadic point = point(entry);
    if (point != null) {
      return unit.of(point);
    }
    if (entry.precise != null) {
      Decimals.Ends ends = decimals.of(entry.precise, PRECISE_DIGITS);
      return unit.of(ends.lower(), ends.upper());
    }
    return unit.of(decimals.of(entry.power.lo(), false), decimals.of(entry.power.hi(), true));
  }

  /** About how wide {@link #decimal} is. It is 0 only for one that is exact. */
  public long width(int index) {
    Entry entry = entries.get(index);
    if (entry.precise == null && !entry.power.isExact()) {
      return entry.power.width();
    }
    long rounding = Real.twoTo(entry.precise == null ? -Real.FRACTION_BITS : -3 * PRECISE_DIGITS);
    return point(entry) == null ? Real.times(entry.power.hi(), rounding, true) : Real.ZERO;
  }

  /** The greatest width of any fact's power. */
  public long widest() {
    return widest;
  }

  public long bytes() {
    return bytes;
  }

  public void write(ByteWriter out) {
    out.number(basis.ordinal()).word(rest);
    StoredNumbers.write(outcome.fails, out);
    StoredNumbers.write(outcome.holds, out);
    out.number(outcome.facts).number(outcome.bits).number(outcome.precision.bits()).number(size());
    for (int i = 0; i < size(); i++) {
      Entry entry = entries.get(i);
      StoredNumbers.write(entry.power, out.number(fact(i)));
      out.flag(entry.precise != null);
      if (entry.precise != null) {
        StoredNumbers.write(entry.precise, out);
      }
    }
  }

  public static Reading read(ByteReader in) {
    Basis basis = in.oneOf(Basis.values());
    long rest = in.word();
    Interval fails = StoredNumbers.interval(in);
    Interval holds = StoredNumbers.interval(in);
    Outcome outcome =
        new Outcome(fails, holds, in.integer(), in.integer(), new Precision(in.integer()));
    Reading reading = new Reading(basis, outcome, rest);
    for (int left = in.count(); left > 0; left--) {
      int fact = in.below(Facts.MAX);
      reading.enter(fact, StoredNumbers.interval(in), in.flag() ? StoredNumbers.dyadic(in) : null);
    }
    return reading;
  }

  private void enter(int fact, Interval power, @Nullable Dyadic precise) {
    if (facts.add(fact) == entries.size()) {
      entries.add(new Entry(power, precise));
      widest = Math.max(widest, width(size() - 1));
      bytes += FACT_BYTES + (precise == null ? 0 : precise.bytes());
    }
  }

  /** The power, if it is known and is to be written out in full. */
  private @Nullable Dyadic point(Entry entry) {
    Dyadic known = entry.precise;
    if (known == null && entry.power.isExact()) {
      known = Dyadic.of(entry.power.lo());
    }
    if (known == null || !known.isExact()) {
      return null;
    }
    boolean whole = -known.exponent() <= EXACT_PLACES || outcome.precision.equals(Precision.EXACT);
    return whole ? known : null;
  }
}
