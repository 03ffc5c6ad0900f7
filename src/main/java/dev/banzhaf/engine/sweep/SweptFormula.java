package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.Interval;
import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.compile.SameRows;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.List;

/**
 * Clauses as a core with one row for each, in their order. Facts that are in the same clauses are
 * one input, and those in all are left out. Nothing else may merge, as each clause has its own
 * level.
 */
final class SweptFormula {
  private static final int COMMON = -1;

  /** The AND of some facts. */
  private record AllOf(int factCount) implements CoreInput {
    @Override
    public Interval holds() {
      return Interval.exactly(Real.twoTo(-factCount));
    }

    @Override
    public Interval fails() {
      return Interval.ONE.minus(holds());
    }
  }

  private final int[] classOf;

  /** By fact: how many clauses have it. */
  private final int[] uses;

  /** By class: its facts, and its input. */
  private final int[] sizes;

  private final int[] inputOf;
  private final IntList firstFacts = new IntList();
  private final int[][] rows;
  private final int[] privateInputs;
  private int variables;
  private int common;

  /** It is complete for later steps. {@code entries} is at least the clauses' lengths together. */
  SweptFormula(List<int[]> clauses, int factLimit, long entries, Agenda agenda) {
    classOf = SameRows.classes(clauses, factLimit, entries, agenda);
    uses = new int[factLimit];
    sizes = new int[Math.toIntExact(entries + 1)];
    inputOf = IntList.filled(sizes.length, COMMON);
    rows = new int[clauses.size()][];
    privateInputs = IntList.filled(rows.length, CoreFormula.NO_INPUT);
    agenda.each(clauses, clause -> agenda.spend(count(clause)));
    agenda.eachIf(factLimit, fact -> uses[fact] == rows.length, fact -> common++);
    agenda.eachIf(factLimit, fact -> uses[fact] > 1, this::number);
    agenda.then(() -> variables = firstFacts.size());
    agenda.eachIf(factLimit, fact -> uses[fact] == 1, this::number);
    agenda.each(rows.length, r -> agenda.spend(write(r, clauses.get(r))));
  }

  CoreFormula core() {
    CoreInput[] inputs = new CoreInput[firstFacts.size()];
    for (int input = 0; input < inputs.length; input++) {
      inputs[input] = new AllOf(sizes[classOf[firstFacts.get(input)]]);
    }
    return new CoreFormula(inputs, variables, rows, privateInputs);
  }

  boolean has(int fact) {
    return uses[fact] > 0;
  }

  boolean isCommon(int fact) {
    return uses[fact] == rows.length;
  }

  /** A fact matters where the common facts and the rest of its own input are present. */
  Interval others(int fact) {
    return new AllOf(common + sizes[classOf[fact]] - 1).holds();
  }

  /** Of one that is not common. */
  int input(int fact) {
    return inputOf[classOf[fact]];
  }

  private int count(int[] clause) {
    for (int fact : clause) {
      uses[fact]++;
    }
    return clause.length;
  }

  private void number(int fact) {
    if (uses[fact] < rows.length && sizes[classOf[fact]]++ == 0) {
      inputOf[classOf[fact]] = firstFacts.size();
      firstFacts.add(fact);
    }
  }

  private int write(int r, int[] clause) {
    IntList row = new IntList(clause.length);
    for (int fact : clause) {
      int input = inputOf[classOf[fact]];
      if (input >= variables) {
        privateInputs[r] = input;
      } else if (input != COMMON && firstFacts.get(input) == fact) {
        row.add(input);
      }
    }
    rows[r] = row.toArray();
    return 4 + 2 * clause.length;
  }
}
