package dev.banzhaf.wire;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Objects;
import org.apache.avro.Schema;

/**
 * Reads Avro's binary encoding by the writer's schema, so fields are matched by name and promoted
 * as Avro's rules of resolution say.
 *
 * <p>Avro's own readers size a list or a string by what the record declares, replace bad UTF-8, and
 * fail without naming the field. This one holds every length against the bytes that are left.
 */
final class AvroCursor extends Cursor {
  // Nulls and empty records take no bytes, so the record's length alone does not bound the work.
  private static final int VALUES_PER_BYTE = 16;

  /** Far more than any weight takes, and quick to turn into digits. */
  private static final int MAX_DECIMAL_BYTES = 256;

  private static final String DECIMAL = "a string, decimal, int, long or double";

  /** Reads one item of a list, or one key and value of a map. */
  private interface Element {
    void read(int index) throws UnreadableException;
  }

  private final byte[] bytes;
  private final ByteBuffer littleEndian;
  private int position;
  private long valuesLeft;
  private Schema schema;

  private AvroCursor(byte[] bytes, int from, Schema writer) {
    super(MAX_ITEMS);
    this.bytes = bytes;
    this.littleEndian = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    this.position = from;
    this.valuesLeft = 10_000 + (long) VALUES_PER_BYTE * bytes.length;
    this.schema = writer;
  }

  /** Reads the one datum that follows a header of {@code from} bytes. */
  static <T> T read(byte[] record, int from, Schema writer, Reader<T> reader)
      throws UnreadableException {
    AvroCursor in = new AvroCursor(record, from, writer);
    T value = reader.read(in);
    if (in.left() > 0) {
      throw in.mismatch("the Avro record to end at byte " + in.position, in.left() + " more");
    }
    return value;
  }

  @Override
  boolean isNull() throws UnreadableException {
    return type() == Schema.Type.NULL;
  }

  @Override
  void object(Member member) throws UnreadableException {
    expect(Schema.Type.RECORD, "a record");
    for (Schema.Field field : schema.getFields()) {
      moveTo(field.schema());
      member(field.name(), member);
    }
  }

  @Override
  void items(String expected, Item item) throws UnreadableException {
    expect(Schema.Type.ARRAY, expected);
    elements(item);
  }

  @Override
  void entries(String expected, Member entry) throws UnreadableException {
    expect(Schema.Type.MAP, expected);
    blocks(schema.getValueType(), index -> entry(string(), entry));
  }

  @Override
  String text(String expected) throws UnreadableException {
    if (type() == Schema.Type.ENUM) {
      return choose(schema.getEnumSymbols(), "an enum symbol");
    }
    if (type() != Schema.Type.BYTES) {
      expect(Schema.Type.STRING, expected);
    }
    return string();
  }

  private String string() throws UnreadableException {
    int from = take(varint());
    String text = Utf8.decode(bytes, from, position - from);
    if (text == null) {
      throw mismatch("UTF-8", Utf8.fault(bytes, from, position - from));
    }
    return text;
  }

  @Override
  long wholeNumber() throws UnreadableException {
    if (type() != Schema.Type.INT) {
      expect(Schema.Type.LONG, "a whole number");
    }
    return varint();
  }

  @Override
  double number() throws UnreadableException {
    return switch (type()) {
      case DOUBLE -> littleEndian.getDouble(take(Double.BYTES));
      case FLOAT -> littleEndian.getFloat(take(Float.BYTES));
      case INT, LONG -> (double) varint();
      default -> throw otherType("a number");
    };
  }

  @Override
  String decimal() throws UnreadableException {
    return switch (type()) {
      case INT, LONG -> Long.toString(varint());
      // The shortest digits that name it, which unlike Double.toString's are the same on every JVM.
      case DOUBLE -> NumberOutput.toString(number(), true);
      case STRING, BYTES, FIXED -> isDecimal() ? scaled() : text(DECIMAL);
      // A float too: some clients pick it by themselves, and its 7 digits would pass for exact.
      default -> throw otherType(DECIMAL);
    };
  }

  /** By the property, since Avro drops a logical type that it finds fault with. */
  private boolean isDecimal() {
    return schema.getType() != Schema.Type.STRING
        && "decimal".equals(schema.getProp("logicalType"));
  }

