package dev.banzhaf.stream.store;

import dev.banzhaf.stream.temp.NativeLibrary;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.WriteBufferManager;

/**
 * The off-heap memory of all RocksDB stores in this process: one cache that holds their blocks,
 * indexes and filters, and is charged for their write buffers. Left alone, each partition's store
 * would take about 100 MB of its own.
 */
public final class StoreMemory implements AutoCloseable {
  /** The Streams property under which {@link Setter} finds this. */
  public static final String CONFIG = "banzhaf.store.memory";

  private final Cache cache;
  private final WriteBufferManager writeBuffers;

  public StoreMemory(long bytes) {
    NativeLibrary.ROCKSDB.load();
    cache = new LRUCache(bytes, -1, false, 0.1);
    writeBuffers = new WriteBufferManager(bytes / 2, cache);
  }

  public synchronized long usedBytes() {
    return cache.isOwningHandle() ? cache.getUsage() : 0; // a closed one would crash the JVM
  }

  /** Only once the stores are closed. */
  @Override
  public synchronized void close() {
    writeBuffers.close();
    cache.close();
  }

  /** Public because Kafka Streams makes one for each store by its class name. */
  public static final class Setter implements RocksDBConfigSetter {
    @Override
    public void setConfig(String store, Options options, Map<String, Object> config) {
      StoreMemory memory = (StoreMemory) Objects.requireNonNull(config.get(CONFIG));
      BlockBasedTableConfig table = (BlockBasedTableConfig) options.tableFormatConfig();
      table.setBlockCache(memory.cache);
      table.setCacheIndexAndFilterBlocks(true);
      table.setCacheIndexAndFilterBlocksWithHighPriority(true);
      options.setTableFormatConfig(table);
      options.setWriteBufferManager(memory.writeBuffers);
      // The manager is charged a block at a time, and many partitions each hold one.
      options.setArenaBlockSize(256 << 10);
      // A new answer's first event is a miss, which filters answer without a search.
      options.setOptimizeFiltersForHits(false);
      options.setMemtablePrefixBloomSizeRatio(0.02);
      options.setMemtableWholeKeyFiltering(true);
    }

    @Override
    public void close(String store, Options options) {
      // What was set is shared, and outlives any one store.
    }
  }
}
