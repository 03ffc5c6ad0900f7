package dev.banzhaf.engine.dtree;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.bounds.CoreBounds;
import dev.banzhaf.engine.bounds.Incidence;
import dev.banzhaf.engine.bounds.Refinement;
import dev.banzhaf.engine.bounds.Turn;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.work.Agenda;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A part of the lineage that neither merging nor independence breaks up: connected rows over
 * inputs, which are subtrees with no core of their own. It is the paper's open leaf, with bounds in
 * place of values, until tables have solved it, under Shannon expansions if need be.
 */
public final class Core extends Node {
  /** About the heap of one input's bounds, and of one row. */
  private static final long INPUT_BYTES = 56;

  private static final long ROW_BYTES = 40;

  private final CoreFormula formula;
  private final Node[] inputs;
  private CoreState state;

  /** Derived from the formula, so neither stored nor paid for again after a load. */
  private @Nullable Incidence incidence;

  /** The formula is over these inputs. */
  public Core(CoreFormula formula, Node[] inputs, CoreState state, @Nullable Incidence incidence) {
    this.formula = formula;
    this.inputs = inputs;
    this.state = state;
    this.incidence = incidence;
    countFacts();
    recount();
  }

  /** A core with this one's rows and work, over other inputs that have the same chances. */
  public Core over(Node[] others, RankedBounds reranked) {
    CoreState kept = new CoreState(state.order(), reranked, state.turn(), state.refinement(), null);
    return new Core(formula.over(others), others, kept, incidence);
  }

  public CoreFormula formula() {
    return formula;
  }

  public CoreState state() {
    return state;
  }

  public CoreBounds bounds() {
    return state.bounds().proven();
  }

  /** The work so far, or a start. */
  public Refinement refinement() {
    return state.refinement() == null ? Refinement.start(formula) : state.refinement();
  }

  public boolean isPlaceholder() {
    return bounds().gains().length == 0;
  }

  public Incidence incidence() {
    if (incidence == null) {
      Agenda.finish(agenda -> incidence = new Incidence(formula, agenda));
    }
    return Objects.requireNonNull(incidence);
  }

  /**
   * How loose its chance of failing is, as hi / lo. That chance is a factor of every power below it
   * and beside it in an OR, so this much of their width says nothing about their order.
   */
  public long slack() {
    Interval scale = bounds().scale();
    return bounds().solved() ? Real.ONE : Real.over(scale.hi(), scale.lo(), false);
  }

  /** For {@link DTree}, which then recounts the path above. */
  void setState(CoreState next) {
    incidence = next.bounds().proven().solved() && !bounds().solved() ? null : incidence;
    state = next;
  }

  @Override
  public Node[] children() {
    return inputs;
  }

  @Override
  void recount() {
    RankedBounds ranked = state.bounds();
    Interval scale = bounds().scale();
    long maxPower = Real.times(scale.hi(), ranked.peaks(ranked.topTier())[0], true);
    setNumbers(bounds().holds(), bounds().fails(), scale.times(ranked.powerSum()), maxPower);
    setContents(inputs[ranked.leadingInput()].leader(), summary());
  }

  private CoreSummary summary() {
    long bytes = INPUT_BYTES * inputs.length + ROW_BYTES * formula.rowCount();
    bytes += state.refinement() == null ? 0 : state.refinement().bytes();
    bytes += state.precise() == null ? 0 : state.precise().bytes();
    Precision reached = state.precise() == null ? Precision.DOUBLES : state.precise().reached();
    int unsolved = bounds().solved() ? 0 : 1;
    int busy = state.turn() == Turn.NONE ? 0 : 1;
    return new CoreSummary(1, unsolved, busy, reached, inputs.length, state.order().cells(), bytes);
  }
}
