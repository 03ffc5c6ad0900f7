package dev.banzhaf.answer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;

/** Holds what a processor published for one answer against brute force over its records. */
public final class History {
  private History() {}

  /**
   * Checks that each record that takes effect has one unbroken run of rounds, and no other has any.
   *
   * @param inputs the records of {@link RandomInputs}, by offset
   * @param rejected the offsets that were set aside, in order
   */
  public static void check(
      SortedMap<Long, Input> inputs, List<Update> published, List<Long> rejected) {
    PlainAnswer plain = checkRounds(inputs, published);
    if (!published.isEmpty()) {
      assertThat(published.get(published.size() - 1).status())
          .isIn(Update.Status.SETTLED, Update.Status.DELETED);
    }
    assertThat(rejected).as("rejected offsets").isEqualTo(plain.rejected);
  }

  /** The same for a processor that stopped on the way, as far as its updates go. */
  public static void checkSoFar(SortedMap<Long, Input> inputs, List<Update> published) {
    checkRounds(inputs.headMap(published.get(published.size() - 1).offset() + 1), published);
  }

  private static PlainAnswer checkRounds(SortedMap<Long, Input> inputs, List<Update> published) {
    PlainAnswer plain = new PlainAnswer();
    Deque<Update> updates = new ArrayDeque<>(published);
    long sequence = 0;
    Update last;
    for (long offset : inputs.keySet()) {
      Input input = inputs.get(offset);
      if (!plain.take(input, offset)) {
        continue;
      }
      assertThat(updates).as("the update for offset %s", offset).isNotEmpty();
      Promises promises = new Promises(plain.values());
      do {
        last = updates.remove();
        assertThat(last.offset()).as("the offset of %s", last).isEqualTo(offset);
        assertThat(last.sequence()).as("the sequence of %s", last).isEqualTo(++sequence);
        assertThat(last.clauseCount()).isEqualTo(plain.clauses.size());
        promises.check(last);
      } while (last.status() == Update.Status.REFINING
          && !updates.isEmpty()
          && updates.peek().offset() == offset);
      assertThat(last.status() == Update.Status.DELETED)
          .isEqualTo(input instanceof Input.Tombstone);
      sequence = last.status() == Update.Status.DELETED ? 0 : sequence;
    }
    assertThat(updates).as("updates that no record explains").isEmpty();
    return plain;
  }
}
