package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.work.IntList;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Which lineage a summand stands for. */
sealed interface Source {
  Source WHOLE = new Whole();

  /** One term of a sum. */
  record OneTerm(int id) implements Source {}

  /** The {@link Levels} above one weight, up to and with another. */
  record Span(BigDecimal below, BigDecimal top) implements Source {}

  /** Some term holds, whatever its weight. */
  record Whole() implements Source {}

  /**
   * Every clause of the aggregate, cut down to its <em>hubs</em>. It holds whenever some term does,
   * whichever facts those are.
   *
   * @param hubs facts' numbers, rising
   */
  record Cover(List<Integer> hubs) implements Source {
    int[] cut(int[] clause) {
      return IntList.filter(clause, fact -> Collections.binarySearch(hubs, fact) >= 0);
    }
  }

  static void write(Source source, ByteWriter out) {
    if (source instanceof OneTerm term) {
      out.number(3L + term.id);
    } else if (source instanceof Span span) {
      out.number(1).decimal(span.below).decimal(span.top);
    } else if (source instanceof Cover cover) {
      out.number(2).number(cover.hubs.size());
      cover.hubs.forEach(out::number);
    } else {
      out.number(0);
    }
  }

  static Source read(ByteReader in) {
    int tag = in.integer();
    if (tag == 1) {
      return new Span(in.decimal(), in.decimal());
    } else if (tag == 2) {
      return new Cover(Stream.generate(in::integer).limit(in.count()).toList());
    }
    return tag == 0 ? WHOLE : new OneTerm(tag - 3);
  }
}
