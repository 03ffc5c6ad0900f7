package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Arithmetic;
import dev.banzhaf.engine.arithmetic.Dyadic;
import dev.banzhaf.engine.arithmetic.Precision;
import dev.banzhaf.engine.bounds.BranchSums;
import dev.banzhaf.engine.bounds.PreciseSolution;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateChances;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.dtree.Siblings;
import dev.banzhaf.engine.elimination.Chances;
import dev.banzhaf.engine.work.Agenda;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/**
 * The chances of some subtrees at a higher precision, in one pass up, and the powers of chosen
 * facts in one pass back down. It keeps its numbers apart from the tree's. The cores must have
 * their {@link PreciseSolution}s.
 */
public final class PreciseEvaluation implements Chances<Dyadic> {
  /** One node's numbers. Parents come before their children in {@link #visits}. */
  private static final class Visit {
    final Node node;

    /** Where its children's visits start, if they are needed. */
    int children;

    Dyadic holds = Dyadic.ZERO;
    Dyadic fails = Dyadic.ZERO;

    /** What the nodes above multiply its powers by. */
    Dyadic scale = Dyadic.ONE;

    Visit(Node node) {
      this.node = node;
    }
  }

  private final List<Visit> visits = new ArrayList<>();
  private final Arithmetic<Dyadic> math;
  private final Predicate<Node> chosen;
  private final Agenda agenda;

  /** {@code chosen} must be true of a chosen leaf and of every node above it. */
  public PreciseEvaluation(
      Node[] tops, Precision precision, Predicate<Node> chosen, Agenda agenda) {
    this.chosen = chosen;
    this.agenda = agenda;
    math = Arithmetic.ofDyadics(precision, agenda);
    agenda.each(tops.length, i -> visits.add(new Visit(tops[i])));
    agenda.each(visits, this::discover);
    agenda.then(() -> agenda.eachBackward(visits.size(), i -> up(visits.get(i))));
  }

  /** Adds a leaf and every node above it to those that are chosen. */
  static void choose(Leaf leaf, Set<Node> chosen, Agenda agenda) {
    for (Node node = leaf; node != null && chosen.add(node); node = node.parent()) {
      agenda.spend(16);
    }
  }

  @Override
  public Dyadic of(int top, int value) {
    return value == 1 ? visits.get(top).holds : visits.get(top).fails;
  }

  void powers(BiConsumer<Leaf, Dyadic> result) {
    agenda.each(
        visits,
        visit -> {
          if (!chosen.test(visit.node)) {
            return;
          }
          if (visit.node instanceof Leaf leaf) {
            result.accept(leaf, visit.scale);
          } else if (visit.node instanceof Gate gate) {
            down(gate, visit);
          } else {
            agenda.each(visit.node.children().length, i -> downIntoInput(visit, i));
          }
          agenda.spend(8);
        });
  }

  private void discover(Visit visit) {
    Node node = visit.node;
    if ((node instanceof Gate && !isExact(node)) || chosen.test(node)) {
      visit.children = visits.size();
      agenda.each(node.children().length, i -> visits.add(new Visit(node.children()[i])));
    }
    agenda.spend(12);
  }

  private static boolean isExact(Node node) {
    return node.holds().isExact() && node.fails().isExact();
  }

  private void up(Visit visit) {
    if (visit.node instanceof Leaf leaf) {
      visit.holds = leaf.chance().exact();
      visit.fails = leaf.isEven() ? visit.holds : leaf.chance().exactComplement();
    } else if (visit.node instanceof Core) {
      visit.fails = sums(visit).fails();
      visit.holds = math.minus(Dyadic.ONE, visit.fails);
    } else if (isExact(visit.node)) {
      visit.holds = Dyadic.of(visit.node.holds().lo());
      visit.fails = Dyadic.of(visit.node.fails().lo());
      agenda.spend(16);
    } else {
      Gate.Kind kind = ((Gate) visit.node).kind();
      GateChances<Dyadic> chances = new GateChances<>(kind, math, Dyadic.ONE, Dyadic.ZERO);
      agenda.each(
          visit.node.children().length,
          i -> {
            chances.include(child(visit, i).holds, child(visit, i).fails);
            visit.holds = kind.neutral(chances.undecided(), chances.decided());
            visit.fails = kind.neutral(chances.decided(), chances.undecided());
          });
    }
  }

  /** Siblings are multiplied together first, as they are short beside the scale from above. */
  private void down(Gate gate, Visit visit) {
    int count = gate.children().length;
    IntFunction<Dyadic> neutral =
        i -> gate.kind().neutral(child(visit, i).holds, child(visit, i).fails);
    Siblings<Dyadic> siblings = new Siblings<>(count, neutral, Dyadic.ONE, math);
    agenda.eachBackward(count - 1, siblings::prepare);
    agenda.each(
        count,
        i -> {
          if (chosen.test(child(visit, i).node)) {
            child(visit, i).scale = math.times(visit.scale, siblings.allNeutral(i));
          }
          if (i < count - 1) {
            siblings.pass(i);
          } else {
            visit.scale = Dyadic.ONE; // frees a long number
          }
        });
  }

  private void downIntoInput(Visit core, int input) {
    if (chosen.test(child(core, input).node)) {
      child(core, input).scale = math.times(core.scale, sums(core).drop(input, math));
    }
  }

  private Visit child(Visit parent, int index) {
    return visits.get(parent.children + index);
  }

  private static BranchSums<Dyadic> sums(Visit core) {
    return Objects.requireNonNull(((Core) core.node).state().precise()).sums();
  }
}
