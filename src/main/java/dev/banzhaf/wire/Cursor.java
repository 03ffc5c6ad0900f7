package dev.banzhaf.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over one record, whether JSON or Avro. It keeps the path to the value at hand, such as
 * {@code clauses[3][0]}, so that every refusal names its field.
 */
abstract sealed class Cursor permits JsonCursor, AvroCursor {
  /** How deep objects and lists may nest. The schemas themselves need five levels. */
  static final int MAX_DEPTH = 32;

  /** The items in all the lists of one record, which bounds the heap that reading it takes. */
  static final int MAX_ITEMS = 1_000_000;

  private static final int MAX_QUOTED = 60;

  /** In place of an index, marks a name as a map's key. */
  private static final int KEY = -1;

  /** Reads the value at the cursor. */
  interface Reader<T> {
    T read(Cursor in) throws UnreadableException;
  }

  /** Reads or skips the value of one member of an object. */
  interface Member {
    void read(String name) throws UnreadableException;
  }

  /** Reads or skips one item of a list. */
  interface Item {
    void read() throws UnreadableException;
  }

  // At each depth the member's name, or null and the item's index.
  private final @Nullable String[] names = new String[MAX_DEPTH];
  private final int[] indexes = new int[MAX_DEPTH];
  private int depth;
  private long itemsLeft;

  Cursor(long maxItems) {
    itemsLeft = maxItems;
  }

  abstract boolean isNull() throws UnreadableException;

  abstract void object(Member member) throws UnreadableException;

  /** Reads a map, whose keys are users' text and no names of fields. */
  abstract void entries(String expected, Member entry) throws UnreadableException;

  abstract void items(String expected, Item item) throws UnreadableException;

  abstract String text(String expected) throws UnreadableException;

  abstract long wholeNumber() throws UnreadableException;

  abstract double number() throws UnreadableException;

  /** The exact digits of a number, or text that may be such digits. */
  abstract String decimal() throws UnreadableException;

  abstract boolean bool() throws UnreadableException;

  abstract void skip() throws UnreadableException;

  /** Whether members come from a registered schema, where an unknown one is no misspelling. */
  abstract boolean hasSchema();

  final int integer() throws UnreadableException {
    long value = wholeNumber();
    if (value != (int) value) {
      throw mismatch("a whole number that fits 32 bits", Long.toString(value));
    }
    return (int) value;
  }

  final <E extends Enum<E>> E symbol(E[] symbols) throws UnreadableException {
    String name = text("a name in capitals");
    for (E symbol : symbols) {
      if (symbol.name().equalsIgnoreCase(name)) {
        return symbol;
      }
    }
    throw mismatch("one of " + Arrays.toString(symbols), quote(name));
  }

  /** The value of a member that the object just read must have had. */
  final <T> T given(@Nullable T value, String name) throws UnreadableException {
    if (value == null) {
      throw mismatch("the field " + name, "none");
    }
    return value;
  }

  final <T> List<T> list(String expected, Reader<T> reader) throws UnreadableException {
    // Grown as items arrive, never sized by what the record declares.
    List<T> items = new ArrayList<>();
    items(expected, () -> items.add(reader.read(this)));
    return List.copyOf(items);
  }

  final <T> SortedMap<String, T> map(String expected, Reader<T> reader) throws UnreadableException {
    SortedMap<String, T> map = new TreeMap<>();
    entries(
        expected,
        key -> {
          if (map.put(key, reader.read(this)) != null) {
            throw refusal("it is given twice");
          }
        });
    return map;
  }

  /** Its place reads {@code chances["part:7"]}, as a key may hold dots. */
  final void entry(String key, Member entry) throws UnreadableException {
    descend(key, KEY);
    entry.read(key);
    depth--;
  }

  final void member(String name, Member member) throws UnreadableException {
    descend(name, 0);
    member.read(name);
    depth--;
  }

  final void item(int index, Item item) throws UnreadableException {
    descend(null, index);
    item.read();
    depth--;
  }

  /** Counts items that are about to be read. */
  final void admit(long items) throws UnreadableException {
    itemsLeft -= items;
    if (itemsLeft < 0) {
      throw mismatch(
          "at most " + MAX_ITEMS + " clauses and facts in one record",
          "more; send a large event in parts");
    }
  }

  private void descend(@Nullable String name, int index) throws UnreadableException {
    if (depth == MAX_DEPTH) {
      throw refusal("nested more than " + MAX_DEPTH + " deep");
    }
    names[depth] = name;
    indexes[depth++] = index;
  }

  final UnreadableException mismatch(String expected, String found) {
    return refusal("expected " + expected + ", found " + found);
  }

  final UnreadableException refusal(String reason) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < depth; i++) {
      String name = names[i];
      if (name == null) {
        path.append('[').append(indexes[i]).append(']');
      } else if (indexes[i] == KEY) {
        path.append('[').append(quote(name)).append(']');
      } else {
        path.append(i == 0 ? "" : ".").append(name.isEmpty() ? "\"\"" : excerpt(name, MAX_QUOTED));
      }
    }
    return new UnreadableException(depth == 0 ? reason : path + ": " + reason);
  }

  static String quote(String text) {
    return '"' + excerpt(text, MAX_QUOTED) + '"';
  }

  /** The start of someone else's text, fit for one line of a log or a header. */
  static String excerpt(String text, int max) {
    if (text.length() <= max) {
      return Printable.of(text);
    }
    int end = Character.isHighSurrogate(text.charAt(max - 1)) ? max - 1 : max;
    return Printable.of(text.substring(0, end)) + "...";
  }
}
