package dev.banzhaf.answer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Consumer;

/** Holds what a processor published for one answer against brute force over its records. */
public final class History {
  /** What an answer's records mean, worked out with none of the product's code. */
  public interface Model {
    /** Returns whether the record takes effect. */
    boolean take(Input input, long offset);

    /** Checks each update from now until the next event. */
    Consumer<Update> promises();

    List<Long> rejected();
  }

  private History() {}

  /** The model for the records of {@link RandomInputs}. */
  public static Model plain() {
    PlainAnswer plain = new PlainAnswer();
    return new Model() {
      @Override
      public boolean take(Input input, long offset) {
        return plain.take(input, offset);
      }

      @Override
      public Consumer<Update> promises() {
        Promises promises = new Promises(plain.values());
        return update -> {
          assertThat(update.clauseCount()).isEqualTo(plain.clauses.size());
          promises.check(update);
        };
      }

      @Override
      public List<Long> rejected() {
        return plain.rejected;
      }
    };
  }

  /**
   * Checks that each record that takes effect has one unbroken run of rounds, and no other has any.
   *
   * @param inputs the records, by offset
   * @param rejected the offsets that were set aside, in order
   */
  public static void check(
      Model model, SortedMap<Long, Input> inputs, List<Update> published, List<Long> rejected) {
    checkRounds(model, inputs, published);
    if (!published.isEmpty()) {
      assertThat(published.get(published.size() - 1).status())
          .isIn(Update.Status.SETTLED, Update.Status.DELETED);
    }
    assertThat(rejected).as("rejected offsets").isEqualTo(model.rejected());
  }

  /** The same for a processor that stopped on the way, as far as its updates go. */
  public static void checkSoFar(
      Model model, SortedMap<Long, Input> inputs, List<Update> published) {
    checkRounds(model, inputs.headMap(published.get(published.size() - 1).offset() + 1), published);
  }

  private static void checkRounds(
      Model model, SortedMap<Long, Input> inputs, List<Update> published) {
    Deque<Update> updates = new ArrayDeque<>(published);
    long sequence = 0;
    Update last;
    for (long offset : inputs.keySet()) {
      Input input = inputs.get(offset);
      if (!model.take(input, offset)) {
        continue;
      }
      assertThat(updates).as("the update for offset %s", offset).isNotEmpty();
      Consumer<Update> promises = model.promises();
      do {
        last = updates.remove();
        assertThat(last.offset()).as("the offset of %s", last).isEqualTo(offset);
        assertThat(last.sequence()).as("the sequence of %s", last).isEqualTo(++sequence);
        promises.accept(last);
      } while (last.status() == Update.Status.REFINING
          && !updates.isEmpty()
          && updates.peek().offset() == offset);
      assertThat(last.status() == Update.Status.DELETED)
          .isEqualTo(input instanceof Input.Tombstone);
      sequence = last.status() == Update.Status.DELETED ? 0 : sequence;
    }
    assertThat(updates).as("updates that no record explains").isEmpty();
  }
}
