package dev.banzhaf.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.engine.bounds.Tuning;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.WatchedPages;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StorageTest {
  private static final String PAGE_DAMAGED = "a page of the stored tree is missing or damaged";

  private final List<List<String>> lineage = Shapes.join(new Random(9), "", 300, 500);
  private final WatchedPages pages = new WatchedPages();
  private final IncrementalSolver tree = Solving.tree(lineage);
  private byte[] root = {};

  @BeforeEach
  void save() {
    Solving.settle(tree, Policy.DEFAULT);
    root = tree.save(pages);
    assertThat(pages.stored).hasSizeGreaterThan(10);
  }

  @Test
  void anyPageThatIsMissingCutOrChangedIsFound() {
    Random random = new Random(10);
    new TreeMap<>(pages.stored)
        .forEach(
            (number, page) -> {
              pages.delete(number);
              assertRefused(root, PAGE_DAMAGED);
              pages.put(number, Arrays.copyOf(page, page.length - 1));
              assertRefused(root, PAGE_DAMAGED);
              pages.put(number, flipped(page, random.nextInt(8 * page.length)));
              assertRefused(root, PAGE_DAMAGED);
              pages.put(number, page);
            });
    assertThat(Solver.load(root, pages).refine(Policy.DEFAULT, Effort.DEFAULT))
        .isEqualTo(tree.refine(Policy.DEFAULT, Effort.DEFAULT));
  }

  @Test
  void aPageOrARootFromAnEarlierSaveIsFound() {
    Map<Long, byte[]> earlier = new TreeMap<>(pages.stored);
    tree.lineage().remove(lineage.subList(0, 3));
    Solving.settle(tree, Policy.DEFAULT);
    byte[] later = tree.save(pages);
    assertRefused(root, PAGE_DAMAGED);
    earlier.entrySet().removeIf(page -> Arrays.equals(page.getValue(), pages.get(page.getKey())));
    long number = earlier.keySet().iterator().next();
    pages.put(number, earlier.get(number));
    assertRefused(later, PAGE_DAMAGED);
  }

  @Test
  void aRootThatIsCutOrHasAnyBitChangedIsFound() {
    for (int bit = 0; bit < 8 * root.length; bit++) {
      assertRefused(flipped(root, bit), "the root of the stored tree is damaged");
      assertRefused(Arrays.copyOf(root, bit / 8), "the root of the stored tree is damaged");
    }
  }

  @Test
  void aNewerFormatIsRefusedByItsNumber() {
    assertRefused(withByte(root, 0, 99), "the stored tree has format version 99");
  }

  @Test
  void anotherEnginesTreeIsDroppedAndItsLineageKept() {
    tree.lineage().markExogenous(List.of("s1"));
    byte[] newer = withByte(tree.save(pages), 1, Solver.ENGINE_VERSION + 1);
    Solver loaded = Solver.load(newer, pages);
    assertThat(loaded.restarted()).isTrue();
    Solver again = Solver.load(loaded.save(pages), pages);
    assertThat(again.restarted()).isFalse();
    assertThat(Solving.settle(again, Solving.EXACT).last().facts())
        .isEqualTo(Solving.settle(tree, Solving.EXACT).last().facts());
  }

  @Test
  void savingAgainWritesNoPageAndAShrunkenLineageLeavesNone() {
    pages.written = 0;
    assertThat(tree.save(pages)).isEqualTo(root);
    assertThat(Solver.load(root, pages).save(pages)).isEqualTo(root);
    assertThat(pages.written).isZero();
    tree.lineage().replace(Shapes.parse("x y"), List.of(), Map.of());
    Solving.settle(tree, Policy.DEFAULT);
    byte[] small = tree.save(pages);
    assertThat(pages.stored).isEmpty();
    assertThat(Solving.load(small, pages, Tuning.DEFAULT).lineage().hasClause(List.of("y", "x")))
        .isTrue();
  }

  private void assertRefused(byte[] stored, String message) {
    assertThatThrownBy(() -> Solver.load(stored, pages))
        .isInstanceOf(CorruptStateException.class)
        .hasMessageStartingWith(message);
  }

  /**
   * Changes a root, and mends its checksum. It starts with the format's and the engine's version.
   */
  private static byte[] withByte(byte[] root, int at, int value) {
    root[at] = (byte) value;
    int end = root.length - Long.BYTES;
    CRC32C crc = new CRC32C();
    crc.update(root, 0, end);
    return ByteBuffer.wrap(root)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putLong(end, crc.getValue())
        .array();
  }

  private static byte[] flipped(byte[] bytes, int bit) {
    byte[] copy = bytes.clone();
    copy[bit / 8] ^= (byte) (1 << bit % 8);
    return copy;
  }
}
