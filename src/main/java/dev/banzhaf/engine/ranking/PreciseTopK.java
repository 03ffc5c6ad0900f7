package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Gives the candidates of a {@link TopK} their powers at a higher precision, then sorts and judges
 * them again. Every core is solved by then, so there are no scopes. Exact powers prove the ties
 * that the tree's shape did not.
 */
public final class PreciseTopK implements Judge.Rivals {
  /** Within 15 digits, with room for rounding to 20. */
  private static final Dyadic FIFTEEN_DIGITS =
      Dyadic.exactly(BigInteger.valueOf((1L << 52) + 1), -52);

  private final List<Candidate> coarse;
  private final List<Candidate> candidates = new ArrayList<>();
  private final Agenda agenda;
  private final Judge judge;
  private final Dyadic factor;
  private final Dyadic tightFactor;

  /** The nodes on the paths to the candidates. These two are only looked up, never listed. */
  private final Set<Node> chosen = new HashSet<>();

  private final Map<Node, Dyadic> powers = new HashMap<>();
  private Dyadic greatestRival;
  private final StoppingRule rule;

  /** For a finished {@code top} that went as far as its contenders. */
  public PreciseTopK(Node root, TopK top, StoppingRule rule, Precision precision, Agenda agenda) {
    this.agenda = agenda;
    this.rule = rule;
    coarse = top.result().candidates();
    judge = new Judge(candidates, top.result().listed(), rule);
    factor = Dyadic.of(rule.factor());
    tightFactor = rule.factor() == Real.ONE ? FIFTEEN_DIGITS : factor;
    greatestRival = Dyadic.of(top.rest());
    agenda.each(coarse.size(), this::choose);
    new PreciseEvaluation(new Node[] {root}, precision, chosen::contains, agenda)
        .powers(powers::put);
    agenda.each(coarse.size(), this::takePower);
    agenda.sort(candidates, PreciseTopK::leadingFirst);
    agenda.each(coarse.size(), this::joinTies);
    judge.run(coarse.size(), this, agenda);
  }

  public TopList result() {
    return judge.result();
  }

  /** The first fact of a group of ties stands for all of it. */
  private boolean followsItsTie(int index) {
    return index > 0 && coarse.get(index - 1).tiesWith(coarse.get(index));
  }

  private void choose(int index) {
    if (!followsItsTie(index)) {
      PreciseEvaluation.choose(coarse.get(index).leaf(), chosen, agenda);
    }
  }

  private void takePower(int index) {
    Candidate candidate = coarse.get(index);
    Dyadic power;
    if (followsItsTie(index)) {
      power = power(candidates.get(index - 1));
    } else {
      power =
          Objects.requireNonNull(powers.get(candidate.leaf())).meet(Dyadic.of(candidate.power()));
      agenda.spend(4L * power.cost());
    }
    candidates.add(candidate.with(power, candidate.tieGroup()));
  }

  /**
   * By falling lower end. Of those that share one, the exact come last, as they cannot be greater.
   */
  private static int leadingFirst(Candidate a, Candidate b) {
    int byPower = a.tiesWith(b) ? 0 : Dyadic.compare(power(b), power(a));
    if (byPower != 0) {
      return byPower;
    }
    boolean exact = power(a).isExact();
    if (exact != power(b).isExact()) {
      return exact ? 1 : -1;
    }
    return exact || a.tiesWith(b)
        ? a.name().compareTo(b.name())
        : Integer.compare(a.tieGroup(), b.tieGroup());
  }

  private void joinTies(int index) {
    Dyadic power = power(candidates.get(index));
    Candidate ahead = candidates.get(Math.max(0, index - 1));
    if (power.isExact() && power(ahead).isExact() && Dyadic.compare(power, power(ahead)) == 0) {
      candidates.set(index, candidates.get(index).with(power, ahead.tieGroup()));
    }
    agenda.spend(power.cost());
  }

  @Override
  public void add(Candidate passed) {
    Dyadic upper = power(passed).upper();
    greatestRival = Dyadic.compare(upper, greatestRival) > 0 ? upper : greatestRival;
  }

  @Override
  public Verdict verdictOn(Candidate ahead) {
    Dyadic power = power(ahead);
    boolean certain = Dyadic.compare(greatestRival, power) <= 0;
    boolean ordered = certain || isWithin(greatestRival, power, factor);
    boolean tight = power.isExact() || isWithin(power.upper(), power, tightFactor);
    return new Verdict(ordered, ordered, certain, tight, power.isExact());
  }

  @Override
  public long units(Candidate candidate) {
    return 4L * power(candidate).cost();
  }

  private static Dyadic power(Candidate candidate) {
    return Objects.requireNonNull(candidate.precise());
  }

  private boolean isWithin(Dyadic upper, Dyadic lower, Dyadic allowed) {
    if (Dyadic.compare(upper, lower.lower().times(allowed, Dyadic.EXACT)) <= 0) {
      return true;
    }
    Dyadic noise = Dyadic.of(rule.noise(power(candidates.get(0)).toInterval().lo()));
    return Dyadic.compare(upper, lower.lower().plus(noise, Precision.FINE.bits())) <= 0;
  }
}
