package dev.banzhaf.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.temp.NativeLibrary;
import dev.banzhaf.stream.temp.TempFolder;
import dev.banzhaf.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompressionType;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteOptions;

/**
 * Records sorted by answer in a temporary folder. The topics interleave all answers; sorted, they
 * can be derived one at a time, so memory does not grow with their number.
 *
 * <p>A key is the answer's id, a byte that UTF-8 never has, the topic, the partition and the
 * offset. A value is the record's timestamp, its schema header and its value.
 */
final class SortedRecords implements AutoCloseable {
  private static final byte END_OF_ID = (byte) 0xFF;

  /** The bytes of a key after the id: its end mark, the topic, the partition and the offset. */
  private static final int AFTER_ID = 2 + Integer.BYTES + Long.BYTES;

  private final List<String> topics;
  private final TempFolder folder;
  private final Thread onInterrupt;
  private final Options options;
  private final WriteOptions unlogged;
  private final RocksDB db;

  SortedRecords(Topics names) {
    topics = List.of(names.events(), names.updates(), names.topK(), names.rejects());
    NativeLibrary.ROCKSDB.load();
    options =
        new Options()
            .setCreateIfMissing(true)
            .setWriteBufferSize(32 << 20)
            .setCompressionType(CompressionType.LZ4_COMPRESSION)
            .setMaxOpenFiles(128)
            .setAvoidFlushDuringShutdown(true);
    unlogged = new WriteOptions().setDisableWAL(true);
    folder = TempFolder.create();
    onInterrupt = new Thread(folder::close);
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      db = RocksDB.open(options, folder.path().resolve("records").toString());
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  void put(String answer, TopicRecord record) {
    byte[] value = record.value();
    Header header = record.headers().lastHeader(Wire.SCHEMA_HEADER);
    byte[] schema = header == null ? null : header.value();
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + size(schema) + size(value));
    bytes.putLong(record.timestamp());
    write(schema, bytes);
    write(value, bytes);
    try {
      db.put(
          unlogged,
          key(answer, topics.indexOf(record.topic()), record.partition(), record.offset()),
          bytes.array());
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  /** The answer that follows this one, the first after null, and null after the last. */
  @Nullable String answerAfter(@Nullable String answer) {
    try (RocksIterator keys = db.newIterator()) {
      // No topic has the number that follows the last, so this key lies behind all of the answer's.
      keys.seek(answer == null ? new byte[0] : key(answer, topics.size(), 0, 0));
      if (!valid(keys)) {
        return null;
      }
      byte[] key = keys.key();
      return new String(key, 0, key.length - AFTER_ID, UTF_8);
    }
  }

  /** An answer's records from this place on, through later partitions too. The caller closes it. */
  Scan scan(String answer, String topic, int partition, long offset) {
    return new Scan(topic, key(answer, topics.indexOf(topic), partition, offset));
  }

  /** The value of an answer's record at this place, or null. */
  byte @Nullable [] value(String answer, String topic, int partition, long offset) {
    try {
      byte[] bytes = db.get(key(answer, topics.indexOf(topic), partition, offset));
      return bytes == null ? null : decode(topic, partition, offset, bytes).value();
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  /** One answer's records of one topic, in order. */
  final class Scan implements AutoCloseable {
    private final String topic;
    private final RocksIterator records = db.newIterator();
    private final byte[] first;
    private @Nullable TopicRecord head;

    private Scan(String topic, byte[] first) {
      this.topic = topic;
      this.first = first;
      records.seek(first);
      head = current();
    }

    @Nullable TopicRecord peek() {
      return head;
    }

    @Nullable TopicRecord next() {
      TopicRecord next = head;
      if (next != null) {
        records.next();
        head = current();
      }
      return next;
    }

    private @Nullable TopicRecord current() {
      int prefix = first.length - Integer.BYTES - Long.BYTES;
      byte[] key = valid(records) ? records.key() : new byte[0];
      if (key.length != first.length || !Arrays.equals(key, 0, prefix, first, 0, prefix)) {
        return null;
      }
      ByteBuffer place = ByteBuffer.wrap(key).position(prefix);
      return decode(topic, place.getInt(), place.getLong(), records.value());
    }

    @Override
    public void close() {
      records.close();
    }
  }

  private static TopicRecord decode(String topic, int partition, long offset, byte[] fields) {
    ByteBuffer bytes = ByteBuffer.wrap(fields);
    long timestamp = bytes.getLong();
    byte[] schema = Utils.getNullableSizePrefixedArray(bytes);
    Headers headers = new RecordHeaders();
    if (schema != null) {
      headers.add(Wire.SCHEMA_HEADER, schema);
    }
    byte[] value = Utils.getNullableSizePrefixedArray(bytes);
    return new TopicRecord(topic, partition, offset, timestamp, value, headers);
  }

  private static int size(byte @Nullable [] field) {
    return Integer.BYTES + (field == null ? 0 : field.length);
  }

  /** Its length, or -1 for null, and then its bytes: the form that Kafka's own reader takes. */
  private static void write(byte @Nullable [] field, ByteBuffer to) {
    if (field == null) {
      to.putInt(-1);
    } else {
      to.putInt(field.length).put(field);
    }
  }

  /** A failed read must not pass for the end of the records. */
  private boolean valid(RocksIterator records) {
    try {
      records.status();
      return records.isValid();
    } catch (RocksDBException e) {
      throw failure(e);
    }
  }

  private static byte[] key(String answer, int topic, int partition, long offset) {
    byte[] id = answer.getBytes(UTF_8);
    return ByteBuffer.allocate(id.length + AFTER_ID)
        .put(id)
        .put(END_OF_ID)
        .put((byte) topic)
        .putInt(partition)
        .putLong(offset)
        .array();
  }

  private IllegalStateException failure(RocksDBException cause) {
    return new IllegalStateException(
        "cannot use the temporary folder "
            + folder.path()
            + "; JAVA_OPTS=-Djava.io.tmpdir=FOLDER names another",
        cause);
  }

  @Override
  public void close() {
    db.close();
    unlogged.close();
    options.close();
    folder.close();
    Runtime.getRuntime().removeShutdownHook(onInterrupt);
  }
}
