package dev.banzhaf.engine;

import dev.banzhaf.engine.arithmetic.Decimals;
import dev.banzhaf.engine.arithmetic.Decimals.Ends;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.lineage.Fact;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.ranking.Candidate;
import dev.banzhaf.engine.ranking.Place;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopList;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns what the engine has proven into the library's {@link FactBounds}: decimal bounds, shares
 * and values, with the facts of value 0 at the end. Every conversion rounds outward.
 */
final class ResultList {
  /** The precision of the sum that precise powers are divided by: well beyond a double's. */
  private static final int SUM_BITS = 96;

  /** A whole number of this many bits, even rounded up, is exactly a double. */
  private static final int DOUBLE_BITS = 52;

  private final DTree tree;
  private final Facts facts;
  private final StoppingRule rule;
  private final Decimals decimals = new Decimals();
  private final List<FactBounds> listed = new ArrayList<>();

  /** For making one list. */
  ResultList(DTree tree, Facts facts, StoppingRule rule) {
    this.tree = tree;
    this.facts = facts;
    this.rule = rule;
  }

  /** While edits wait, the tree describes another lineage, and nothing is known of any fact. */
  List<FactBounds> unknown() {
    for (Fact fact : facts.firstCounted(rule.k())) {
      add(fact.name(), new Ends(BigDecimal.ZERO, BigDecimal.ONE), 0, 1, null);
    }
    return Collections.unmodifiableList(listed);
  }

  List<FactBounds> of(TopList top, int places) {
    if (tree.root() != null) {
      addCandidates(tree.root(), top);
    }
    if (listed.size() < places) {
      addZeros(places);
    }
    return Collections.unmodifiableList(listed);
  }

  private void addCandidates(Node root, TopList top) {
    List<Candidate> candidates = top.candidates();
    boolean solved = root.cores().unsolved() == 0;
    Interval sum =
        solved
            ? Leaf.snap(root.powerSum(), rule.snapFacts(root, facts.counted()))
            : root.powerSum();
    Dyadic preciseSum =
        candidates.get(0).precise() == null ? Dyadic.ZERO : preciseSum(root, candidates);
    for (int i = 0; i < top.listed(); i++) {
      Candidate candidate = candidates.get(i);
      Dyadic power = candidate.precise();
      if (i > 0 && candidates.get(i - 1).tiesWith(candidate)) {
        listed.add(tied(candidate.name(), listed.get(i - 1)));
      } else if (power != null) {
        double shareLower = share(power.lower(), preciseSum.upper(), false);
        addFull(candidate, power, shareLower, share(power.upper(), preciseSum.lower(), true));
      } else {
        Place place = candidate.place();
        addCoarse(candidate, sum, place.scope() == root ? place.slack() : Real.ONE);
      }
    }
  }

  private static FactBounds tied(String name, FactBounds to) {
    return new FactBounds(
        name, to.rank(), to.lower(), to.upper(), to.shareLower(), to.shareUpper(), to.value());
  }

  /** A fact without a leaf is in no minimal clause. All of those tie. */
  private void addZeros(int places) {
    FactBounds last = listed.isEmpty() ? null : listed.get(listed.size() - 1);
    int rank = last != null && last.upper().signum() == 0 ? last.rank() : listed.size() + 1;
    BigDecimal zero = BigDecimal.ZERO;
    BigInteger value = rule.even() ? BigInteger.ZERO : null;
    for (String name : facts.sortedNames()) {
      if (tree.leaf(Objects.requireNonNull(facts.find(name)).id()) == null) {
        listed.add(new FactBounds(name, rank, zero, zero, 0, 0, value));
      }
      if (listed.size() == places) {
        return;
      }
    }
  }

  /** A loose chance that is a factor of every power cancels out of a share. */
  private void addCoarse(Candidate candidate, Interval sum, long slack) {
    Interval power = candidate.power();
    long least = Real.times(sum.lo(), slack, false);
    double lower = Real.overAsDouble(Real.times(power.lo(), slack, false), sum.hi(), false);
    double upper = least == Real.ZERO ? 1 : Real.overAsDouble(power.hi(), least, true);
    if (power.isExact()) {
      addFull(candidate, Dyadic.of(power.lo()), lower, upper);
    } else {
      Ends below = decimals.of(Dyadic.of(power.lo()), Decimals.COARSE);
      Ends above = decimals.of(Dyadic.of(Math.min(Real.ONE, power.hi())), Decimals.COARSE);
      add(candidate.name(), new Ends(below.lower(), above.upper()), lower, upper, null);
    }
  }

  /** A Banzhaf value is the power times 2^(n-1). */
  private void addFull(Candidate candidate, Dyadic power, double shareLower, double shareUpper) {
    Ends ends = decimals.of(power, Decimals.FULL);
    Ends capped = new Ends(ends.lower(), BigDecimal.ONE.min(ends.upper()));
    boolean known = power.isExact() && rule.listsValues();
    BigInteger value = known ? power.loAt(1L - facts.counted()) : null;
    add(candidate.name(), capped, shareLower, shareUpper, value);
  }

  private void add(
      String name, Ends power, double shareLo, double shareHi, @Nullable BigInteger value) {
    int rank = listed.size() + 1;
    double capped = Math.min(power.upper().signum(), shareHi);
    listed.add(new FactBounds(name, rank, power.lower(), power.upper(), shareLo, capped, value));
  }

  private static Dyadic preciseSum(Node root, List<Candidate> candidates) {
    if (candidates.size() < root.factCount()) {
      return Dyadic.of(root.powerSum());
    }
    Dyadic sum = Dyadic.ZERO;
    for (Candidate candidate : candidates) {
      sum = sum.plus(Objects.requireNonNull(candidate.precise()), SUM_BITS);
    }
    return sum;
  }

  private static double share(Dyadic part, Dyadic whole, boolean up) {
    if (whole.lo().signum() == 0) {
      return up ? 1 : 0;
    }
    Dyadic above = part.trim(DOUBLE_BITS);
    Dyadic below = whole.trim(DOUBLE_BITS);
    double x = (up ? above.hi() : above.lo()).doubleValue();
    double y = (up ? below.lo() : below.hi()).doubleValue();
    double quotient = Math.scalb(x / y, (int) (above.exponent() - below.exponent()));
    return up ? Math.nextUp(quotient) : Math.max(0, Math.nextDown(quotient));
  }
}