  private String scaled() throws UnreadableException {
    int from = take(type() == Schema.Type.FIXED ? schema.getFixedSize() : varint());
    int length = position - from;
    if (length == 0 || length > MAX_DECIMAL_BYTES) {
      throw mismatch("a decimal of 1 to " + MAX_DECIMAL_BYTES + " bytes", Integer.toString(length));
    }
    if (!(Objects.requireNonNullElse(schema.getObjectProp("scale"), 0) instanceof Integer scale)) {
      throw mismatch("a decimal whose scale is a whole number", "another in its schema");
    }
    return new BigDecimal(new BigInteger(bytes, from, length), scale).toString();
  }

  @Override
  boolean bool() throws UnreadableException {
    expect(Schema.Type.BOOLEAN, "a boolean");
    byte value = bytes[take(1)];
    if (value != 0 && value != 1) {
      throw mismatch("a boolean, 0 or 1", Integer.toString(value & 0xFF));
    }
    return value == 1;
  }

  @Override
  void skip() throws UnreadableException {
    switch (type()) {
      case RECORD -> object(name -> skip());
      case ARRAY -> elements(this::skip);
      case MAP ->
          blocks(
              schema.getValueType(),
              index -> {
                take(varint());
                item(index, this::skip);
              });
      case STRING, BYTES -> take(varint());
      case FIXED -> take(schema.getFixedSize());
      case INT, LONG, ENUM -> varint();
      case FLOAT, DOUBLE -> number();
      case BOOLEAN -> bool();
      case NULL, UNION -> {}
    }
  }

  @Override
  boolean hasSchema() {
    return true;
  }

  private void elements(Item item) throws UnreadableException {
    blocks(schema.getElementType(), index -> item(index, item));
  }

  private void blocks(Schema itemSchema, Element element) throws UnreadableException {
    int index = 0;
    for (long count = varint(); count != 0; count = varint()) {
      if (count < 0) {
        count = -count;
        varint(); // the block's size in bytes, for readers that skip it whole
      }
      if (count < 0 || count > left()) {
        throw refusal(
            "the list declares "
                + Long.toUnsignedString(count)
                + " items, but the Avro record is cut off after "
                + left()
                + " more bytes");
      }
      admit(count);
      for (; count > 0; count--) {
        moveTo(itemSchema);
        element.read(index++);
      }
    }
  }

  private void moveTo(Schema next) throws UnreadableException {
    if (--valuesLeft < 0) {
      throw refusal("the schema yields more than " + VALUES_PER_BYTE + " values for each byte");
    }
    schema = next;
  }

  /** The type of the value at hand. For a union this reads which branch was written. */
  private Schema.Type type() throws UnreadableException {
    if (schema.getType() == Schema.Type.UNION) {
      schema = choose(schema.getTypes(), "a union branch");
    }
    return schema.getType();
  }

  private <T> T choose(List<T> choices, String what) throws UnreadableException {
    long index = varint();
    if (index < 0 || index >= choices.size()) {
      throw mismatch(what + " from 0 to " + (choices.size() - 1), Long.toString(index));
    }
    return choices.get((int) index);
  }

  private void expect(Schema.Type type, String expected) throws UnreadableException {
    if (type() != type) {
      throw otherType(expected);
    }
  }

  private UnreadableException otherType(String expected) {
    return mismatch(expected, "the Avro type " + schema.getType().getName());
  }

  private long varint() throws UnreadableException {
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = bytes[take(1)];
      if (shift == Long.SIZE - 1 && (next & ~1) != 0) {
        break;
      }
      zigzag |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw mismatch("a number of at most 64 bits", "a longer one");
  }

  /** Steps over this many bytes, and returns where they start. */
  private int take(long length) throws UnreadableException {
    if (length < 0) {
      throw mismatch("a length", Long.toString(length));
    }
    if (length > left()) {
      throw refusal(
          "the Avro record is cut off: expected " + length + " more bytes, found " + left());
    }
    position += (int) length;
    return position - (int) length;
  }

  private int left() {
    return bytes.length - position;
  }
}
