package dev.banzhaf.engine.compile;

import dev.banzhaf.engine.work.Agenda;
import java.util.List;

/** Finds the numbers that are in exactly the same rows. */
public final class SameRows {
  private SameRows() {}

  /**
   * Gives each number below {@code limit} its class, which is 0 for one in no row, and at most the
   * rows' {@code entries}. Complete for later steps.
   *
   * <p>This is partition refinement: each row splits every class into those that it holds and the
   * rest. A class notes the last row that split it, and the class that was split off.
   */
  public static int[] classes(List<int[]> rows, int limit, long entries, Agenda agenda) {
    int[] classOf = new int[limit];
    int[] splitBy = new int[Math.toIntExact(entries + 1)];
    int[] splitOff = new int[splitBy.length];
    int[] classes = {1};
    agenda.each(
        rows.size(),
        r -> {
          int[] row = rows.get(r);
          for (int number : row) {
            int old = classOf[number];
            if (splitBy[old] != r + 1) {
              splitBy[old] = r + 1;
              splitOff[old] = classes[0]++;
            }
            classOf[number] = splitOff[old];
          }
          agenda.spend(2L * row.length);
        });
    return classOf;
  }
}
