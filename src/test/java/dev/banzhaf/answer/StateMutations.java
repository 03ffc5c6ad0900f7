package dev.banzhaf.answer;

import dev.banzhaf.answer.StateFixtures.Fixture;
import dev.banzhaf.engine.storage.CorruptStateException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Damages saved states at random. {@link StoredStateTest} runs it in a JVM with a small heap. */
final class StateMutations {
  private final Random random = new Random(1);
  private int read;
  private int refused;

  public static void main(String[] args) {
    StateMutations mutations = new StateMutations();
    for (Fixture fixture : Fixture.values()) {
      StoredAnswer intact = fixture.build();
      Event next = fixture.next("x u");
      Update expected = copy(intact).send(next);
      for (int i = 0;
          i < (fixture == Fixture.PAGED || fixture == Fixture.SWEPT ? 200 : 3_000);
          i++) {
        mutations.damageIsNeverBelieved(copy(intact), next, expected);
        mutations.aRightChecksumOnWrongBytesIsSurvived(copy(intact));
      }
    }
    System.out.println(mutations.read + " read, " + mutations.refused + " refused");
  }

  private void damageIsNeverBelieved(StoredAnswer answer, Event next, Update expected) {
    List<Long> numbers = List.copyOf(answer.pages.keySet());
    if (numbers.isEmpty() || random.nextInt(3) == 0) {
      answer.header = mutate(answer.header);
    } else {
      Long number = numbers.get(random.nextInt(numbers.size()));
      answer.pages.compute(number, (n, page) -> random.nextInt(10) == 0 ? null : mutate(page));
    }
    try {
      Update update = answer.send(next);
      if (!expected.equals(update)) {
        throw new AssertionError("damaged state gave " + update);
      }
      read++;
    } catch (CorruptStateException e) {
      refused++;
    }
  }

  /** This reaches the readers behind the checksums. */
  private void aRightChecksumOnWrongBytesIsSurvived(StoredAnswer answer) {
    answer.header = Checksums.mend(mutate(answer.header), Checksums.rootStart(answer.header));
    try {
      answer.load();
      read++;
    } catch (CorruptStateException e) {
      refused++;
    }
  }

  private byte[] mutate(byte[] intact) {
    byte[] bytes = intact.clone();
    int at = random.nextInt(bytes.length);
    switch (random.nextInt(5)) {
      case 0 -> bytes = Arrays.copyOf(bytes, random.nextInt(bytes.length + 8));
      case 1 -> bytes[at] = (byte) random.nextInt();
      case 2 -> Arrays.fill(bytes, at, Math.min(bytes.length, at + random.nextInt(9)), (byte) -1);
      case 3 -> System.arraycopy(bytes, at + 1, bytes, at, bytes.length - at - 1);
      default -> bytes[at] ^= (byte) (1 << random.nextInt(8));
    }
    return bytes;
  }

  private static StoredAnswer copy(StoredAnswer intact) {
    StoredAnswer copy = new StoredAnswer(intact.settings);
    copy.header = intact.header;
    copy.offset = intact.offset;
    copy.pages.putAll(intact.pages);
    return copy;
  }
}
