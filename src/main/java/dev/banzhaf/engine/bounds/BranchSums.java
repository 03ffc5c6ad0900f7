package dev.banzhaf.engine.bounds;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.elimination.Chances;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.Literals;
import dev.banzhaf.engine.elimination.Solution;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * What the solved branches of a core's Shannon expansions add up to.
 *
 * <p>Expanding on x gives Q = q * Q[x=0] + p * Q[x=1]. So Q is the sum of the branches' masses: the
 * chance of a branch's path, times Q within it. An input's drop, Q with it absent less Q with it
 * present, is {@code plus - minus}. A branch where it is free adds its own drop to plus. A branch
 * where it is set adds its whole mass, less the input's own factor, to one side. The sides are kept
 * apart so that every sum has only positive terms.
 *
 * @param minus only for the variables, since no private input is ever set
 */
public record BranchSums<N>(N fails, List<N> plus, List<N> minus) {
  public static <N> BranchSums<N> empty(CoreFormula formula, N zero) {
    List<N> plus = Collections.nCopies(formula.inputCount(), zero);
    return new BranchSums<>(zero, plus, Collections.nCopies(formula.variables(), zero));
  }

  /** Gives these sums with one more branch, reached by a path of {@link Literals}. */
  public void add(
      int[] path,
      Solution<N> branch,
      Chances<N> chances,
      Arithmetic<N> math,
      Agenda agenda,
      Consumer<BranchSums<N>> result) {
    // The products of the path's chances up to each place, and from each place on with Q within.
    List<N> before = new ArrayList<>(List.of(math.one()));
    List<N> after = new ArrayList<>(Collections.nCopies(path.length + 1, branch.fails()));
    List<N> newPlus = new ArrayList<>(plus);
    List<N> newMinus = new ArrayList<>(minus);
    agenda.each(
        path.length, i -> before.add(math.times(before.get(i), chances.ofLiteral(path[i]))));
    agenda.each(
        newPlus.size(),
        input -> {
          N drop = math.times(branch.drops().get(input), before.get(path.length));
          newPlus.set(input, math.plus(newPlus.get(input), drop));
        });
    agenda.eachBackward(
        path.length,
        i -> {
          int variable = Literals.variable(path[i]);
          List<N> side = Literals.value(path[i]) == 0 ? newPlus : newMinus;
          N mass = math.times(before.get(i), after.get(i + 1));
          side.set(variable, math.plus(side.get(variable), mass));
          after.set(i, math.times(after.get(i + 1), chances.ofLiteral(path[i])));
        });
    agenda.then(
        () -> result.accept(new BranchSums<>(math.plus(fails, after.get(0)), newPlus, newMinus)));
  }

  /** For sums over all the branches. */
  public N drop(int input, Arithmetic<N> math) {
    return input < minus.size() ? math.minus(plus.get(input), minus.get(input)) : plus.get(input);
  }
}
