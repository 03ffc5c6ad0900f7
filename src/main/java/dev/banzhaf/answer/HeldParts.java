package dev.banzhaf.answer;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.CorruptStateException;
import dev.banzhaf.engine.storage.Pages;
import dev.banzhaf.engine.storage.Seal;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The parts of an event that wait for its last one. They lie in pages -1, -2 and so on, never on
 * the heap. A part takes full pages and then one that is not full, so no index is needed.
 */
final class HeldParts {
  private static final String WHAT = "a held part";

  private final Pages pages;
  private Event.Op op = Event.Op.ADD;
  private int count;
  private int pageCount;
  private long size;
  private long recordBytes;

  /** Whether no held part needs a field that the first format lacks. */
  private boolean plain = true;

  HeldParts(Pages pages) {
    this.pages = pages;
  }

  /** The first format is only for parts that are all {@link #isPlain}. */
  void write(ByteWriter out, boolean firstFormat) {
    if (!firstFormat) {
      out.flag(plain);
    }
    out.number(count);
    if (count > 0) {
      out.text(op.name()).number(pageCount).number(size).number(recordBytes);
    }
  }

  void read(ByteReader in, boolean firstFormat) {
    plain = firstFormat || in.flag();
    count = (int) in.upTo(Limits.MAX_PARTS);
    if (count > 0) {
      op = in.named(Event.Op.class, in.text());
      pageCount = (int) in.upTo(2L * Limits.MAX_PARTS);
      size = in.upTo(Limits.maxSize(plain));
      recordBytes = in.upTo(Limits.MAX_HELD_BYTES);
    }
  }

  int count() {
    return count;
  }

  boolean isPlain() {
    return plain;
  }

  /** Holds the next part, unless that would pass a limit. */
  void hold(Event part, Origin origin) throws RejectedException {
    byte[] value = origin.value();
    long bytesThen = recordBytes + (value == null ? 0 : value.length);
    Limits.atMost(bytesThen, Limits.MAX_HELD_BYTES, "the event's parts take %s bytes");
    if (count == 0) {
      op = part.op();
    }
    size = checkNext(part);
    recordBytes = bytesThen;
    plain &= isPlain(part);
    count++;

    ByteWriter out = new ByteWriter(1024);
    out.number(origin.partition()).number(origin.offset()).flag(value != null);
    if (value != null) {
      out.bytes(value);
    }
    StoredPart.write(part, isPlain(part), out);
    byte[] bytes = out.seal(Seal.SHORT);
    for (int from = 0; from <= bytes.length; from += Pages.MAX_BYTES) {
      int to = Math.min(bytes.length, from + Pages.MAX_BYTES);
      pages.put(- ++pageCount, Arrays.copyOfRange(bytes, from, to));
    }
  }

  private long checkNext(Event part) throws RejectedException {
    Limits.checkFieldsSuit(op, part);
    long sizeThen = size + Limits.size(part);
    Limits.checkEventSize(sizeThen, plain && isPlain(part));
    return sizeThen;
  }

  /** Only the first part's aggregate counts. */
  private static boolean isPlain(Event part) {
    return part.part() == 1 ? part.isPlain() : part.isPlainButForAggregate();
  }

  /** The held parts and this last one as one event. They stay held. */
  Event join(Event last) throws RejectedException {
    checkNext(last);
    List<Event> parts = new ArrayList<>();
    Map<String, String> known = new HashMap<>();
    forEach(
        in -> {
          readOrigin(in);
          parts.add(StoredPart.read(op, in, known));
        });
    parts.add(last);
    List<List<String>> clauses = new ArrayList<>();
    List<String> exogenous = new ArrayList<>();
    List<String> facts = new ArrayList<>();
    List<Event.Term> terms = new ArrayList<>();
    SortedMap<String, Double> chances = new TreeMap<>();
    Event.OwnPolicy policy = null;
    for (Event part : parts) {
      clauses.addAll(part.clauses());
      exogenous.addAll(part.exogenous());
      facts.addAll(part.facts());
      terms.addAll(part.terms());
      chances.putAll(part.chances());
      policy = part.policy() == null ? policy : part.policy();
    }
    Event whole =
        new Event(
            op,
            clauses,
            exogenous,
            facts,
            1,
            false,
            policy,
            parts.get(0).aggregate(),
            terms,
            chances);
    Limits.check(whole);
    return whole;
  }

  /** Rejects every held part, each with its own record. */
  void discard(String cause, Consumer<Rejection> rejects) {
    int[] part = {0};
    forEach(
        in -> {
          String reason = "part " + ++part[0] + " was discarded with its event, as " + cause;
          rejects.accept(new Rejection(readOrigin(in), reason));
        });
    clear();
  }

  void clear() {
    for (; pageCount > 0; pageCount--) {
      pages.delete(-pageCount);
    }
    count = 0;
    size = 0;
    recordBytes = 0;
    plain = true;
  }

  private void forEach(Consumer<ByteReader> action) {
    int number = 0;
    for (int part = 0; part < count; part++) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      byte[] page;
      do {
        page = ++number > pageCount ? null : pages.get(-number);
        if (page == null) {
          throw new CorruptStateException(WHAT + " is damaged: page " + -number + " is missing");
        }
        bytes.writeBytes(page);
      } while (page.length == Pages.MAX_BYTES);
      action.accept(ByteReader.unseal(WHAT, bytes.toByteArray(), Seal.SHORT));
    }
  }

  private static Origin readOrigin(ByteReader in) {
    return new Origin(in.integer(), in.number(), in.flag() ? in.bytes() : null);
  }
}
