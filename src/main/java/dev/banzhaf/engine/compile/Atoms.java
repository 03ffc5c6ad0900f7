package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.dtree.Gate;
import dev.banzhaf.engine.dtree.GateBuilder;
import dev.banzhaf.engine.dtree.Leaf;
import dev.banzhaf.engine.dtree.Node;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * The subtrees that one pass of a rebuild treats as single variables, by number. A <em>row</em> is
 * a conjunction of atoms, in no order, so one row can stand for any number of clauses. Atoms share
 * no facts.
 */
final class Atoms {
  private static final int PAGE = 128;

  private final Agenda agenda;
  private final Consumer<Node> retire;
  private final IntFunction<Leaf> leaves;
  private final List<Node> nodes = new ArrayList<>();
  private final IntList origins = new IntList();

  /**
   * By fact id: one more than its leaf's atom, or 0. In pages, as an edit meets few of the facts.
   */
  private int[][] atomOfFact = {};

  private long steps;

  /**
   * {@code retire} is told of each node that will not be in the new tree, and {@code leaves} makes
   * the leaf of a fact.
   */
  Atoms(Agenda agenda, Consumer<Node> retire, IntFunction<Leaf> leaves) {
    this.leaves = leaves;
    this.agenda = agenda;
    this.retire = retire;
  }

  int size() {
    return nodes.size();
  }

  Node node(int atom) {
    return nodes.get(atom);
  }

  /** The input of an opened core that it came from; see {@link InputProvenance}. */
  int origin(int atom) {
    return origins.get(atom);
  }

  /** The same fact's leaf, with the chance that the edits have given it. */
  Leaf renewed(Leaf leaf) {
    retire(leaf);
    return leaves.apply(leaf.factId());
  }

  /** An atom that an edit will ask for by its fact. */
  int addEdited(Leaf leaf, int origin) {
    page(leaf.factId())[leaf.factId() % PAGE] = nodes.size() + 1;
    return add(leaf, origin);
  }

  int add(Node node, int origin) {

    nodes.add(node);
    origins.add(origin);
    return nodes.size() - 1;
  }

  /** The atom of an edited fact. If the tree had no leaf for it, it gets a new one. */
  int of(int fact) {
    int known = page(fact)[fact % PAGE] - 1;
    return known >= 0 ? known : addEdited(leaves.apply(fact), InputProvenance.NONE);
  }

  private int[] page(int factId) {
    int at = factId / PAGE;
    atomOfFact = at < atomOfFact.length ? atomOfFact : Arrays.copyOf(atomOfFact, at + at / 4 + 1);
    atomOfFact[at] = atomOfFact[at] == null ? new int[PAGE] : atomOfFact[at];
    return atomOfFact[at];
  }

  /** Lets an atom stand for itself merged with its twins. */
  void replace(int atom, Node merged) {
    nodes.set(atom, merged);
    countStep();
  }

  /** A merged atom takes the latest place in an old elimination order that any part had. */
  void inheritOrigin(int atom, int twin) {
    origins.set(atom, Math.max(origins.get(atom), origins.get(twin)));
  }

  GateBuilder gate(Gate.Kind kind) {
    return new GateBuilder(kind, agenda, retire);
  }

  void retire(Node node) {
    retire.accept(node);
  }

  /** Retires the whole subtree of an atom that is in no row. */
  void discard(int atom) {
    List<Node> queue = new ArrayList<>(List.of(node(atom)));
    agenda.each(
        queue,
        node -> {
          retire(node);
          agenda.each(node.children().length, i -> queue.add(node.children()[i]));
        });
  }

  /** Counts one of the d-tree's expansions, which updates report as steps. */
  void countStep() {
    steps++;
  }

  long steps() {
    return steps;
  }
}
