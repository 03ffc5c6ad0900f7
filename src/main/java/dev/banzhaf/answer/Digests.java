package dev.banzhaf.answer;

import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Measurement;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.Seal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** Tells whether two top-k records say the same, without storing the first. */
final class Digests {
  private static final int BYTES = 16;
  private static final ThreadLocal<MessageDigest> SHA = ThreadLocal.withInitial(Digests::sha);

  private Digests() {}

  /** Covers every field but the answer, its sequence, offset and steps, and the page numbers. */
  static byte[] of(Update update) {
    Policy policy = update.settings().policy();
    Effort effort = update.settings().effort();
    ByteWriter out = new ByteWriter(128 + 128 * update.facts().size());
    out.number(update.partition()).text(update.status().name());
    out.text(update.limit() == null ? "" : update.limit()).flag(update.certain());
    out.text(policy.goal().name()).number(policy.k()).doubleNumber(policy.epsilon());
    out.number(effort.budget()).number(effort.maxTreeBytes()).number(effort.maxExactFacts());
    out.number(update.settings().maxRounds()).number(update.engine()).flag(update.restarted());
    out.number(update.factCount()).number(update.clauseCount());
    Update.Aggregated aggregated = update.aggregated();
    if (aggregated != null) {
      out.text(aggregated.aggregate().name()).number(aggregated.termCount());
      out.text(aggregated.result());
    }
    if (!update.hasPlainMeasure()) {
      Measurement measurement = update.settings().measurement();
      out.text(measurement.measure().name()).doubleNumber(measurement.chance());
      out.number(update.chanceCount());
    }
    for (Update.Entry entry : update.facts()) {
      out.text(entry.fact()).number(entry.rank()).text(entry.lower()).text(entry.upper());
      out.doubleNumber(entry.shareLower()).doubleNumber(entry.shareUpper());
      out.text(entry.value() == null ? "" : entry.value());
    }
    return Arrays.copyOf(SHA.get().digest(out.seal(Seal.SHORT)), BYTES);
  }

  private static MessageDigest sha() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
