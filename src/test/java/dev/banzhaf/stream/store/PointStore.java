package dev.banzhaf.stream.store;

import dev.banzhaf.stream.client.Topics;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.internals.InMemoryKeyValueStore;

/** A store on the heap that counts its writes, and fails the test that scans it. */
public final class PointStore extends InMemoryKeyValueStore {
  int writes;

  public PointStore() {
    super(Topics.STORE);
  }

  @Override
  public void put(Bytes key, byte[] value) {
    writes++;
    super.put(key, value);
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> all() {
    throw new AssertionError("a scan");
  }

  @Override
  public KeyValueIterator<Bytes, byte[]> range(Bytes from, Bytes to) {
    throw new AssertionError("a scan");
  }
}
