package dev.banzhaf.audit;

import java.util.Set;

/**
 * Which updates an audit compares.
 *
 * @param answers their ids; empty for all
 * @param from the first event offset, on every partition
 * @param to the last, inclusive
 */
public record AuditScope(Set<String> answers, long from, long to) {

  boolean covers(String answer) {
    return answers.isEmpty() || answers.contains(answer);
  }

  boolean covers(long offset) {
    return offset >= from && offset <= to;
  }
}
