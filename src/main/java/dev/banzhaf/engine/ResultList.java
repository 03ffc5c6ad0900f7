package dev.banzhaf.engine;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** Writes out the facts of a survey, with the facts of value 0 after them. */
final class ResultList {
  private static final int SNAP_FACTS = 62;

  private final DTree tree;
  private final Facts facts;
  private final StoppingRule aim;
  private final Decimals decimals = new Decimals();
  private final List<FactBounds> listed = new ArrayList<>();

  /** A list with what it proves. */
  record Result(List<FactBounds> facts, boolean certain) {}

  ResultList(DTree tree, Facts facts, StoppingRule aim) {
    this.tree = tree;
    this.facts = facts;
    this.aim = aim;
  }

  /** While edits wait, the tree describes another lineage, and nothing is known of any fact. */
  Result unknown() {
    Slots<Fact> slots = facts.slots();
    for (int id = slots.next(0); listed.size() < aim.k(); id = slots.next(id + 1)) {
      if (slots.get(id).isCounted()) {
        listed.add(
            new FactBounds(
                slots.get(id).name,
                listed.size() + 1,
                BigDecimal.ZERO,
                BigDecimal.ONE,
                0,
                1,
                null));
      }
    }
    return new Result(Collections.unmodifiableList(listed), false);
  }

  /** For a lineage that always holds, or never. */
  Result zeros(int places) {
    int rank = listed.size() + 1;
    if (listed.size() < places) {
      for (String name : facts.sortedNames()) {
        if (!tree.holds(Objects.requireNonNull(facts.find(name)))) {
          listed.add(
              new FactBounds(name, rank, BigDecimal.ZERO, BigDecimal.ZERO, 0, 0, BigInteger.ZERO));
        }
        if (listed.size() == places) {
          break;
        }
      }
    }
    return new Result(Collections.unmodifiableList(listed), true);
  }

  Result of(Node root, TopK survey, int places) {
    List<Candidate> candidates = survey.candidates;
    int n = facts.counted();
    Interval total =
        n <= SNAP_FACTS && root.census.open() == 0 ? root.total.snap(n - 1) : root.total;
    Dyadic preciseTotal =
        candidates.get(0).precise == null ? Dyadic.ZERO : preciseTotal(root, candidates);
    for (int i = 0; i < survey.listed; i++) {
      Candidate candidate = candidates.get(i);
      if (i > 0 && candidates.get(i - 1).group == candidate.group) {
        FactBounds tie = listed.get(i - 1);
        listed.add(
            new FactBounds(
                candidate.fact.name,
                tie.rank(),
                tie.lower(),
                tie.upper(),
                tie.shareLower(),
                tie.shareUpper(),
                tie.value()));
      } else if (candidate.precise != null) {
        Dyadic power = candidate.precise;
        add(
            candidate,
            power,
            share(power.lower(), preciseTotal.upper(), false),
            share(power.upper(), preciseTotal.lower(), true));
      } else {
        addCoarse(
            candidate, total, candidate.place.frame() == root ? candidate.place.slack() : Real.ONE);
      }
    }
    return new Result(zeros(places).facts, survey.verdict.certain());
  }

  /** A loose chance that is a factor of every power cancels out of a share. */
  private void addCoarse(Candidate candidate, Interval total, long slack) {
    Interval range = candidate.range;
    long least = Real.times(total.lo(), slack, false);
    double lower = Real.overAsDouble(Real.times(range.lo(), slack, false), total.hi(), false);
    double upper = least == Real.ZERO ? 1 : Real.overAsDouble(range.hi(), least, true);
    if (range.isExact()) {
      add(candidate, Dyadic.of(range.lo()), lower, upper);
    } else {
      Decimals.Ends below = decimals.of(Dyadic.of(range.lo()), Decimals.COARSE);
      Decimals.Ends above = decimals.of(Dyadic.of(Math.min(Real.ONE, range.hi())), Decimals.COARSE);
      listed.add(
          new FactBounds(
              candidate.fact.name,
              listed.size() + 1,
              below.lower(),
              above.upper(),
              lower,
              Math.min(1, upper),
              null));
    }
  }

  private void add(Candidate candidate, Dyadic power, double shareLower, double shareUpper) {
    Decimals.Ends ends = decimals.of(power, Decimals.FULL);
    BigInteger value = power.isExact() && aim.values() ? power.loAt(1L - facts.counted()) : null;
    listed.add(
        new FactBounds(
            candidate.fact.name,
            listed.size() + 1,
            ends.lower(),
            BigDecimal.ONE.min(ends.upper()),
            shareLower,
            Math.min(1, shareUpper),
            value));
  }

  private static Dyadic preciseTotal(Node root, List<Candidate> candidates) {
    if (candidates.size() < root.factCount) {
      return Dyadic.of(root.total);
    }
    Dyadic sum = Dyadic.ZERO;
    for (Candidate candidate : candidates) {
      sum = sum.plus(PreciseTopK.power(candidate), 96);
    }
    return sum;
  }

  private static double share(Dyadic part, Dyadic whole, boolean up) {
    if (whole.lo().signum() == 0) {
      return 1;
    }
    Dyadic above = part.trim(52);
    Dyadic below = whole.trim(52);
    double x = (up ? above.hi() : above.lo()).doubleValue();
    double y = (up ? below.lo() : below.hi()).doubleValue();
    double quotient = Math.scalb(x / y, (int) (above.exponent() - below.exponent()));
    return up ? Math.nextUp(quotient) : Math.max(0, Math.nextDown(quotient));
  }
}
