package dev.banzhaf.engine.sweep;

import dev.banzhaf.engine.arithmetic.RoundedChance;
import dev.banzhaf.engine.compile.SameRows;
import dev.banzhaf.engine.elimination.CoreFormula;
import dev.banzhaf.engine.elimination.CoreInput;
import dev.banzhaf.engine.elimination.GrowingTables.Arrival;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The clauses of some stages as a core. Facts that are in the same clauses are one input, and the
 * <em>common</em> ones, which are in all, are left out. Clauses with the same variables share a
 * row. Nothing else may merge, as each clause has its own level.
 */
final class SweptFormula {
  /** The input of a common fact. */
  static final int COMMON = -1;

  private final Stages stages;
  private final List<int[]> clauses;
  private final int[] classOf;

  /** By fact: how many clauses have it. */
  private final int[] uses;

  /** By class. */
  private final int[] inputOf;

  /** By input: one of its facts, how many they are, and the chance that all are present. */
  private final IntList firstFacts = new IntList();

  private final IntList sizes = new IntList();
  private final List<RoundedChance> chances = new ArrayList<>();

  private final Map<int[], Integer> rowOf = new TreeMap<>(Arrays::compare);
  private final List<int[]> rows = new ArrayList<>();
  private final List<Arrival> arrivals = new ArrayList<>();
  private int variables;
  private int common;

  /** Of the first {@code count} stages. It is complete for later steps. */
  SweptFormula(Stages stages, int count, Agenda agenda) {
    this.stages = stages;
    clauses = stages.clauses(count);
    int factLimit = stages.factLimit();
    classOf = SameRows.classes(clauses, factLimit, stages.entries(count), agenda);
    uses = new int[factLimit];
    inputOf = IntList.filled(Math.toIntExact(stages.entries(count) + 1), COMMON);
    agenda.each(clauses, clause -> agenda.spend(count(clause)));
    agenda.eachIf(factLimit, this::isCommon, fact -> common++);
    agenda.eachIf(factLimit, fact -> uses[fact] > 1 && !isCommon(fact), this::number);
    agenda.then(() -> variables = inputCount());
    agenda.eachIf(factLimit, fact -> uses[fact] == 1 && !isCommon(fact), this::number);
    agenda.each(clauses, clause -> agenda.spend(write(clause)));
  }

  /** Only its shape. Planning reads no input, and the tables are given chances and arrivals. */
  CoreFormula core() {
    int[] none = IntList.filled(rows.size(), CoreFormula.NO_INPUT);
    return new CoreFormula(
        new CoreInput[inputCount()], variables, rows.toArray(int[][]::new), none);
  }

  List<Arrival> arrivals() {
    return arrivals;
  }

  int inputCount() {
    return firstFacts.size();
  }

  int commonCount() {
    return common;
  }

  /** With the chance of each of its facts multiplied by t. */
  RoundedChance chance(int input, double t) {
    return chances.get(input).and(RoundedChance.of(t).all(sizes.get(input)));
  }

  boolean has(int fact) {
    return uses[fact] > 0;
  }

  /** Of a fact that it has. */
  int input(int fact) {
    return inputOf[classOf[fact]];
  }

  private boolean isCommon(int fact) {
    return uses[fact] == clauses.size();
  }

  private int count(int[] clause) {
    for (int fact : clause) {
      uses[fact]++;
    }
    return clause.length;
  }

  private void number(int fact) {
    if (input(fact) == COMMON) {
      inputOf[classOf[fact]] = inputCount();
      firstFacts.add(fact);
      sizes.add(0);
      chances.add(RoundedChance.SURE);
    }
    int input = input(fact);
    sizes.set(input, sizes.get(input) + 1);
    chances.set(input, chances.get(input).and(RoundedChance.of(stages.chance(fact))));
  }

  private int write(int[] clause) {
    IntList own = new IntList(clause.length);
    int privateInput = CoreFormula.NO_INPUT;
    for (int fact : clause) {
      int input = input(fact);
      if (input >= variables) {
        privateInput = input;
      } else if (input != COMMON && firstFacts.get(input) == fact) {
        own.add(input);
      }
    }
    int[] row = own.toArray();
    int number = rowOf.computeIfAbsent(row, key -> rows.size());
    if (number == rows.size()) {
      rows.add(row);
    }
    arrivals.add(new Arrival(number, privateInput));
    return 24 + 4 * clause.length;
  }
}
