package dev.banzhaf.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Answer;
import dev.banzhaf.engine.storage.Pages;
import java.nio.ByteBuffer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The answers of one partition, each as a header and its pages. */
public final class AnswerStore {
  private final KeyValueStore<Bytes, byte[]> store;

  public AnswerStore(KeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  /** The stored answer, or a new one. */
  public Answer load(String id) {
    return Answer.load(id, store.get(KeyKind.HEADER.key(id)), new StoredPages(id));
  }

  /** Writes what changed, and tells whether anything is left of the answer. */
  public boolean save(String id, Answer answer) {
    byte[] header = answer.save();
    store.put(KeyKind.HEADER.key(id), header);
    return header != null;
  }

  private final class StoredPages implements Pages {
    private final String id;

    StoredPages(String id) {
      this.id = id;
    }

    @Override
    public byte @Nullable [] get(long number) {
      return store.get(key(number));
    }

    @Override
    public void put(long number, byte[] page) {
      store.put(key(number), page);
    }

    @Override
    public void delete(long number) {
      store.put(key(number), null); // the store's own delete reads the old value first
    }

    private Bytes key(long number) {
      byte[] name = id.getBytes(UTF_8);
      ByteBuffer key = ByteBuffer.allocate(1 + name.length + Long.BYTES);
      return Bytes.wrap(key.put(KeyKind.PAGE.tag()).put(name).putLong(number).array());
    }
  }
}
