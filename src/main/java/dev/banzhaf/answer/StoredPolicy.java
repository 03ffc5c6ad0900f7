package dev.banzhaf.answer;

import dev.banzhaf.answer.Event.OwnPolicy;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import org.jspecify.annotations.Nullable;

/** An answer's own policy as its header and its held parts store it. Any member may be missing. */
final class StoredPolicy {
  private StoredPolicy() {}

  static void write(@Nullable OwnPolicy policy, ByteWriter out) {
    out.flag(policy != null);
    if (policy != null) {
      out.text(policy.goal() == null ? "" : policy.goal().name());
      out.number(policy.k() == null ? 0 : policy.k()).flag(policy.epsilon() != null);
      if (policy.epsilon() != null) {
        out.doubleNumber(policy.epsilon());
      }
    }
  }

  static @Nullable OwnPolicy read(ByteReader in) {
    if (!in.flag()) {
      return null;
    }
    String goal = in.text();
    int k = (int) in.upTo(Policy.MAX_K);
    Double epsilon = in.flag() ? Double.valueOf(Double.longBitsToDouble(in.number())) : null;
    in.require(epsilon == null || (epsilon >= 0 && epsilon < 1), "its epsilon is out of range");
    return new OwnPolicy(
        goal.isEmpty() ? null : in.named(Goal.class, goal), k == 0 ? null : k, epsilon);
  }
}
