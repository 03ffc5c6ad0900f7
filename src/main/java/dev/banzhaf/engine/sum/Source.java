package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import java.math.BigDecimal;

/** Which lineage a summand stands for. */
sealed interface Source {
  Source WHOLE = new Whole();

  /** One term of a sum. */
  record OneTerm(int id) implements Source {}

  /** The {@link Levels} above one weight, up to and with another. */
  record Span(BigDecimal below, BigDecimal top) implements Source {}

  /** Some term holds, whatever its weight. */
  record Whole() implements Source {}

  static void write(Source source, ByteWriter out) {
    if (source instanceof OneTerm term) {
      out.number(2L + term.id);
    } else if (source instanceof Span span) {
      out.number(1).decimal(span.below).decimal(span.top);
    } else {
      out.number(0);
    }
  }

  static Source read(ByteReader in) {
    int tag = in.integer();
    if (tag == 1) {
      return new Span(in.decimal(), in.decimal());
    }
    return tag == 0 ? WHOLE : new OneTerm(tag - 2);
  }
}
