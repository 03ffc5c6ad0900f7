package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Turns a d-tree back into rows, along the paths to its touched nodes only. Whatever hangs beside
 * those paths stays whole, with its numbers, as a unit.
 */
final class Unfolding {
  private static final int[] EMPTY_ROW = {};

  private final Atoms pool;
  private final Agenda agenda;
  private final InputProvenance origins;

  Unfolding(Atoms pool, InputProvenance origins) {
    this.pool = pool;
    this.agenda = pool.agenda;
    this.origins = origins;
  }

  /** Marks the path from a node up to the root. */
  static void touch(Node start, Agenda agenda) {
    for (Node node = start; node != null && !node.touched; node = node.parent) {
      node.touched = true;
      agenda.spend(2);
    }
  }

  /** Adds a node's rows to a list. */
  void open(Node node, int origin, List<int[]> rows) {
    boolean touched = node.touched;
    node.touched = false;
    if (touched && node instanceof Gate gate) {
      openGate(gate, origin, rows);
    } else if (touched && node instanceof Core core) {
      openCore(core, rows);
    } else if (node instanceof Fact fact && fact.assumed) {
      fact.assumed = false;
      fact.parent = null;
      rows.add(EMPTY_ROW);
    } else {
      rows.add(new int[] {pool.unit(node, origin)});
    }
  }

  private void openGate(Gate head, int origin, List<int[]> rows) {
    List<Gate> opened = new ArrayList<>(List.of(head));
    List<Node> parts = new ArrayList<>();
    GateBuilder rest = pool.gate(head.kind);
    agenda.each(
        opened,
        gate -> {
          pool.retired.add(gate);
          for (Node child : gate.children()) {
            if (!child.touched) {
              rest.add(child);
            } else if (Gate.isBlock(child)) {
              opened.add((Gate) child);
            } else {
              parts.add(child);
            }
          }
          agenda.spend(gate.children().length);
        });
    agenda.then(
        () -> {
          if (!rest.isEmpty()) {
            parts.add(rest.build());
          }
        });
    if (head.kind == Gate.Kind.OR) {
      agenda.each(parts, part -> open(part, origin, rows));
      return;
    }
    List<List<int[]>> factors = new ArrayList<>();
    agenda.each(
        parts,
        part -> {
          List<int[]> factor = new ArrayList<>(2);
          factors.add(factor);
          open(part, origin, factor);
        });
    agenda.then(() -> multiply(factors, rows));
  }

  private void openCore(Core core, List<int[]> rows) {
    pool.retired.add(core);
    Node[] inputs = core.children();
    int[] origin = origins.enrol(core);
    // An untouched input is one unit. A touched one has -1 - its place among the opened.
    int[] units = new int[inputs.length];
    List<List<int[]>> opened = new ArrayList<>();
    agenda.each(
        inputs.length,
        i -> {
          if (inputs[i].touched) {
            List<int[]> factor = new ArrayList<>(2);
            opened.add(factor);
            units[i] = -opened.size();
            open(inputs[i], origin[i], factor);
          } else {
            units[i] = pool.unit(inputs[i], origin[i]);
          }
        });
    agenda.each(
        core.formula.rows.length, r -> openRow(core.formula.inputsOf(r), units, opened, rows));
  }

  private void openRow(int[] row, int[] units, List<List<int[]>> opened, List<int[]> rows) {
    List<List<int[]>> factors = null;
    int size = 0;
    for (int input : row) {
      if (units[input] >= 0) {
        row[size++] = units[input];
      } else {
        factors = factors == null ? new ArrayList<>() : factors;
        factors.add(opened.get(-1 - units[input]));
      }
    }
    agenda.spend(2L * row.length);
    if (factors == null) {
      rows.add(row);
    } else {
      factors.add(List.of(Arrays.copyOf(row, size)));
      multiply(factors, rows);
    }
  }

  /** Adds a row for each way to choose one row of every factor. */
  private void multiply(List<List<int[]>> factors, List<int[]> rows) {
    int[] chosen = new int[factors.size()];
    agenda.repeat(
        () -> {
          int length = 0;
          for (int i = 0; i < chosen.length; i++) {
            length += factors.get(i).get(chosen[i]).length;
          }
          int[] row = new int[length];
          int size = 0;
          for (int i = 0; i < chosen.length; i++) {
            for (int unit : factors.get(i).get(chosen[i])) {
              row[size++] = unit;
            }
          }
          rows.add(row);
          agenda.spend(4 + 2L * length);
          for (int i = 0; i < chosen.length; i++) {
            if (++chosen[i] < factors.get(i).size()) {
              return true;
            }
            chosen[i] = 0;
          }
          return false;
        });
  }
}
