package dev.banzhaf.engine.refine;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.dtree.Change;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.CoreState;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.ranking.Candidate;
import dev.banzhaf.engine.ranking.Place;
import dev.banzhaf.engine.ranking.StoppingRule;
import dev.banzhaf.engine.ranking.TopList;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Works out which bounds keep a goal unsettled, and gives their cores a turn. A fact that is proven
 * out, or tight enough, asks for nothing. This only steers the work: no bound depends on it.
 *
 * <p>A power is a product of its own input's gain and of other cores' chances, so their log widths
 * add up to the power's. If the power is within a factor 2^0.5 and its gain within 2^0.1, the other
 * 0.4 comes from chances, and no work on the gain alone can make it tight.
 */
public final class RefinementTargets {
  /**
   * An order within one scope is proven however loose Q is. But people read the powers too, so a Q
   * is narrowed along with the gains while its log width is above this: a factor of 4.
   */
  private static final double READABLE = 2;

  /** A gain may take half of the allowed width, and leaves the other half to the chances. */
  private static final double GAIN_PART = 0.5;

  /** An order compares two powers, which share that half. */
  private static final double GAIN_PART_IN_ORDER = 0.25;

  /** While a gain is loose itself, the chances may have this part of its width as well. */
  private static final double CHANCES_PART_OF_GAIN = 0.125;

  private final StoppingRule rule;
  private final Agenda agenda;
  private final Map<Core, BitSet> targets = new LinkedHashMap<>();

  /** Whether the Q of every unsolved core is wanted. */
  private boolean everyChance;

  /** Of the listed facts so far, the least lower bound: as it is, and within its own scope. */
  private Candidate weakest;

  private Candidate weakestInScope;

  public RefinementTargets(Node root, TopList list, StoppingRule rule, Agenda agenda) {
    this.rule = rule;
    this.agenda = agenda;
    weakest = list.candidates().get(0);
    weakestInScope = weakest;
    everyChance = !rule.byOrder() || !list.verdict().orderedAcrossScopes();
    agenda.each(list.failing(), this::want);
    if (rule.byOrder()) {
      List<Candidate> all = list.candidates();
      agenda.each(all.size(), 16, i -> wantIfRival(all.get(i), i < list.listed()));
    }
    List<Node> queue = new ArrayList<>(List.of(root));
    Runnable wantEveryChance = () -> agenda.each(queue, node -> wantChances(node, queue));
    agenda.thenIf(() -> everyChance || targets.isEmpty(), wantEveryChance);
  }

  public Change turns() {
    Map<Core, CoreState> states = new LinkedHashMap<>();
    targets.forEach((core, wanted) -> states.put(core, withTurn(core, wanted.stream().toArray())));
    return new Change.Refined(states, 0);
  }

  private static CoreState withTurn(Core core, int[] wanted) {
    CoreState state = core.state();
    Refinement before = core.refinement();
    Turn turn = Turn.next(before.search(), before.probes(), state.order());
    return state.refined(
        state.bounds(), turn, new Refinement(before.search(), before.probes(), wanted));
  }

  /** A rival is a fact that may exceed the weakest one listed ahead of it. */
  private void wantIfRival(Candidate candidate, boolean listed) {
    if (threatens(candidate, weakest) || threatens(candidate, weakestInScope)) {
      want(candidate);
    }
    if (listed) {
      weakest = candidate.power().lo() < weakest.power().lo() ? candidate : weakest;
      weakestInScope = candidate.floor() < weakestInScope.floor() ? candidate : weakestInScope;
    }
  }

  private boolean threatens(Candidate candidate, Candidate ahead) {
    long allowed = Real.times(ahead.floorIn(candidate.place().scope()), rule.factor(), false);
    return !candidate.tiesWith(ahead) && candidate.power().hi() > allowed;
  }

  private void want(Candidate candidate) {
    double ofGain = wantGain(candidate.place());
    long hi = candidate.power().hi();
    double ofPower = new Interval(Math.min(candidate.floor(), hi), hi).logWidth();
    double allowed = rule.logWidth() * (1 - GAIN_PART) + ofGain * CHANCES_PART_OF_GAIN;
    // A power with no lower bound yet does not show where its width comes from.
    everyChance |= ofPower < Interval.WIDEST && ofPower - ofGain > allowed;
    agenda.spend(24);
  }

  /**
   * Wants the gain above a place if it is too loose. Returns its log width, or 0 if it has none.
   */
  private double wantGain(Place place) {
    Core core = place.core();
    if (core == null || core.bounds().solved()) {
      return 0;
    }
    double logWidth = core.bounds().gains()[place.input()].logWidth();
    if (logWidth > rule.logWidth() * (rule.byOrder() ? GAIN_PART_IN_ORDER : GAIN_PART)) {
      add(core, place.input());
      if (core.fails().logWidth() > READABLE) {
        add(core, Refinement.failsTarget(core.formula()));
      }
    }
    return logWidth;
  }

  private void wantChances(Node node, List<Node> queue) {
    if (node instanceof Core core) {
      add(core, Refinement.failsTarget(core.formula()));
      agenda.spend(16);
      return;
    }
    Arrays.stream(node.children())
        .filter(child -> child.cores().unsolved() > 0)
        .forEach(queue::add);
    agenda.spend(node.children().length);
  }

  private void add(Core core, int target) {
    targets.computeIfAbsent(core, key -> new BitSet()).set(target);
  }
}
