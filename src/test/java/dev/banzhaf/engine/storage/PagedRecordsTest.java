package dev.banzhaf.engine.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PagedRecordsTest {
  @Test
  void aRecordComesBackWholeAsItGrowsAndShrinksAcrossPages() {
    WatchedPages own = new WatchedPages();
    PagedRecords records = new PagedRecords();
    for (int words : List.of(1, 1_023, 1_024, 1_025, 5_000, 2_048, 1_024, 300, 1)) {
      ByteWriter record = new ByteWriter();
      new Random(words).longs(words).forEach(record::word);
      records.put(PagedRecords.Section.CORES, 3, record);
      ByteWriter top = new ByteWriter();
      records.flush(own, top);
      records =
          PagedRecords.open(ByteReader.unseal("the root", top.seal(Seal.LONG), Seal.LONG), own);
      ByteReader in = records.get(PagedRecords.Section.CORES, 3);
      new Random(words).longs(words).forEach(word -> assertThat(in.word()).isEqualTo(word));
      assertThat(in.hasMore()).isFalse();
    }
    assertThat(own.stored).isEmpty();
  }
}
