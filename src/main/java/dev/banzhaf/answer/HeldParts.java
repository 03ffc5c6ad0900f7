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

  HeldParts(Pages pages) {
    this.pages = pages;
  }

  void write(ByteWriter out) {
    out.number(count);
    if (count > 0) {
      out.text(op.name()).number(pageCount).number(size).number(recordBytes);
    }
  }

  void read(ByteReader in) {
    count = (int) in.upTo(Limits.MAX_PARTS);
    if (count > 0) {
      op = in.named(Event.Op.class, in.text());
      pageCount = (int) in.upTo(2L * Limits.MAX_PARTS);
      size = in.upTo(Limits.MAX_SIZE);
      recordBytes = in.upTo(Limits.MAX_HELD_BYTES);
    }
  }

  int count() {
    return count;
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
    count++;

    ByteWriter out = new ByteWriter(1024);
    out.number(origin.partition()).number(origin.offset()).flag(value != null);
    if (value != null) {
      out.bytes(value);
    }
    StoredPolicy.write(part.policy(), out);
    out.number(part.clauses().size());
    part.clauses().forEach(clause -> writeNames(out, clause));
    writeNames(out, part.exogenous());
    writeNames(out, part.facts());
    byte[] bytes = out.seal(Seal.SHORT);
    for (int from = 0; from <= bytes.length; from += Pages.MAX_BYTES) {
      int to = Math.min(bytes.length, from + Pages.MAX_BYTES);
      pages.put(- ++pageCount, Arrays.copyOfRange(bytes, from, to));
    }
  }

  private long checkNext(Event part) throws RejectedException {
    Limits.checkFieldsSuit(op, part);
    long sizeThen = size + Limits.size(part);
    Limits.checkEventSize(sizeThen);
    return sizeThen;
  }

  /** The held parts and this last one as one event. They stay held. */
  Event join(Event last) throws RejectedException {
    checkNext(last);
    List<Event> parts = new ArrayList<>();
    Map<String, String> known = new HashMap<>();
    forEach(in -> parts.add(readPart(in, known)));
    parts.add(last);
    List<List<String>> clauses = new ArrayList<>();
    List<String> exogenous = new ArrayList<>();
    List<String> facts = new ArrayList<>();
    Event.OwnPolicy policy = null;
    for (Event part : parts) {
      clauses.addAll(part.clauses());
      exogenous.addAll(part.exogenous());
      facts.addAll(part.facts());
      policy = part.policy() == null ? policy : part.policy();
    }
    Event whole = new Event(op, clauses, exogenous, facts, 1, false, policy);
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

  private Event readPart(ByteReader in, Map<String, String> known) {
    readOrigin(in);
    Event.OwnPolicy policy = StoredPolicy.read(in);
    List<List<String>> clauses = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      clauses.add(readNames(in, known));
    }
    Event part =
        new Event(op, clauses, readNames(in, known), readNames(in, known), 1, true, policy);
    in.expectEnd();
    return part;
  }

  private static void writeNames(ByteWriter out, List<String> names) {
    out.number(names.size());
    names.forEach(out::text);
  }

  private static List<String> readNames(ByteReader in, Map<String, String> known) {
    String[] names = new String[in.count()];
    for (int i = 0; i < names.length; i++) {
      names[i] = known.computeIfAbsent(in.text(), name -> name);
    }
    return Arrays.asList(names);
  }
}
