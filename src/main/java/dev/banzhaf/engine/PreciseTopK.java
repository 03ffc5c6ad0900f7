package dev.banzhaf.engine;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Gives a survey's candidates their powers at a higher precision, then orders and judges again. */
final class PreciseTopK {
  /** Within 15 digits, with room for rounding to 20. */
  private static final Dyadic FIFTEEN_DIGITS =
      Dyadic.exactly(BigInteger.valueOf((1L << 52) + 1), -52);

  private final TopK survey;
  private final List<Candidate> candidates;
  private final Agenda agenda;
  private final Dyadic factor;
  private final Dyadic tightFactor;
  private Dyadic behind;

  private PreciseTopK(TopK survey, StoppingRule aim, Agenda agenda) {
    this.survey = survey;
    this.agenda = agenda;
    candidates = survey.candidates;
    factor = Dyadic.of(aim.factor());
    tightFactor = aim.factor() == Real.ONE ? FIFTEEN_DIGITS : factor;
    behind = Dyadic.of(survey.rest);
  }

  static void run(Node root, TopK survey, StoppingRule aim, int bits, Agenda agenda) {
    PreciseTopK precise = new PreciseTopK(survey, aim, agenda);
    List<Candidate> candidates = survey.candidates;
    precise.compute(root, bits);
    agenda.sort(candidates, PreciseTopK::leadingFirst);
    agenda.each(candidates.size(), precise::joinTies);
    survey.verdict = Verdict.ALL;
    agenda.each(candidates.size(), back -> precise.judge(candidates.size() - 1 - back));
  }

  static Dyadic power(Candidate candidate) {
    return Objects.requireNonNull(candidate.precise);
  }

  /**
   * One fact stands for each group of ties. The sets are only looked into, so order is no matter.
   */
  private void compute(Node root, int bits) {
    Set<Node> chosen = new HashSet<>();
    Map<Node, Dyadic> powers = new HashMap<>();
    List<Candidate> standsFor = new ArrayList<>();
    agenda.each(
        candidates,
        candidate -> {
          Candidate last = standsFor.isEmpty() ? null : standsFor.get(standsFor.size() - 1);
          boolean tied = last != null && last.group == candidate.group;
          standsFor.add(tied ? last : candidate);
          for (Node node = candidate.fact;
              !tied && node != null && chosen.add(node);
              node = node.parent) {
            agenda.spend(16);
          }
        });
    new PreciseEvaluation(new Node[] {root}, bits, chosen::contains, agenda).powers(powers::put);
    agenda.each(
        candidates.size(),
        i -> {
          Candidate first = standsFor.get(i);
          if (first.precise == null) {
            first.precise =
                Objects.requireNonNull(powers.get(first.fact)).meet(Dyadic.of(first.range));
            agenda.spend(4L * first.precise.cost());
          }
          candidates.get(i).precise = first.precise;
        });
  }

  private static int leadingFirst(Candidate a, Candidate b) {
    int byPower = a.group == b.group ? 0 : Dyadic.compare(power(b), power(a));
    if (byPower != 0) {
      return byPower;
    }
    boolean exact = power(a).isExact();
    if (exact != power(b).isExact()) {
      return exact ? 1 : -1;
    }
    return exact || a.group == b.group
        ? a.fact.name.compareTo(b.fact.name)
        : Integer.compare(a.group, b.group);
  }

  private void joinTies(int index) {
    Candidate candidate = candidates.get(index);
    Candidate ahead = candidates.get(Math.max(0, index - 1));
    boolean exact = power(candidate).isExact() && power(ahead).isExact();
    if (exact && Dyadic.compare(power(candidate), power(ahead)) == 0) {
      candidate.group = ahead.group;
    }
    agenda.spend(power(candidate).cost());
  }

  private void judge(int index) {
    Candidate candidate = candidates.get(index);
    if (index + 1 < candidates.size()) {
      Candidate passed = candidates.get(index + 1);
      if (passed.group != candidate.group && Dyadic.compare(power(passed).upper(), behind) > 0) {
        behind = power(passed).upper();
      }
    }
    Dyadic power = power(candidate);
    agenda.spend(4L * power.cost());
    if (index < survey.listed) {
      boolean certain = Dyadic.compare(behind, power) <= 0;
      survey.verdict =
          survey.verdict.and(
              certain || isWithin(behind, power, factor),
              certain,
              power.isExact() || isWithin(power.upper(), power, tightFactor),
              power.isExact());
    }
  }

  private static boolean isWithin(Dyadic upper, Dyadic lower, Dyadic allowed) {
    return Dyadic.compare(upper, lower.lower().times(allowed, Dyadic.EXACT)) <= 0;
  }
}
