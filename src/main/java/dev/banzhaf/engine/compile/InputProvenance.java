package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.work.Agenda;
import dev.banzhaf.engine.work.IntList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the inputs of the cores that a rebuild opened, each core's in its elimination order. The
 * atoms made from an input carry its number, so that a new core can mend the old one's order, or
 * take over all its work when nothing has really changed.
 */
final class InputProvenance {
  /** The origin of an atom that comes from no core. */
  static final int NONE = -1;

  private final Agenda agenda;
  private final List<Core> cores = new ArrayList<>();
  private final IntList inputs = new IntList(64);

  InputProvenance(Agenda agenda) {
    this.agenda = agenda;
  }

  /** Returns the number of each input. Private inputs come first, as if eliminated at once. */
  int[] enrol(Core core) {
    int count = core.children().length;
    int variables = core.formula().variables();
    int[] order = core.state().order().variables();
    int[] numbers = new int[count];
    agenda.each(
        count,
        i -> {
          int position = i - (count - variables);
          int input = position < 0 ? variables + i : order.length == 0 ? position : order[position];
          numbers[input] = inputs.size();
          inputs.add(input);
          cores.add(core);
        });
    return numbers;
  }

  @Nullable Core core(int origin) {
    return origin == NONE ? null : cores.get(origin);
  }

  int input(int origin) {
    return inputs.get(origin);
  }
}
