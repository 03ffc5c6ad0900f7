package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * What the solved leaves of a core's Shannon expansions add up to. An input's drop, Q with it
 * absent less Q with it present, is {@code plus - minus}. A leaf where it is free adds its own drop
 * to plus. A leaf where it is set adds its whole mass to one side.
 */
record BranchSums<N>(N none, List<N> plus, List<N> minus) {

  static <N> BranchSums<N> empty(CoreFormula formula, N zero) {
    return new BranchSums<>(
        zero,
        Collections.nCopies(formula.inputs.length, zero),
        Collections.nCopies(formula.shared, zero));
  }

  /** These sums with one more leaf, reached by a path of literals. */
  void add(
      int[] path,
      Tables.Solution<N> leaf,
      Chances<N> chances,
      Arithmetic<N> numbers,
      Agenda agenda,
      Consumer<BranchSums<N>> result) {
    List<N> before = new ArrayList<>(List.of(numbers.one()));
    agenda.each(
        path.length,
        i ->
            before.add(
                numbers.times(before.get(i), chances.of(path[i] >> 1, path[i] & 1), agenda)));
    List<N> newPlus = new ArrayList<>(plus);
    List<N> newMinus = new ArrayList<>(minus);
    agenda.each(
        newPlus.size(),
        input -> {
          N drop = numbers.times(leaf.drops().get(input), before.get(path.length), agenda);
          newPlus.set(input, numbers.plus(newPlus.get(input), drop, agenda));
        });
    List<N> after = new ArrayList<>(List.of(leaf.none()));
    agenda.each(
        path.length,
        back -> {
          int i = path.length - 1 - back;
          int variable = path[i] >> 1;
          List<N> side = (path[i] & 1) == 0 ? newPlus : newMinus;
          N mass = numbers.times(before.get(i), after.get(back), agenda);
          side.set(variable, numbers.plus(side.get(variable), mass, agenda));
          after.add(numbers.times(after.get(back), chances.of(variable, path[i] & 1), agenda));
        });
    agenda.then(
        () ->
            result.accept(
                new BranchSums<>(
                    numbers.plus(none, after.get(path.length), agenda), newPlus, newMinus)));
  }

  N drop(int input, Arithmetic<N> numbers, Agenda agenda) {
    return input < minus.size()
        ? numbers.minus(plus.get(input), minus.get(input), agenda)
        : plus.get(input);
  }
}
