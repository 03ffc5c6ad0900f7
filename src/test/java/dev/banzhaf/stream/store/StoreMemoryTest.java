package dev.banzhaf.stream.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.stream.Records;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.FlushOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

class StoreMemoryTest {
  private static final long BOUND = 16 << 20;
  private static final int PAGES = 2_000;

  @TempDir Path folder;

  @Test
  void manyStoresFillOneCacheAndNoMore() throws RocksDBException {
    List<RocksDB> stores = new ArrayList<>();
    try (StoreMemory memory = new StoreMemory(BOUND);
        Options options = new Options().setCreateIfMissing(true)) {
      options.setTableFormatConfig(new BlockBasedTableConfig());
      new StoreMemory.Setter().setConfig("answers", options, Map.of(StoreMemory.CONFIG, memory));
      try {
        for (int i = 0; i < 6; i++) {
          stores.add(RocksDB.open(options, folder.resolve("store" + i).toString()));
          writeAndReadHalfTheBound(stores.get(i));
        }

        assertThat(memory.usedBytes()).isBetween(BOUND * 3 / 4, BOUND * 9 / 8);
        for (RocksDB store : stores) {
          assertThat(store.getLongProperty("rocksdb.block-cache-capacity")).isEqualTo(BOUND);
        }
      } finally {
        stores.forEach(RocksDB::close);
      }
    }
  }

  private static void writeAndReadHalfTheBound(RocksDB store) throws RocksDBException {
    byte[] page = new byte[(int) (BOUND / 2 / PAGES)];
    new Random(1).nextBytes(page);
    for (int i = 0; i < PAGES; i++) {
      store.put(Records.utf8("page" + i), page);
    }
    try (FlushOptions wait = new FlushOptions().setWaitForFlush(true)) {
      store.flush(wait);
    }
    for (int i = 0; i < PAGES; i++) {
      store.get(Records.utf8("page" + i));
    }
  }
}
