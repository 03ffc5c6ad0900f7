package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.sum.Plan.Reach;
import dev.banzhaf.engine.work.Agenda;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds a weighted sum against the goal. It ends in one of three ways:
 *
 * <ul>
 *   <li>the goal is met, and it has the {@link #settled} list;
 *   <li>it has a {@link Plan} for the summands that are in the way, or a shortcut past them;
 *   <li>none of those can be narrowed within the cap.
 * </ul>
 */
public final class SumCheck implements SumTask {
  private final Expansion expansion;
  private final SumRule rule;
  private final SumContext context;
  private final Agenda agenda;
  private @Nullable SumTask plan;
  private @Nullable Standings settled;

  /** A long list is made only once its head meets the goal. */
  public SumCheck(Expansion expansion, SumRule rule, SumContext context) {
    this.expansion = expansion;
    this.rule = rule;
    this.context = context;
    agenda = context.agenda();
    check(rule.k());
  }

  @Override
  public void commit() {
    if (plan != null) {
      plan.commit();
    }
  }

  /** Null unless the goal is met. */
  public @Nullable Standings settled() {
    return settled;
  }

  /** Whether the goal is not met, and no work would help. */
  public boolean isCapped() {
    return settled == null && plan == null;
  }

  private void check(int places) {
    Standings standings = new Standings(expansion, places, rule, agenda);
    agenda.either(() -> standings.meets(rule), () -> met(standings), () -> unmet(standings));
  }

  /** Figures should come out tight where that is cheap, and those of a small aggregate exact. */
  private void met(Standings standings) {
    if (standings.listed().size() < rule.listed()) {
      check(rule.listed());
      return;
    }
    boolean small = expansion.isSmall();
    boolean worthwhile = (small || rule.listed() == rule.k()) && !context.isFull(expansion.sum);
    BitSet wanted = worthwhile ? standings.unpolished(small) : new BitSet();
    Runnable settle = () -> settled = standings;
    agenda.either(
        wanted::isEmpty,
        settle,
        () -> plan(wanted::get, small ? Reach.EXACT : Reach.CHEAP, settle));
  }

  private void unmet(Standings standings) {
    IntPredicate wanted = standings.inTheWay(rule);
    if (standings.mayAllBeZero()) {
      // Proving that large lineages cancel exactly could take more than any cap allows.
      plan(wanted, Reach.CHEAP, () -> judgeByWeights(standings, wanted));
    } else {
      plan(wanted, Reach.ANY, () -> {});
    }
  }

  /**
   * If all is solved and no power is told from 0, the greatest weight gives the noise its scale.
   */
  private void judgeByWeights(Standings standings, IntPredicate wanted) {
    boolean[] solved = {true};
    List<Summand> loose = new ArrayList<>(expansion.sum.loose());
    agenda.each(loose, summand -> solved[0] &= summand.reading.basis() == Reading.Basis.SOLVED);
    BigDecimal unit = expansion.sum.unit().whole();
    agenda.thenIf(
        () -> solved[0],
        () -> expansion.greatestWeight(agenda, weight -> standings.judge(weight.multiply(unit))));
    agenda.either(
        () -> standings.meets(rule), () -> met(standings), () -> plan(wanted, Reach.ANY, () -> {}));
  }

  private void plan(IntPredicate wanted, Reach reach, Runnable ifEmpty) {
    plan = expansion.shortcut(context);
    if (plan == null && context.isFull(expansion.sum)) {
      ifEmpty.run();
    } else if (plan == null) {
      Plan made = new Plan(expansion, wanted, reach, context);
      agenda.either(made::isEmpty, ifEmpty, () -> plan = made::commit);
    }
  }
}
