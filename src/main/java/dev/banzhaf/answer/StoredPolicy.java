package dev.banzhaf.answer;

import dev.banzhaf.answer.Event.OwnPolicy;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.arithmetic.Chance;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import org.jspecify.annotations.Nullable;

/** An answer's own policy as its header and its held parts store it. Any member may be missing. */
final class StoredPolicy {
  private static final int NONE = 0;
  private static final int PLAIN = 1;

  /** A measure and a chance follow the members of a plain one. */
  private static final int MEASURED = 2;

  private StoredPolicy() {}

  static void write(@Nullable OwnPolicy policy, ByteWriter out) {
    if (policy == null) {
      out.number(NONE);
      return;
    }
    out.number(policy.isPlain() ? PLAIN : MEASURED);
    out.text(policy.goal() == null ? "" : policy.goal().name());
    writeOptional(policy.epsilon(), out.number(policy.k() == null ? 0 : policy.k()));
    if (!policy.isPlain()) {
      writeOptional(
          policy.chance(), out.text(policy.measure() == null ? "" : policy.measure().name()));
    }
  }

  static @Nullable OwnPolicy read(ByteReader in) {
    long kind = in.upTo(MEASURED);
    if (kind == NONE) {
      return null;
    }
    String goal = in.text();
    int k = (int) in.upTo(Policy.MAX_K);
    Double epsilon = readOptional(in);
    in.require(epsilon == null || (epsilon >= 0 && epsilon < 1), "its epsilon is out of range");
    String measure = kind == MEASURED ? in.text() : "";
    Double chance = kind == MEASURED ? readOptional(in) : null;
    in.require(chance == null || Chance.fault(chance) == null, "its chance is out of range");
    return new OwnPolicy(
        goal.isEmpty() ? null : in.named(Goal.class, goal),
        k == 0 ? null : k,
        epsilon,
        measure.isEmpty() ? null : in.named(Measure.class, measure),
        chance);
  }

  private static void writeOptional(@Nullable Double number, ByteWriter out) {
    out.flag(number != null);
    if (number != null) {
      out.doubleNumber(number);
    }
  }

  private static @Nullable Double readOptional(ByteReader in) {
    return in.flag() ? Double.valueOf(Double.longBitsToDouble(in.number())) : null;
  }
}
