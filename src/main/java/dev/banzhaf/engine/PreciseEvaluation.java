package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * The chances of some subtrees at a higher precision, in one pass up, and the powers of chosen
 * facts in one pass back down. Their cores must be sharpened.
 */
final class PreciseEvaluation implements Chances<Dyadic> {
  private static final class Visit {
    final Node node;

    /** Where its children's visits start, or -1 if they are not needed. */
    int children = -1;

    Dyadic holds = Dyadic.HALF;
    Dyadic fails = Dyadic.HALF;
    Dyadic scale = Dyadic.ONE;

    Visit(Node node) {
      this.node = node;
    }
  }

  private final List<Visit> visits = new ArrayList<>();
  private final Arithmetic<Dyadic> numbers;
  private final Predicate<Node> chosen;
  private final Agenda agenda;

  /** {@code chosen} must be true of a chosen fact and of every node above it. */
  PreciseEvaluation(Node[] tops, int bits, Predicate<Node> chosen, Agenda agenda) {
    this.chosen = chosen;
    this.agenda = agenda;
    numbers = Dyadic.numbers(bits);
    agenda.each(tops.length, i -> visits.add(new Visit(tops[i])));
    agenda.each(visits, this::discover);
    agenda.then(() -> agenda.each(visits.size(), back -> up(visits.get(visits.size() - 1 - back))));
  }

  @Override
  public Dyadic of(int top, int value) {
    return value == 1 ? visits.get(top).holds : visits.get(top).fails;
  }

  void powers(BiConsumer<Fact, Dyadic> result) {
    agenda.each(
        visits,
        visit -> {
          if (!chosen.test(visit.node)) {
            return;
          }
          if (visit.node instanceof Fact fact) {
            result.accept(fact, visit.scale);
          } else if (visit.node instanceof Gate gate) {
            down(gate, visit);
          } else {
            down((Core) visit.node, visit);
          }
          agenda.spend(8);
        });
  }

  private void discover(Visit visit) {
    Node node = visit.node;
    if (node instanceof Gate
        ? !isKnown(node) || chosen.test(node)
        : node instanceof Core && chosen.test(node)) {
      Node[] children = node.children();
      visit.children = visits.size();
      agenda.each(children.length, i -> visits.add(new Visit(children[i])));
    }
    agenda.spend(12);
  }

  private static boolean isKnown(Node node) {
    return node.holds.isExact() && node.fails.isExact();
  }

  private void up(Visit visit) {
    if (visit.node instanceof Core core) {
      visit.fails = sums(core).none();
      visit.holds = numbers.minus(Dyadic.ONE, visit.fails, agenda);
    } else if (visit.node instanceof Gate gate && isKnown(gate)) {
      visit.holds = Dyadic.of(gate.holds.lo());
      visit.fails = Dyadic.of(gate.fails.lo());
      agenda.spend(16);
    } else if (visit.node instanceof Gate gate) {
      boolean or = gate.kind == Gate.Kind.OR;
      visit.holds = or ? Dyadic.ZERO : Dyadic.ONE;
      visit.fails = or ? Dyadic.ONE : Dyadic.ZERO;
      agenda.each(gate.children().length, i -> include(visit, visits.get(visit.children + i), or));
    }
  }

  private void include(Visit gate, Visit child, boolean or) {
    Dyadic decisive = numbers.times(neutral(gate, or), neutral(child, !or), agenda);
    Dyadic decided = numbers.plus(neutral(gate, !or), decisive, agenda);
    Dyadic undecided = numbers.times(neutral(gate, or), neutral(child, or), agenda);
    gate.holds = or ? decided : undecided;
    gate.fails = or ? undecided : decided;
  }

  private static Dyadic neutral(Visit visit, boolean or) {
    return or ? visit.fails : visit.holds;
  }

  /** Siblings are multiplied together first, as they are short beside the scale from above. */
  private void down(Gate gate, Visit visit) {
    boolean or = gate.kind == Gate.Kind.OR;
    int count = gate.children().length;
    Dyadic[] after = new Dyadic[count];
    after[count - 1] = Dyadic.ONE;
    agenda.each(
        count - 1,
        back -> {
          int i = count - 1 - back;
          after[i - 1] =
              numbers.times(after[i], neutral(visits.get(visit.children + i), or), agenda);
        });
    Dyadic[] before = {Dyadic.ONE};
    agenda.each(
        count,
        i -> {
          Visit child = visits.get(visit.children + i);
          if (chosen.test(child.node)) {
            child.scale =
                numbers.times(visit.scale, numbers.times(before[0], after[i], agenda), agenda);
          }
          if (i < count - 1) {
            before[0] = numbers.times(before[0], neutral(child, or), agenda);
          } else {
            visit.scale = Dyadic.ONE;
          }
        });
  }

  private void down(Core core, Visit visit) {
    agenda.each(
        core.children().length,
        i -> {
          Visit child = visits.get(visit.children + i);
          if (chosen.test(child.node)) {
            child.scale = numbers.times(visit.scale, sums(core).drop(i, numbers, agenda), agenda);
          }
        });
  }

  private static BranchSums<Dyadic> sums(Core core) {
    return Objects.requireNonNull(core.sharpening).sums();
  }
}
