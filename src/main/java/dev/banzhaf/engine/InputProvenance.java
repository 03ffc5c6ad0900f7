package dev.banzhaf.engine;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the inputs of the cores that a rebuild opened, each core's in its elimination order. The
 * units made from an input carry its number, so that a new core can mend the old one's order, or
 * take over all its work when nothing has really changed.
 */
final class InputProvenance {
  private final Agenda agenda;
  private final List<Core> cores = new ArrayList<>();
  private final IntList inputs = new IntList(64);

  InputProvenance(Agenda agenda) {
    this.agenda = agenda;
  }

  /** Returns the number of each input. Private inputs come first, as if eliminated at once. */
  int[] enrol(Core core) {
    int count = core.children().length;
    int shared = core.formula.shared;
    int[] order = core.layout.order();
    int[] numbers = new int[count];
    agenda.each(
        count,
        i -> {
          int position = i - (count - shared);
          int input = position < 0 ? shared + i : order.length == 0 ? position : order[position];
          numbers[input] = inputs.size();
          inputs.add(input);
          cores.add(core);
        });
    return numbers;
  }

  int size() {
    return inputs.size();
  }

  @Nullable Core core(int origin) {
    return origin == Atoms.NO_ORIGIN ? null : cores.get(origin);
  }

  int input(int origin) {
    return inputs.get(origin);
  }
}
