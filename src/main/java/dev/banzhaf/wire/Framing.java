package dev.banzhaf.wire;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;

/** What a record's first bytes say of its format. */
sealed interface Framing {
  /** The number of bytes ahead of the datum. */
  int length();

  /** Names a schema of the registry. The same bytes may stand in a header instead. */
  sealed interface Registered extends Framing {
    String name();
  }

  /** A one, then the schema's GUID. */
  record Guid(UUID guid) implements Registered {
    static final int LENGTH = 17;

    @Override
    public int length() {
      return LENGTH;
    }

    @Override
    public String name() {
      return guid.toString();
    }
  }

  /** A zero, then the schema's id. */
  record Confluent(int id) implements Registered {
    static final int LENGTH = 5;

    @Override
    public String name() {
      return Integer.toString(id);
    }

    @Override
    public int length() {
      return LENGTH;
    }

    byte[] header() {
      return ByteBuffer.allocate(LENGTH).put((byte) 0).putInt(id).array();
    }
  }

  /** C3 01, then the schema's fingerprint. */
  record SingleObject(long fingerprint) implements Framing {
    static final int LENGTH = 10;

    @Override
    public int length() {
      return LENGTH;
    }

    byte[] header() {
      ByteBuffer header = ByteBuffer.allocate(LENGTH).put((byte) 0xC3).put((byte) 1);
      return header.order(ByteOrder.LITTLE_ENDIAN).putLong(fingerprint).array();
    }
  }

  /** No header, unless an editor left a byte-order mark. */
  record PlainJson(int length) implements Framing {}

  static Framing of(byte[] record) throws UnreadableException {
    if (startsWith(record, 0)) {
      return new Confluent(header(record, Confluent.LENGTH, "Confluent").getInt(1));
    }
    if (startsWith(record, 1) && record.length >= Guid.LENGTH) {
      return guid(record);
    }
    if (startsWith(record, 0xC3, 1)) {
      ByteBuffer header = header(record, SingleObject.LENGTH, "single-object");
      return new SingleObject(header.order(ByteOrder.LITTLE_ENDIAN).getLong(2));
    }
    int mark = startsWith(record, 0xEF, 0xBB, 0xBF) ? 3 : 0;
    int first = mark;
    while (first < record.length && " \t\r\n".indexOf(record[first]) >= 0) {
      first++;
    }
    if (first < record.length && record[first] == '{') {
      return new PlainJson(mark);
    }
    throw new UnreadableException(
        "expected a JSON object, Avro in the Confluent wire format (first byte 00) or"
            + " single-object Avro (C3 01), found "
            + describe(record));
  }

  /** What the value of {@link Wire#SCHEMA_HEADER} names. */
  static Registered ofHeader(byte[] value) throws UnreadableException {
    if (startsWith(value, 0) && value.length >= Confluent.LENGTH) {
      return new Confluent(ByteBuffer.wrap(value).getInt(1));
    }
    if (startsWith(value, 1) && value.length >= Guid.LENGTH) {
      return guid(value);
    }
    throw new UnreadableException(
        "expected 01 and a GUID of 16 bytes, or 00 and an id of 4, found "
            + (value.length == 0 ? "no bytes" : describe(value)));
  }

  private static Guid guid(byte[] bytes) {
    ByteBuffer halves = ByteBuffer.wrap(bytes, 1, 2 * Long.BYTES);
    return new Guid(new UUID(halves.getLong(), halves.getLong()));
  }

  private static String describe(byte[] record) {
    if (record.length == 0) {
      return "an empty value, which is not the null value that deletes an answer";
    }
    byte[] start = Arrays.copyOf(record, Math.min(record.length, 16));
    String text = Utf8.decode(start, 0, start.length);
    return "a value that starts with "
        + HexFormat.ofDelimiter(" ").withUpperCase().formatHex(start, 0, Math.min(start.length, 4))
        + (text == null ? "" : " (" + Cursor.quote(text) + ")");
  }

  private static ByteBuffer header(byte[] record, int length, String kind)
      throws UnreadableException {
    if (record.length < length) {
      throw new UnreadableException(
          "the Avro record is cut off: expected a %s header of %s bytes, found %s"
              .formatted(kind, length, record.length));
    }
    return ByteBuffer.wrap(record);
  }

  private static boolean startsWith(byte[] record, int... start) {
    for (int i = 0; i < start.length; i++) {
      if (i == record.length || record[i] != (byte) start[i]) {
        return false;
      }
    }
    return true;
  }
}
